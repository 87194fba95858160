/**
 * Running the tests inside their fixtures.
 *
 * The evaluator runs a generator to its end at once, calling back at the `yield`. So whatever uses a fixture that
 * yields runs inside that callback: one test, or for a wider scope all the tests that follow within it.
 */
import { bindMember } from "../../evaluate/attributes.ts";
import { invoke, invokeFirst, layersOf } from "../../evaluate/models/testing/objects.ts";
import { Undoer } from "../../evaluate/models/testing/replace.ts";
import { budgetFor, step } from "../../evaluate/models/testing/steps.ts";
import { isTestCase, newTest, runTestCase } from "../../evaluate/models/testing/test-case.ts";
import { both, EVEN, either, LIKELY, NO, type Odds, YES } from "../../evaluate/odds.ts";
import { bestGuess, type Instance, is, MORE, orElse, UNKNOWN, type Value } from "../../evaluate/values.ts";
import { builtInFixture, type Call, reportMissingFixture } from "./pytest-builtins.ts";
import type { Fixture, Scope } from "./pytest-fixtures.ts";
import { callHook } from "./pytest-hooks.ts";
import { importPath } from "./pytest-import.ts";
import type { Item } from "./pytest-items.ts";
import { type Needs, PLAIN_CALL, type Plan, planOf, type Stage, type Variant, variantsOf } from "./pytest-plan.ts";
import { foldersDownTo, pluginsAt } from "./pytest-plugins.ts";
import { itemObject, oddsOfMark, oddsOfSelection } from "./pytest-selection.ts";
import type { Session } from "./pytest-session.ts";

/** A fixture that is set up. `odds` are those that its set-up got to the end. */
interface Active {
  readonly value: Value;
  readonly odds: Odds;
  readonly scopeKey: unknown;
}

const MOST_VARIANTS = 500;
const ASYNC_PLUGINS = ["pytest_asyncio", "anyio", "pytest_trio", "pytest_tornasync", "pytest_twisted", "aiohttp"];

export class TestRun {
  private next = 0;
  private steps = 0;
  private readonly budget: number;
  private readonly active = new Map<Fixture, Active>();
  private readonly packages = new Map<string, Odds>();
  private readonly ofSession = new Undoer();
  private planned: { readonly item: Item; readonly plan: Plan; readonly calls: [Variant, Odds][] } | undefined;

  constructor(
    private readonly session: Session,
    private readonly items: readonly Item[],
  ) {
    this.budget = budgetFor(items.length);
  }

  run(): void {
    this.runWhile(() => true);
    this.step(YES, this.ofSession.undo);
  }

  private runWhile(belongs: (item: Item) => boolean): void {
    for (let item = this.items[this.next]; item && belongs(item); item = this.items[this.next]) {
      const { plan, calls } = this.prepare(item);
      const odds = calls.length > 0 ? this.enterPackages(item) : NO;
      const wide = plan.stages.filter(({ scope }) => scope !== "function");
      const pending = wide.find(({ fixture, scope }) => this.active.get(fixture)?.scopeKey !== scopeKey(scope, item));
      const ready = wide.slice(0, pending && wide.indexOf(pending));
      const reached = ready.reduce<Odds>(
        (least, { fixture }) => both(least, this.active.get(fixture)?.odds ?? NO),
        odds,
      );
      if (pending && reached >= EVEN) {
        const key = scopeKey(pending.scope, item);
        const call = { item, variant: PLAIN_CALL, self: this.instanceFor(item), undoer: this.ofSession };
        const most = calls.map(([, chance]) => chance).reduce(either, NO);
        this.setUp(pending, call, both(reached, most), (isNested) => {
          if (isNested) this.runWhile((other) => belongs(other) && scopeKey(pending.scope, other) === key);
        });
        continue;
      }
      this.next++;
      const limit = this.steps + this.budget;
      for (const [variant, chance] of reached >= EVEN ? calls : []) {
        if (this.steps++ <= limit) this.runCall(item, plan, variant, both(reached, chance));
      }
    }
  }

  private prepare(item: Item): NonNullable<TestRun["planned"]> {
    if (this.planned?.item === item) return this.planned;
    const plan = planOf(this.session, item);
    const calls: [Variant, Odds][] = [];
    let count = 0;
    for (const variant of variantsOf(plan.axes)) {
      const odds = oddsOfSelection(this.session, item, variant);
      if (odds >= EVEN) calls.push([variant, odds]);
      if (++count >= MOST_VARIANTS || calls.length >= this.budget) break;
    }
    this.planned = { item, plan, calls };
    return this.planned;
  }

  /** pytest imports the `__init__.py` of each package around a test before it runs the test. */
  private enterPackages({ file }: Item): Odds {
    const { session, packages } = this;
    const { m } = session;
    const home = m.paths.dirname(file);
    let odds: Odds = packages.get(home) ?? YES;
    for (const folder of packages.has(home) ? [] : foldersDownTo(session, home)) {
      const init = m.paths.join(folder, "__init__.py");
      const enter = (): void => invokeFirst(m, importPath(session, init), ["setUpModule", "setup_module"], [UNKNOWN]);
      const isPackage = odds >= EVEN && m.files.kind(init) === "file";
      odds = packages.get(folder) ?? (isPackage ? this.step(odds, enter) : odds);
      packages.set(folder, odds);
    }
    return odds;
  }

  private instanceFor({ cls, names }: Item): Instance | undefined {
    const { m } = this.session;
    if (cls && isTestCase(cls) === YES) return newTest(m, cls, names.at(-1) ?? "");
    return cls && { kind: "instance", cls, dict: m.heap.dict() };
  }

  private runCall(item: Item, plan: Plan, variant: Variant, chance: Odds): void {
    const { session } = this;
    if (chance === YES && reportMissingFixture(session, item, plan, variant)) return;
    const call: Call = { item, variant, self: this.instanceFor(item), undoer: new Undoer() };
    const stages = plan.stages.filter(({ scope }) => scope === "function");
    const enter = (index: number, odds: Odds): void => {
      const stage = stages[index];
      if (odds < EVEN) return;
      if (!stage) this.runBody(call, plan, odds);
      else this.setUp(stage, call, odds, () => enter(index + 1, this.active.get(stage.fixture)?.odds ?? NO));
    };
    const hook = "pytest_runtest_setup";
    const hasHook = session.plugins.some(({ dict }) => dict.entries.has(hook));
    const callHooks = (): void => {
      for (const plugin of pluginsAt(session, session.m.paths.dirname(item.file)).reverse()) {
        callHook(session, plugin, hook, () => ({ item: itemObject(session, item) }));
      }
    };
    enter(0, hasHook ? this.step(chance, callHooks) : chance);
    this.step(chance, call.undoer.undo);
    for (const { fixture } of stages) this.active.delete(fixture);
  }

  private runBody(call: Call, plan: Plan, chance: Odds): void {
    const { m, args, pluginNames } = this.session;
    const { item, variant, self } = call;
    if (args.flags.has("--setup-only")) return;
    const mayFail = !args.flags.has("--runxfail") && oddsOfMark(m, [...variant.marks, ...item.marks], "xfail") >= EVEN;
    const options = { phase: mayFail ? "expected-to-fail" : "test", odds: chance, budget: this.budget } as const;
    if (self && isTestCase(self.cls) === YES) {
      runTestCase(m, self, options);
      return;
    }
    // pytest itself runs no coroutine. A plugin may.
    const isAsync = layersOf(item.callee).some(
      (one) => is(one, "function") && one.node.kind === "def" && one.node.isAsync,
    );
    if (isAsync && !m.world.assumeInstalled && !ASYNC_PLUGINS.some((name) => pluginNames.has(name))) return;
    const isMarked = item.marks.some(({ name }) => /asyncio|anyio|trio/.test(name));
    this.steps += step(m, isAsync && !isMarked ? { ...options, odds: both(chance, LIKELY) } : options, () => {
      const callee = self ? bindMember(m, item.callee, self, self.cls) : item.callee;
      invoke(m, callee, [], this.argumentsFor(plan.needs, call, undefined));
    }).steps;
  }

  /** Makes the fixture active and calls `use`, from inside the fixture if that has a tear-down to come. */
  private setUp({ fixture, needs, scope }: Stage, call: Call, odds: Odds, use: (isNested: boolean) => void): void {
    const { m } = this.session;
    const { frame, guards, activation, odds: outerOdds } = m;
    const activate = (value: Value, reached: Odds): void => {
      this.active.set(fixture, {
        value: value === MORE ? UNKNOWN : value,
        odds: reached,
        scopeKey: scopeKey(scope, call.item),
      });
    };
    let made: Value = UNKNOWN;
    let hasYielded = false;
    const ending = this.step(odds, (reached) => {
      const result = fixture.make(this.argumentsFor(needs, call, fixture), call.self);
      const generator = bestGuess(result);
      if (!is(generator, "generator")) made = result;
      else {
        generator.run?.((value) => {
          if (hasYielded || reached() < EVEN) return;
          hasYielded = true;
          activate(value, reached());
          const inside = { frame: m.frame, guards: m.guards, activation: m.activation, odds: m.odds };
          Object.assign(m, { frame, guards, activation, odds: outerOdds });
          use(true);
          Object.assign(m, inside);
          this.active.delete(fixture);
        });
      }
    });
    if (hasYielded) return;
    activate(made, ending);
    use(false);
  }

  private argumentsFor(needs: Needs, call: Call, asker: Fixture | undefined): Map<string, Value> {
    const valueFor = (name: string, fixture: Fixture | undefined): Value => {
      if (fixture) return orElse(this.active.get(fixture)?.value, UNKNOWN);
      const given = call.variant.values.get(name);
      return given === undefined
        ? builtInFixture(this.session, name, call, asker, (wanted) => this.fetch(wanted, call))
        : given;
    };
    return new Map([...needs].map(([name, fixture]) => [name, valueFor(name, fixture)]));
  }

  /** A fixture that is asked for while the test runs. Its tear-down follows at once. */
  private fetch(name: string, call: Call): Value {
    const { stages, needs } = planOf(this.session, call.item, [name]);
    for (const stage of stages.filter(({ fixture }) => !this.active.has(fixture))) {
      let made: Active | undefined;
      this.active.set(stage.fixture, { value: UNKNOWN, odds: YES, scopeKey: undefined });
      this.setUp(stage, call, YES, () => {
        made = this.active.get(stage.fixture);
      });
      if (made) this.active.set(stage.fixture, made);
      call.undoer.add(() => this.active.delete(stage.fixture));
    }
    return orElse(this.argumentsFor(needs, call, undefined).get(name), UNKNOWN);
  }

  private step(odds: Odds, code: (reached: () => Odds) => void): Odds {
    const ending = step(this.session.m, { phase: "test", odds, budget: this.budget }, code);
    this.steps += ending.steps;
    return ending.odds;
  }
}

/** The same for all the tests that share one set-up of a fixture. */
function scopeKey(scope: Scope, item: Item): unknown {
  if (scope === "session" || scope === "package") return scope;
  return scope === "module" ? item.module : scope === "class" ? (item.cls ?? item.module) : item;
}
