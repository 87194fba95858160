/** Import-time code that would take an evaluator without limits for ever, or all of its memory. */

const repeat = (count, line) => Array.from({ length: count }, (_, at) => line(at)).join("");
const nest = (count, line, last) =>
  `${repeat(count, (at) => `${" ".repeat(at)}${line(at)}\n`)}${" ".repeat(count)}${last}\n`;
const often = (body) => `for i in range(500):\n for j in range(500):\n  ${body}\n`;
const UNKNOWN = "import random\nu = random.random\n";
/** Two equal tuples of 2**60 leaves each. */
const TWINS = `${UNKNOWN}a, b = (int,), (int,)\nfor i in range(60):\n a, b = (a, a), (b, b)\n`;

export const GREEDY = {
  products:
    'a = "x" * 10**10\nb = [0] * 10**10\nc = (0,) * 10**10\nd = 10**10**10\ne = 1 << 10**10\nf = "x".ljust(10**10)\n',
  doubling: `s, l, t = "x", [0], (0,)\nfor i in range(99):\n s += s; l += l; t += t; s = f"{s}{s}"; l = [*l, *l]\n`,
  quoting: `s = "\\\\"\nfor i in range(99):\n s = repr(s)\n`,
  paths: `import os, pathlib\np, s = pathlib.Path("x"), "x"\nfor i in range(99):\n p = p / p; s = os.path.join(s, s)\n`,
  hoarded_lists: `all = []\n${often("all.append([0] * 20000)")}`,
  hoarded_dicts: `d = dict.fromkeys([(i, j) for i in range(99) for j in range(99)])\nall = []\n${often("all.append({**d})")}`,
  hoarded_text: `s = "x" * 99999\nall = []\n${often("all.append((s + str(j % 9)).upper())")}`,
  searching: `big = [(0, 0)] * 20000\n${often("(1, 1) in big")}`,
  indexing: `s = "x" * 99999\n${often("s[j]")}`,
  twins_equal: `${TWINS}a == b\n`,
  twins_ordered: `${TWINS}a < b\nsorted([a, b] * 9999)\n`,
  twins_joined: `${TWINS}c = a if u() else b\n`,
  twins_as_types: `${TWINS}isinstance("", a)\n`,
  twins_caught: `${TWINS}try:\n raise KeyError\nexcept a:\n pass\nexcept KeyError:\n pass\n`,
  self_referring: `${UNKNOWN}a, b, d = [], [], {}\na.append((a,)); b.append((b,)); d[0] = d\na == b, a < b, a in b, str(a), a if u() else b\n`,
  exception_ring: "a, b = Exception(), Exception()\na.args, b.args = (b,), (a,)\nstr(a)\n",
  endless: "n = 0\nwhile True:\n while True:\n  n += 1\n",
  endless_generator: "def g():\n while True:\n  yield from g()\nlist(g())\n",
  recursion: "def f(n):\n import os\n return [f(n + i) for i in range(500)]\nf(0)\n",
  special_recursion:
    "class A:\n def __getattr__(s, n): return s.a + s.b\n def __iter__(s): return iter(s)\n def __call__(s): s()\nA().x, list(A()), A()()\n",
  callable_ring: "class A: pass\nA.__call__ = A()\nA()()\n",
  exec_of_exec: 's = "for i in range(500): exec(s)"\nexec(s)\n',
  exec_of_long: `s = "def f(): pass;" + "1;" * 40000\n${often("exec(s)")}`,
  ranges: "for i in range(10**15): pass\nx = list(range(10**12))\ny = [i for i in range(-10**15, 10**15, 3)]\n",
  nested_loops: nest(18, (at) => `for i${at} in range(500):`, "x = [0 for a in 'ab' for b in 'ab' for c in 'ab']"),
  nested_clauses: `x = [0 ${repeat(60, (at) => `for i${at} in (1, 2) `)}]\n`,
  nested_branches: `${UNKNOWN}${nest(90, () => "if u():", "x = 1")}${repeat(500, (at) => `if u(): x = (x, x, ${at})\n`)}`,
  early_returns: `${UNKNOWN}def f():\n${repeat(5000, (at) => ` if u(): return ${at}\n`)}f()\n`,
  inheritance: `class A: pass\nclass B: pass\n${often("class A(A, B): pass")}`,
  reloading: `import importlib, sys\n${often("importlib.reload(sys.modules[__name__])")}`,
  reimporting: `import sys\nfor i in range(500):\n sys.modules.pop(__name__, None)\n __import__(__name__)\n`,
  long_path: `import sys\nsys.path += [f"/{i}/{j}" for i in range(99) for j in range(99)]\nfor i in range(500):\n for j in range(500):\n  try: __import__(f"m{i}_{j}")\n  except ImportError: pass\n`,
  blank_lines: `def f():\n x = 1${"\n".repeat(200_000)} x = 2\nf()\n`,
};
