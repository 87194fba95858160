import type { CodeLens } from "vscode-languageserver";
import type { ClassDefinition, Statement } from "../syntax/tree.ts";
import { forEachChildStatement } from "../syntax/walk.ts";
import { parseTyped } from "./parsing.ts";

/** Each takes a document's URI, and a line counted from 1. */
export const COMMANDS = { run: "portent.run", test: "portent.test" } as const;

const TEST_FILE = /\/(?:test[^/]*|[^/]*_tests?)\.py$/;
const IMPORTS_RUNNER = /^(?:import|from) (?:pytest|unittest)\b/m;
const MAIN_GUARD = /__name__\s*==\s*["']__main__["']|["']__main__["']\s*==\s*__name__/;

/** Undefined while the text does not compile. */
export function lensesOf(uri: string, typed: string): CodeLens[] | undefined {
  const source = parseTyped(typed);
  if (source.kind !== "parsed") return undefined;
  const { text, body } = source;
  const lens = (line: number, title: string, command: string): CodeLens => {
    const start = { line: line - 1, character: 0 };
    return { range: { start, end: start }, command: { title, command, arguments: [uri, line] } };
  };
  const isTestFile = TEST_FILE.test(uri) || IMPORTS_RUNNER.test(text);

  function testsIn(statement: Statement, holder?: ClassDefinition): CodeLens[] {
    if (statement.kind === "def") {
      const isCase = holder?.bases.some(({ start, end }) => text.slice(start, end).endsWith("TestCase"));
      const isFixture = statement.decorators.some(({ start, end }) => /^[\w.]*fixture\b/.test(text.slice(start, end)));
      const isTest = statement.name.startsWith("test") && (isTestFile || isCase) && !isFixture;
      return isTest ? [lens(statement.line, "Run test", COMMANDS.test)] : [];
    }
    const inner: CodeLens[] = [];
    if (statement.kind !== "class") {
      forEachChildStatement(statement, (child) => inner.push(...testsIn(child, holder)));
      return inner;
    }
    inner.push(...statement.body.flatMap((child) => testsIn(child, statement)));
    return inner.length ? [lens(statement.line, "Run tests", COMMANDS.test), ...inner] : [];
  }

  const tests = body.flatMap((statement) => testsIn(statement));
  const guard = body.find((one) => one.kind === "if" && MAIN_GUARD.test(text.slice(one.test.start, one.test.end)));
  const isRunnable = guard || (body.length > 0 && tests.length === 0 && !uri.endsWith("/__init__.py"));
  return [...(isRunnable ? [lens(guard?.line ?? 1, "Run file", COMMANDS.run)] : []), ...tests];
}
