/** `unittest.TestSuite`: what it holds, and the set-up of modules and classes around its tests. */
import { itemsOf } from "../../iteration.ts";
import type { Machine } from "../../machine.ts";
import { both, EVEN, type Odds, YES } from "../../odds.ts";
import { standardClass } from "../../standard.ts";
import { bestGuess, type Instance, is, type List, UNKNOWN, type Value } from "../../values.ts";
import { invokeFirst } from "./objects.ts";
import { testRecord } from "./record.ts";
import { budgetFor, step } from "./steps.ts";
import { isTestCase, oddsOfRunning, runTestCase } from "./test-case.ts";

export function newSuite(m: Machine, tests: readonly Value[]): Instance {
  const dict = m.heap.dict([["_tests", m.heap.list([...tests])]]);
  return { kind: "instance", cls: standardClass(m, "unittest.suite.TestSuite"), dict };
}

export function contentsOf(value: Value | undefined): List | undefined {
  const suite = bestGuess(value ?? null);
  const tests = is(suite, "instance") ? suite.dict.entries.get("_tests") : undefined;
  return is(tests, "list") ? tests : undefined;
}

/** The tests of a suite, or of any iterable. */
export function membersIn(m: Machine, value: Value | undefined): readonly Value[] {
  return contentsOf(value)?.items ?? itemsOf(m, value ?? UNKNOWN).items;
}

function flatten(suite: Value, seen = new Set<List>()): Instance[] {
  const contents = contentsOf(suite);
  const test = bestGuess(suite);
  if (!contents) return is(test, "instance") && isTestCase(test.cls) >= EVEN ? [test] : [];
  if (seen.has(contents)) return [];
  seen.add(contents);
  return contents.items.flatMap((item) => flatten(item, seen));
}

export function runSuite(m: Machine, suite: Value): void {
  const tests = flatten(suite);
  const budget = budgetFor(tests.length);
  testRecord(m).count += tests.length;
  const around = (holder: Value, level: "Module" | "Class", odds: Odds, inside: (odds: Odds) => void): void => {
    if (odds < EVEN) return;
    const setUp = step(m, { phase: "test", odds, budget }, () => invokeFirst(m, holder, [`setUp${level}`]));
    if (setUp.odds < EVEN) return;
    inside(setUp.odds);
    step(m, { phase: "test", odds: setUp.odds, budget }, () => invokeFirst(m, holder, [`tearDown${level}`]));
  };
  for (const [name, ofModule] of stretches(tests, ({ cls }) => cls.dict.entries.get("__module__"))) {
    around((typeof name === "string" && m.runtime.lookUp(name)) || null, "Module", YES, (moduleOdds) => {
      for (const [cls, ofClass] of stretches(ofModule, (test) => test.cls)) {
        around(cls, "Class", both(moduleOdds, both(isTestCase(cls), oddsOfRunning(m, cls))), (odds) => {
          for (const test of ofClass) runTestCase(m, test, { phase: "test", odds, budget });
        });
      }
    });
  }
}

/** The stretches of neighbours that share a key. */
function stretches<T, K>(items: readonly T[], keyOf: (item: T) => K): [K, T[]][] {
  const found: [K, T[]][] = [];
  for (const item of items) {
    const last = found.at(-1);
    if (last && last[0] === keyOf(item)) last[1].push(item);
    else found.push([keyOf(item), [item]]);
  }
  return found;
}
