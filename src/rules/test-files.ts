/** Finds the files that hold tests, whether or not a runner collects them. */
import { readText } from "../files/content.ts";
import { rulesOf } from "../files/links.ts";
import type { FileTree } from "../files/tree.ts";

export interface TestFile {
  readonly path: string;
  /** `unittest` if it has a `TestCase`, which pytest runs too. */
  readonly style: "unittest" | "pytest";
  /** Where its first test stands. */
  readonly line: number;
}

const MOST_FOLDERS = 2_000;
const NOT_SOURCE = /^(\.|__pycache__$|node_modules$|site-packages$|build$|dist$|venv$)|\.egg(-info)?$/;
const OTHER_PROJECT = ["pyvenv.cfg", "conda-meta", "pyproject.toml", "setup.py", ".git"];
const TEST_CASE = /^class \w+\([^)]*(Test|Base|Case)[^)]*\):(?=[\s\S]*?^\s+(async )?def test)/m;
const PLAIN_TEST = /^(async )?def test_|^class Test\w*(\([^)]*\))?:(?=[\s\S]*?^\s+(async )?def test)/m;

export function testsIn(files: FileTree, path: string): TestFile | undefined {
  const whole = readText(files, path) ?? "";
  if (!whole.includes("def test")) return undefined;
  // Documentation and templates show tests inside long strings.
  const text = whole.replace(/("""|''')[\s\S]*?\1/g, (string) => string.replace(/[^\n]/g, ""));
  const testCase = TEST_CASE.exec(text);
  const found = testCase ?? PLAIN_TEST.exec(text);
  const line = text.slice(0, found?.index).split("\n").length;
  return found ? { path, style: testCase ? "unittest" : "pytest", line } : undefined;
}

/** The Python files below a folder, nearest first, without environments and other projects. */
export function* pythonFilesBelow(files: FileTree, top: string): Generator<string> {
  const paths = rulesOf(top);
  const folders = [top];
  for (const folder of folders) {
    const entries = files.list(folder) ?? new Map<string, string>();
    if (folder !== top && OTHER_PROJECT.some((mark) => entries.has(mark))) continue;
    for (const [name, kind] of entries) {
      const path = paths.join(folder, name);
      if (kind === "file" && name.endsWith(".py")) yield path;
      const isSource = kind === "folder" && !NOT_SOURCE.test(name) && !files.linkTarget?.(path);
      if (isSource && folders.length < MOST_FOLDERS) folders.push(path);
    }
  }
}
