import assert from "node:assert/strict";
import { test } from "node:test";
import { decodeSource, encodeSource } from "../../src/syntax/decode.ts";
import { Lines } from "../../src/syntax/lines.ts";
import { parseFile, parseText } from "../../src/syntax/parse.ts";
import { boundNames, forEachChildExpression, forEachExpression } from "../../src/syntax/walk.ts";

const check = (text, minor = 13) => parseText(text, { minor, bodies: "check" });
const skim = (text) => parseText(text, { minor: 13, bodies: "skim" });
const raw = (text) => Buffer.from(text, "latin1");

for (const [since, text] of [
  [10, "match x:\n case 1: pass"],
  [11, "try: pass\nexcept* A: pass"],
  [11, "x[*a]"],
  [12, "type A = int"],
  [12, "class A[T]: pass"],
  [12, 'f"{x["a"]}"'],
  [12, "f'{\"\\n\"}'"],
  [13, "def f[T = int](): pass"],
  [14, "t'{x}'"],
  [14, "try: pass\nexcept A, B: pass"],
  [15, "lazy import a"],
  [15, "[*a for a in b]"],
]) {
  test(`${JSON.stringify(text)} needs 3.${since}`, () => {
    assert.equal(check(text, since).kind, "parsed");
    assert.equal(check(text, since - 1).since, since);
    assert.equal(check(text, 9).since, since);
  });
}

test("the version that is named is that of the first fault", () => {
  assert.equal(check("match x:\n case 1: pass\nlazy import a", 9).since, 10);
});

test("a plain mistake names no version", () => {
  for (const text of ["x = (1,\ny = 2", "print 'a'", "return"]) {
    const { kind, since } = check(text, 9);
    assert.deepEqual([kind, since], ["syntax-error", undefined]);
  }
});

test("skimming leaves a broken body for whoever asks for it", () => {
  const text = "def f():\n    x = = 1\nimport a\n";
  assert.equal(check(text).line, 2);
  const [definition, statement] = skim(text).body;
  assert.equal(statement.line, 3);
  assert.equal(definition.body.parse(), undefined);
});

test("skimming reports the same fault as checking when it cannot find a body's end", () => {
  for (const text of ["def f():\n    x = (\nimport a\n", "def f():\n    'a\n", "def f():\nimport a\n", "def f(): )"]) {
    assert.equal(skim(text).kind, "syntax-error");
    assert.deepEqual(skim(text), check(text));
  }
});

test("checking keeps no function's tree, and gives it again when asked", () => {
  const { body } = check("class A:\n  def f(a):\n    global g\n    g = b = yield\n    del c").body[0].body[0];
  assert.equal(body.statements, undefined);
  const { locals, globals, isGenerator } = body.parse();
  assert.deepEqual([[...locals], [...globals], isGenerator], [["a", "b", "c"], ["g"], true]);
});

test("boundNames gives each name that gets a value, with its first line", () => {
  const { body } = check("import a.b\nc: int\nif (d := 1):\n  e, *f = [g for g in h]\ndef i(j): k = 1\na = 2");
  assert.deepEqual(Object.fromEntries(boundNames(body)), { a: 1, d: 3, e: 4, f: 4, i: 5 });
});

test("lines end at LF, CRLF and CR, and not at a form feed", () => {
  const lines = new Lines("a\r\nb\fc\rd\n");
  assert.deepEqual(
    [1, 2, 3, 4].map((line) => lines.lineText(line)),
    ["a", "b\fc", "d", ""],
  );
  assert.deepEqual(lines.position(5), { line: 2, column: 2 });
});

test("a script must be UTF-8 even in its comments", () => {
  const verdict = (isScript) => parseFile(raw("x = 1\n# \xe9\n"), { minor: 12, bodies: "check", isScript });
  assert.equal(verdict(false).kind, "parsed");
  assert.equal(verdict(true).line, 2);
});

for (const [name, bytes, character] of [
  ["UTF-8 with a BOM", "\xef\xbb\xbfx = '\xc3\xa9'\r\n", "é"],
  ["UTF-8 with stray bytes", "x = '\xf0\x9f\x92\x80' # \xe9\xed\xa0\x80\n", "💀"],
  ["Latin-1", "# coding: latin-1\nx = '\xe9'\n", "é"],
  ["cp1251", "# coding: windows-1251\nx = '\xe6'\n", "ж"],
  ["Shift JIS", "# coding: shift_jis\nx = '\x95\x5c'\n", "表"],
  ["GBK", "# coding: gbk\nx = '\xd6\xd0'\n", "中"],
  ["EUC-KR", "# coding: euc-kr\nx = '\xc7\xd1'\n", "한"],
  ["cp949", "# coding: cp949\nx = '\x8c\x63'\n", "똠"],
  ["Big5", "# coding: big5\nx = '\xa4\xa4'\n", "中"],
]) {
  test(`${name} is read, and written back byte for byte`, () => {
    const file = parseFile(raw(bytes), { minor: 13, bodies: "check" });
    assert.equal(file.body[0].value.value, character);
    assert.deepEqual(encodeSource(file), raw(bytes));
  });
}

test("text that a codec cannot hold is not written", () => {
  for (const codec of ["ascii", "latin-1", "cp1251", "shift_jis"]) {
    const source = decodeSource(raw(`# coding: ${codec}\n`));
    assert.equal(encodeSource({ ...source, text: `${source.text}"한"` }), undefined);
  }
  assert.equal(encodeSource({ text: "\ud800", encoding: "utf-8", hasBom: false }), undefined);
});

test("a file saved as UTF-16 is named as such", () => {
  const { encodingProblem } = parseFile(Buffer.from("\ufeffimport a\n", "utf16le"), { minor: 13, bodies: "check" });
  assert.match(encodingProblem.cure, /UTF-16/);
});

test("a codec that we lack is refused by name", () => {
  assert.match(decodeSource(raw("# coding: utf-7\nx = '+AOk-'\n")).reason, /utf-7/);
});

const DEEP = {
  signs: (n) => `${"-".repeat(n)}x`,
  sums: (n) => `x${" + x".repeat(n)}`,
  powers: (n) => `x${" ** x".repeat(n)}`,
  attributes: (n) => `x${".a".repeat(n)}`,
  calls: (n) => `x${"()".repeat(n)}`,
  lambdas: (n) => `${"lambda: ".repeat(n)}x`,
  defaults: (n) => `${"lambda a=".repeat(n)}x${": x".repeat(n)}`,
  conditionals: (n) => `${"x if x else ".repeat(n)}x`,
  elifs: (n) => `if x: pass\n${"elif x: pass\n".repeat(n)}`,
  "sums in brackets": (n) => `${"(".repeat(100)}x${`${" + x".repeat(n / 150)})`.repeat(100)}`,
};
for (const [name, make] of Object.entries(DEEP)) {
  test(`deep ${name} can be walked up to the limit, and are refused past it`, () => {
    const visit = (node) => forEachChildExpression(node, visit);
    forEachExpression(check(make(900)).body[0], visit);
    assert.match(check(make(100_000)).reason, /nested more than \d+ levels/);
  });
}

test("CPython's own limits give its verdict", () => {
  const nested = (head, count) => Array.from({ length: count }, (_, level) => `${" ".repeat(level)}${head}\n`).join("");
  assert.equal(check(`${"(".repeat(200)}${")".repeat(200)}`).kind, "parsed");
  assert.equal(check("(".repeat(100_000)).message, "too many nested parentheses");
  assert.equal(check(nested("if x:", 200)).message, "too many levels of indentation");
  assert.equal(check(`${nested("while x:", 21)}${" ".repeat(21)}pass`, 12).line, 21);
});

test("long flat code is no trouble, checked or skimmed", () => {
  const count = 200_000;
  for (const body of [
    `x = [${"'a', ".repeat(count)}]`,
    `x = '${"\\n".repeat(count)}'`,
    `x = f'${"{a}".repeat(count)}'`,
    `x = 1${"\n # a".repeat(count)}\n y = 2`,
    `with (f(${"*a, ".repeat(count)})) as b: pass`,
    `global x\n `.repeat(count).trimEnd(),
  ]) {
    const text = `def f():\n ${body}\nimport a\n`;
    assert.equal(check(text).body[1].kind, "import");
    assert.equal(skim(text).body[0].end, check(text).body[0].end);
  }
});

test("a file with too many tokens is refused", () => {
  assert.match(check(`x = ${"'' ".repeat(6e6)}`).reason, /5 million tokens/);
});

test("a huge file is refused unread", () => {
  assert.match(parseFile(Buffer.alloc(40 << 20, 32), { minor: 13, bodies: "check" }).reason, /larger than 32 MiB/);
});
