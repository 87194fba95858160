/** Reads the imports of start-up hooks line by line. The parser is a layer above, and costs more than this is worth. */

const IMPORT = /^(?:from +(\.*)([\w.]*) +)?import[ \t]+\(?([\w., \t]*)/;
const VERSION_TEST = /^(?:el)?if sys\.version_info(?:\[:2\])? *(>=|<) *\(3, *(\d+)\):/;

/** A block that is open, and whether it, or an earlier branch of the same `if`, is known to run. */
interface Block {
  readonly indent: number;
  readonly runs: boolean;
  readonly allEarlierFalse: boolean;
}

/** The modules, with their parents, named by imports at the top level, in `try`, or under a true test of the version. */
export function importsIn(source: string, packageName: string, minor: number): string[] {
  const names: string[] = [];
  const blocks: Block[] = [];
  for (const line of source.replace(/"""[\s\S]*?"""/g, "").split("\n")) {
    const text = line.trimStart();
    if (text === "" || text.startsWith("#")) continue;
    const indent = line.length - text.length;
    let previous: Block | undefined;
    while ((blocks.at(-1)?.indent ?? -1) >= indent) previous = blocks.pop();
    if (blocks.at(-1)?.runs === false) continue;
    blocks.push({ indent, ...branchOf(text, previous, minor) });
    if (/^(?:import|from)\s/.test(text)) {
      for (const statement of text.split(";")) names.push(...namesOf(statement.trimStart(), packageName));
    }
  }
  return names.flatMap((name) => name.split(".", 20).map((_, index, parts) => parts.slice(0, index + 1).join(".")));
}

function branchOf(text: string, previous: Block | undefined, minor: number): Omit<Block, "indent"> {
  const isReached = !/^(?:elif|else)\b/.test(text) || previous?.allEarlierFalse === true;
  const [, operator, wanted] = VERSION_TEST.exec(text) ?? [];
  if (operator === undefined) return { runs: isReached && /^(?:try|else):/.test(text), allEarlierFalse: false };
  const holds = minor >= Number(wanted) === (operator === ">=");
  return { runs: isReached && holds, allEarlierFalse: isReached && !holds };
}

function namesOf(statement: string, packageName: string): string[] {
  const [, dots = "", from, list = ""] = IMPORT.exec(statement) ?? [];
  const items = list
    .split(",", 100)
    .map((item) => item.trim().replace(/\s.*/, ""))
    .filter(Boolean);
  if (from === undefined) return items;
  const anchor = dots ? packageName.split(".").slice(0, dots.length > 1 ? 1 - dots.length : undefined) : [];
  const base = [...anchor, from].filter(Boolean).join(".");
  return [base, ...items.map((item) => `${base}.${item}`)];
}
