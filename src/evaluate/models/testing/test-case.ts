/** `unittest.TestCase`: its methods, the skip decorators, and the running of one test. */
import { getAttribute } from "../../attributes.ts";
import { call, callUnknown } from "../../calls.ts";
import { findInClass } from "../../classes.ts";
import { matches, newException, PLAIN, Raised } from "../../exceptions.ts";
import { stackOf } from "../../frames.ts";
import type { Machine } from "../../machine.ts";
import { both, EVEN, either, LIKELY, NO, not, type Odds, YES } from "../../odds.ts";
import { standardModule } from "../../standard.ts";
import { truth } from "../../truth.ts";
import {
  argument,
  bestGuess,
  type ClassValue,
  fromOdds,
  type Instance,
  is,
  type Model,
  native,
  UNKNOWN,
  type Value,
} from "../../values.ts";
import { swallowing } from "../../with.ts";
import { contextManager } from "../contextlib.ts";
import { type Library, on, returnsNone } from "../library.ts";
import { fnmatch } from "./fnmatch.ts";
import { startPatcher } from "./mock.ts";
import { invoke, invokeFirst, isFunctionLike, membersOf, notesNamed, notesOf } from "./objects.ts";
import { Undoer } from "./replace.ts";
import { type StepOptions, step } from "./steps.ts";

const CHECKS =
  "Equal NotEqual True False Is IsNot IsNone IsNotNone In NotIn IsInstance NotIsInstance AlmostEqual NotAlmostEqual " +
  "Greater GreaterEqual Less LessEqual Regex NotRegex CountEqual MultiLineEqual SequenceEqual ListEqual TupleEqual " +
  "SetEqual DictEqual IsSubclass NotIsSubclass HasAttr NotHasAttr StartsWith NotStartsWith EndsWith NotEndsWith";
const HOOKS = "setUp tearDown setUpClass tearDownClass asyncSetUp asyncTearDown";
const SKIP = "__unittest_skip__";
const EXPECTS_FAILURE = "__unittest_expecting_failure__";
const CLEANUPS = new WeakMap<Instance | ClassValue, Undoer>();

/** The odds that the class is a `TestCase`. One with a base that we cannot see is, if it has tests. */
export function isTestCase(cls: ClassValue): Odds {
  if (cls.standard) return NO;
  if (cls.mro.some(({ standard }) => standard === "unittest.TestCase")) return YES;
  return cls.isOpaque && /Test/.test(cls.name) && testNames(cls).length > 0 ? LIKELY : NO;
}

/** `getTestCaseNames`, with the patterns of `-k`. */
export function testNames(cls: ClassValue, patterns: readonly string[] = []): string[] {
  const members = membersOf(cls);
  const prefix = `${cls.dict.entries.get("__module__")}.${cls.name}.`;
  const names = [...members]
    .filter(([name, member]) => name.startsWith("test") && isFunctionLike(member))
    .map(([name]) => name)
    .filter((name) => patterns.length === 0 || patterns.some((pattern) => fnmatch(prefix + name, pattern)));
  return names.length === 0 && members.has("runTest") ? ["runTest"] : names.sort();
}

export function newTest(m: Machine, cls: ClassValue, name: string): Instance {
  return { kind: "instance", cls, dict: m.heap.dict([["_testMethodName", name]]) };
}

/** The odds that no skip decorator keeps this class or method from running. */
export function oddsOfRunning(m: Machine, value: Value): Odds {
  return not(notesNamed(value, SKIP).reduce<Odds>((odds, note) => either(odds, truth(m, note)), NO));
}

function cleanupsOf(holder: Instance | ClassValue): Undoer {
  const undoer = CLEANUPS.get(holder) ?? new Undoer();
  CLEANUPS.set(holder, undoer);
  return undoer;
}

/** `TestCase.run`. */
export function runTestCase(m: Machine, test: Instance, options: StepOptions): void {
  const name = test.dict.entries.get("_testMethodName");
  const member = typeof name === "string" ? findInClass(m, test.cls, name) : undefined;
  if (typeof name !== "string" || member === undefined || is(member, "maybe") || is(member, "deferred")) return;
  const odds = both(options.odds ?? YES, both(oddsOfRunning(m, test.cls), oddsOfRunning(m, member)));
  if (odds < EVEN) return;
  const mayFail = [member, test.cls].some((holder) => notesNamed(holder, EXPECTS_FAILURE).length > 0);
  const setUp = step(m, { ...options, odds }, () => {
    invokeFirst(m, test, ["__init__"], [name]);
    invokeFirst(m, test, ["setUp"]);
    invokeFirst(m, test, ["asyncSetUp"]);
  });
  if (setUp.odds >= EVEN) {
    const rest = { ...options, odds: setUp.odds };
    step(m, mayFail ? { ...rest, phase: "expected-to-fail" } : rest, () => invoke(m, getAttribute(m, test, name)));
    step(m, rest, () => {
      invokeFirst(m, test, ["asyncTearDown"]);
      invokeFirst(m, test, ["tearDown"]);
    });
  }
  if (CLEANUPS.has(test)) step(m, { ...options, odds }, cleanupsOf(test).undo);
}

/** `assertRaises` and `pytest.raises`, as a context manager or with something to call. */
export function expecting(caller: Machine, types: Value, [callee, ...args]: readonly Value[]): Value {
  // A class that we cannot see is surely not one of Python's own.
  const catches = (cls: ClassValue): Odds => {
    const odds = matches(caller, cls, types);
    return odds === NO || odds === YES ? odds : is(types, "unknown") && !cls.standard ? YES : either(odds, EVEN);
  };
  if (callee === undefined) return contextManager(caller, (m, block) => swallowing(m, catches, () => block(UNKNOWN)));
  swallowing(caller, catches, () => call(caller, callee, args, new Map([["**", UNKNOWN]])));
  return UNKNOWN;
}

/** `assertWarns` and its kin, which let exceptions through. */
export function watching(caller: Machine, [callee, ...args]: readonly Value[]): Value {
  if (callee !== undefined) return call(caller, callee, args, new Map([["**", UNKNOWN]]));
  return contextManager(caller, (_m, block) => block(UNKNOWN));
}

const addCleanup: Model = (m, [self, callee = UNKNOWN, ...args], keywords) => {
  if (is(self, "instance") || is(self, "class")) cleanupsOf(self).add(() => call(m, callee, args, keywords));
  return null;
};

const enterContext: Model = (m, args, keywords) => {
  const [self, manager = UNKNOWN] = args;
  const entered = is(self, "instance") ? startPatcher(m, manager, cleanupsOf(self)) : undefined;
  return entered === undefined ? callUnknown(m, [manager], keywords) : entered;
};

function noting(name: string, note: Value): Model {
  return (m, [value = UNKNOWN]) => {
    const notes = notesOf(m, value);
    const earlier = notes?.entries.get(name);
    if (notes && note !== false && earlier !== true) notes.entries.set(name, note);
    return value;
  };
}

const skip: Model = (m, args, keywords) =>
  is(bestGuess(args[0] ?? null), "function")
    ? noting(SKIP, true)(m, args, keywords)
    : native("skip", noting(SKIP, true));

function skipWhen(turn: (odds: Odds) => Odds): Model {
  return (m, args, keywords) =>
    native("skip", noting(SKIP, fromOdds(turn(truth(m, argument(args, keywords, 0, "condition") ?? null)))));
}

const skipTest: Model = (m) => {
  const exception = call(m, getAttribute(m, standardModule(m, "unittest"), "SkipTest"), []);
  if (is(exception, "instance")) throw new Raised(exception, PLAIN, stackOf(m.frame));
  return null;
};

const decorators = {
  skip,
  skipIf: skipWhen((odds) => odds),
  skipUnless: skipWhen(not),
  expectedFailure: (m, args, keywords) => noting(EXPECTS_FAILURE, true)(m, args, keywords),
} satisfies Record<string, Model>;

/** A function, since this file and the evaluator import each other. */
export function testCase(): Library {
  const quiet = [...CHECKS.split(" ").map((check) => `assert${check}`), ...HOOKS.split(" ")];
  const methods: Record<string, Model> = {
    ...Object.fromEntries(quiet.map((name) => [name, returnsNone])),
    __init__: on("instance", (m, self, [name]) => {
      if (typeof name === "string") m.heap.set(self.dict, "_testMethodName", name);
      return null;
    }),
    assertRaises: (m, [, types = UNKNOWN, ...rest]) => expecting(m, types, rest),
    assertRaisesRegex: (m, [, types = UNKNOWN, , ...rest]) => expecting(m, types, rest),
    assertWarns: (m, args) => watching(m, args.slice(2)),
    assertWarnsRegex: (m, args) => watching(m, args.slice(3)),
    assertLogs: (m) => watching(m, []),
    subTest: (m) => watching(m, []),
    fail: (m) => {
      throw newException(m, "AssertionError", UNKNOWN);
    },
    skipTest,
    addCleanup,
    addAsyncCleanup: addCleanup,
    enterContext,
  };
  return { methods: { "unittest.TestCase": methods }, calls: { unittest: decorators, "unittest.case": decorators } };
}
