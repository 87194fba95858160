/** Seeded mutations of Python source, of the kinds that people make and a few that they do not. */

type Random = (below: number) => number;

function seeded(seed: number): Random {
  let state = Math.imul(seed + 1, 0x9e3779b1) || 1;
  return (below) => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return Math.floor(((state >>> 0) / 2 ** 32) * below);
  };
}

const WORDS = (
  "( ) [ ] { } , : ; . = == := -> * ** + - @ / | < ! != += ... ' \" ''' \"\"\" # \\ f' f\" t' b' r' {{ }} !r 0 1. 0x 1_ 09 1e " +
  "x _ None if else elif for in not is and lambda yield await async def class return import from as with try except " +
  "finally while del global nonlocal pass break continue raise assert match case type lazy print __debug__ $ é €"
).split(" ");
const LAYOUT = ["\n", "\n", " ", "\t", "\f", "\r", "\r\n", "\\\n", "\n    "];
const LINES = [
  "return x",
  "yield x",
  "await x",
  "break",
  "continue",
  "global x",
  "nonlocal x",
  "global self",
  "x: int = 1",
  "from x import *",
  "from __future__ import annotations",
  "lazy import x",
  "[(x := y) async for y in z]",
  "else:",
  "except:",
  "# comment",
];

function pick(items: readonly string[], random: Random): string {
  return items[random(items.length)] ?? "";
}

function mutateTokens(text: string, random: Random): string {
  const tokens: string[] = text.match(/\w+| +|./gsu) ?? [];
  const at = random(tokens.length);
  const word = pick(random(6) ? WORDS : LAYOUT, random);
  const edits = [
    () => tokens.splice(at, 1),
    () => tokens.splice(at, 1 + random(4)),
    () => tokens.splice(at, 1, word),
    () => tokens.splice(at, 0, word),
    () => tokens.splice(at, 0, ` ${word} `),
    () => tokens.splice(at, 1, pick(tokens, random)),
  ];
  edits[random(edits.length)]?.();
  return tokens.join("");
}

function mutateLines(text: string, random: Random): string {
  const lines = text.split("\n");
  const at = random(lines.length);
  const line = lines[at] ?? "";
  const indent = /^\s*/.exec(line)?.[0] ?? "";
  const edits = [
    () => lines.splice(at, 1),
    () => lines.splice(at),
    () => lines.splice(at, 0, pick(lines, random)),
    () => lines.splice(at, 0, indent + pick(LINES, random)),
    () => lines.splice(at, 1, line.replace(/^ {1,4}/, pick(["", "\t", "  "], random))),
    () => lines.splice(at, 1, line.replace(/[,:)\]]$/, "")),
  ];
  edits[random(edits.length)]?.();
  return lines.join("\n");
}

function mutate(text: string, random: Random): string {
  const once = random(3) ? mutateTokens(text, random) : mutateLines(text, random);
  return random(5) ? once : mutate(once, random);
}

/** Cuts a file at its blank lines and rules, and keeps the short pieces. */
function pieces(text: string): string[] {
  return text
    .split(/\n\n+(?= {0,4}[a-z@])|\n----\n/)
    .map((piece) => `${piece.startsWith(" ") ? "class C:\n" : ""}${piece}\n`)
    .filter((piece) => piece.length > 20 && piece.length < 700);
}

export function* mutants(texts: readonly string[], seed: number, count: number): Generator<string> {
  const random = seeded(seed);
  const originals = texts.flatMap(pieces);
  for (let index = 0; index < count; index++) yield mutate(pick(originals, random), random);
}
