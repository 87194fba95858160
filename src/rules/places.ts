import type { ModuleRun, Site } from "../evaluate/trace.ts";
import { isInside, rulesOf } from "../files/links.ts";
import { COMMAND_FILE } from "../importer/sources.ts";
import type { SourceFile } from "../syntax/tree.ts";
import type { Place, Step } from "./finding.ts";
import type { RuleContext } from "./rule.ts";

const LINE_END = /\r\n?|\n/;

/** A path as a user in `root` would type it. */
export function shortPath(file: string, root: string): string {
  if (file === COMMAND_FILE || !isInside(root, file)) return file;
  return rulesOf(root).relative(root, file) || ".";
}

export function sourceOf(site: Site, { sources }: Pick<RuleContext, "sources">): SourceFile | undefined {
  if (site.run.source && (site.run.file ?? COMMAND_FILE) === site.file) return site.run.source;
  const source = sources.peek(site.file);
  return source?.kind === "parsed" ? source : undefined;
}

/** The range between two offsets of a text. */
export function placeIn(file: string, text: string, start: number, end: number): Place {
  const before = text.slice(0, start).split(LINE_END);
  const inside = text.slice(start, end).split(LINE_END);
  const column = (before.at(-1) ?? "").length + 1;
  const endColumn = (inside.at(-1) ?? "").length + (inside.length > 1 ? 1 : column);
  return { file, line: before.length, column, endLine: before.length + inside.length - 1, endColumn };
}

export function lineOf(text: string, line: number): string {
  return text.split(LINE_END, line)[line - 1] ?? "";
}

export function startOfFile(file: string): Place {
  return { file, line: 1, column: 1, endLine: 1, endColumn: 1 };
}

/** The place is on the line that a traceback gives, which in a statement of several lines may not be its range's. */
export function stepOf(site: Site, context: Pick<RuleContext, "sources">): Step {
  const source = sourceOf(site, context)?.text ?? "";
  const text = lineOf(source, site.line);
  const range = placeIn(site.file, source, site.start, site.end);
  const column = Math.max(0, text.search(/\S/)) + 1;
  const wholeLine = { line: site.line, column, endLine: site.line, endColumn: text.trimEnd().length + 1 };
  return {
    ...range,
    ...(range.line !== site.line && wholeLine),
    module: site.run.name,
    owner: site.run.owner,
    ...(site.inFunction !== undefined && { function: site.inFunction }),
    text,
  };
}

/** The imports that led to a site's module, and then the site. */
export function stackTo(site: Site | undefined): Site[] {
  const stack: Site[] = [];
  const seen = new Set<ModuleRun>();
  for (let at = site; at && !seen.has(at.run); at = at.run.importedFrom) {
    seen.add(at.run);
    stack.push(at);
  }
  return stack.reverse();
}
