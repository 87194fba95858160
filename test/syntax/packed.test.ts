import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { Body } from "../../src/syntax/body.ts";
import { Packer } from "../../src/syntax/packed/pack.ts";
import { shapesOf } from "../../src/syntax/packed/shapes.ts";
import { unpackerOf } from "../../src/syntax/packed/unpack.ts";
import { parseText } from "../../src/syntax/parse.ts";

const PROGRAMS = readFileSync(new URL("programs.txt", import.meta.url), "utf8").split("----\n");
const RARE = `
async def f[T: int = str](a, /, b: int = 1, *c, d=lambda e=2: e, **g) -> "\\ud800\\0":
    global h
    async with a as i, b:
        await t"{a!r:>{b}}"
    def plain(j, k=None):
        nonlocal a
        yield from (yield 2 ** 40)
for a in b:
    while c: break
    else: continue
    a += 1
    assert a, b
    raise a from b
type A[T] = {**a, 1: {b}}[c:d, *e]
`;

/** The tree as plain data. Every body is parsed on the way. */
function plain(value) {
  if (typeof value !== "object" || value === null) return value;
  if (value instanceof Body) return { start: value.start, end: value.end, body: plain(value.parse()) };
  if (value instanceof Set || Array.isArray(value)) return Array.from(value, (item) => plain(item));
  const entries = Object.entries(value.kind === "def" ? { ...value, parameters: value.parameters } : value);
  return Object.fromEntries(entries.map(([key, inner]) => [key, plain(inner)]));
}

function roundTrip(sources) {
  const packer = new Packer();
  const offsets = sources.map((source) => packer.add(source));
  const { words, constants } = packer.finish();
  const unpack = unpackerOf({ words, constants: JSON.parse(JSON.stringify(constants)) });
  return offsets.map((offset, index) => (offset === undefined ? undefined : unpack(offset, sources[index], 15)));
}

const parsedAll = (bodies) =>
  [...PROGRAMS, RARE]
    .filter(
      (text) => !text.includes("barry_as_FLUFL") && parseText(text, { minor: 15, bodies: "check" }).kind === "parsed",
    )
    .map((text) => parseText(text, { minor: 15, bodies }));

for (const bodies of ["check", "skim"]) {
  test(`a tree comes back the same from ${bodies}, whether or not its bodies had been parsed`, () => {
    const sources = parsedAll(bodies);
    const closed = roundTrip(sources);
    const expected = plain(sources);
    assert.deepEqual(plain(closed), expected);
    assert.deepEqual(plain(roundTrip(sources)), expected);
  });
}

test("those trees hold every shape", () => {
  const seen = new Set();
  const nameOf = (node) => `${node.kind} ${Object.keys(node)}`;
  const visit = (value) => {
    if (typeof value !== "object" || value === null) return;
    seen.add(nameOf(value));
    Object.values(value instanceof Body ? { ...value.parse() } : value).forEach(visit);
  };
  visit(parsedAll("skim"));
  const shapes = shapesOf(
    () => ({}),
    () => ({}),
  );
  assert.deepEqual(
    shapes.map((make) => nameOf(make(0, 0, 0))).filter((name) => !seen.has(name)),
    [],
  );
});

test("a file with a grammar or a node of its own is left out, and the next is not harmed", () => {
  const parse = (text) => parseText(text, { minor: 15, bodies: "skim" });
  const usual = parse("x = 1");
  const sources = [
    parse("from __future__ import barry_as_FLUFL\ndef f(): return 1 <> 2"),
    parse("# portent: path-syntax\ndef f(): import ./a.py"),
    { ...usual, body: [{ ...usual.body[0], novelty: 1 }] },
    usual,
  ];
  assert.deepEqual(roundTrip(sources), [undefined, undefined, undefined, usual]);
});

test("a skimmed header gives the parameters that a checked one does", () => {
  const headers = [
    "",
    "a",
    "a, b=1",
    "a, /, b=None, *c, d='x,)', **e",
    'a="#", *, b=True,',
    "a=1_0",
    "a=1 + 2",
    "é=b''",
  ];
  const text = headers.map((header) => `class A:\n  def f(${header}):\n    return 1\n`).join("");
  const parametersBy = (bodies) => parseText(text, { minor: 13, bodies }).body.map(({ body }) => body[0].parameters);
  assert.deepEqual(parametersBy("skim"), parametersBy("check"));
});
