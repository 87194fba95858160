import { Lines } from "../syntax/lines.ts";

const COMMENT = /#\s*portent\s*:\s*ignore(?![\w-])\s*(?:\[([^\]\r\n]*)\]?)?/g;

/** For each line with `# portent: ignore`, the rules that it names. None means all. */
export function ignoredRules(text: string): Map<number, string[]> {
  const found = new Map<number, string[]>();
  let lines: Lines | undefined;
  for (const { 1: names = "", index } of text.matchAll(COMMENT)) {
    lines ??= new Lines(text);
    const { line, column } = lines.position(index);
    if (!isInString(lines.lineText(line).slice(0, column))) found.set(line, names.split(/[\s,]+/).filter(Boolean));
  }
  return found;
}

/** Whether the start of a line ends inside a string that it opened. */
function isInString(before: string): boolean {
  return /^[^#]*["']/.test(before.replace(/"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'/g, "").replace(/#.*/, ""));
}
