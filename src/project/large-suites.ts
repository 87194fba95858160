import { rulesOf } from "../files/links.ts";
import type { OutlinedFile } from "./layout.ts";
import type { Unit } from "./unit.ts";

/** Following every test of a suite with more files than this would take most of a check's time. */
const MOST_FILES = 60;
const TEST_FILE = /[\\/](?:test_[^\\/]*|[^\\/]*_test)\.py$/;

/**
 * A large suite is collected whole, but only its files that patch something are run. The imports and module attributes
 * in the other tests are left to the look into functions.
 */
export function affordable(words: readonly string[], unit: Unit, all: readonly OutlinedFile[]): (readonly string[])[] {
  const tests = all.filter((file) => file.unit === unit && TEST_FILE.test(file.path));
  if (words.at(-1) !== "pytest" || tests.length <= MOST_FILES) return [words];
  const { relative } = rulesOf(unit.folder);
  const patching = tests.flatMap(({ path, outline }) => (outline.patches ? relative(unit.folder, path) : []));
  const named = patching.map((path) => path.replace(/^-/, "./-"));
  return [[...words, "--collect-only"], ...(named.length ? [[...words, ...named]] : [])];
}
