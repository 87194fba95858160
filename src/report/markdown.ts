import type { Style } from "./terminal.ts";

/** One of our own pages, for a terminal: headings stand out, code is indented, and tables are aligned. */
export function markdownText(page: string, style: Style): string {
  const parts = page.replaceAll("\r\n", "\n").split(/^```.*\n/m);
  const code = (text: string) =>
    text.replace(/^.+/gm, (line) => `    ${/^[#$] /.test(line) ? style.cyan(line) : line}`);
  const prose = (text: string) =>
    text
      .replace(/^#+ (.*)/gm, (_, title: string) => style.bold(title))
      .replace(/(?:^\|.*\n)+/gm, (rows) => aligned(rows, style));
  return parts.map((part, index) => (index % 2 ? code(part) : prose(part))).join("");
}

function aligned(table: string, style: Style): string {
  const lines = table.trimEnd().split("\n").toSpliced(1, 1);
  const rows = lines.map((line) => line.slice(2, -2).split(" | "));
  const width = (column: number) => Math.max(...rows.map((row) => row[column]?.length ?? 0));
  const texts = rows.map((row) => `  ${row.map((cell, column) => cell.padEnd(width(column))).join("  ")}`.trimEnd());
  return texts.map((text, index) => `${index ? text : style.dim(text)}\n`).join("");
}
