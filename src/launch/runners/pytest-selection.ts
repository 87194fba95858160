/** Which of the collected tests run: `-k`, `-m`, `--deselect`, skip marks, and the project's own hook. */
import type { Machine } from "../../evaluate/machine.ts";
import { type Noted, notedAs } from "../../evaluate/models/testing/marks.ts";
import { modelObject } from "../../evaluate/models/testing/objects.ts";
import { refusal, step } from "../../evaluate/models/testing/steps.ts";
import { both, EVEN, either, LIKELY, NO, not, type Odds, oddsOf, UNLIKELY, YES } from "../../evaluate/odds.ts";
import { truth } from "../../evaluate/truth.ts";
import { deferred, fromOdds, type Model, NO_KEYWORDS, tuple, UNKNOWN, type Value } from "../../evaluate/values.ts";
import { configObject } from "./pytest-config.ts";
import { callHook } from "./pytest-hooks.ts";
import { type Item, nodeIdOf } from "./pytest-items.ts";
import type { Variant } from "./pytest-plan.ts";
import { flagValue, flagValues, type Session } from "./pytest-session.ts";

const STEPS_OF_HOOK = 100_000;

/** The odds that one of the marks of this name is in force. */
export function oddsOfMark(m: Machine, marks: readonly Noted[], wanted: "skipif" | "xfail"): Odds {
  let odds: Odds = NO;
  for (const { name, args, keywords } of marks) {
    if (name === "?") odds = either(odds, UNLIKELY);
    if (name === "skip" && wanted === "skipif") return YES;
    if (name !== wanted) continue;
    const conditions = keywords.has("condition") ? [keywords.get("condition") ?? null] : args;
    for (const condition of conditions.length > 0 ? conditions : [true]) {
      odds = either(odds, typeof condition === "string" ? EVEN : truth(m, condition));
    }
  }
  return odds;
}

/** The odds that the command line selects this call of the test, and that no mark skips it. */
export function oddsOfSelection(session: Session, item: Item, variant: Variant): Odds {
  const { m } = session;
  const marks = [...variant.marks, ...item.marks];
  const id = variant.ids.includes(undefined) ? undefined : variant.ids.join("-");
  let odds = both(item.odds, not(oddsOfMark(m, marks, "skipif")));
  if (item.onlyParameters !== undefined)
    odds = both(odds, id === undefined ? EVEN : oddsOf(id === item.onlyParameters));
  const fullId = (): string => nodeIdOf(session, item) + (id ? `[${id}]` : "");
  if (flagValues(session, "--deselect").some((prefix) => fullId().startsWith(prefix))) return NO;
  const [byMark, byName] = [flagValue(session, "-m"), flagValue(session, "-k")];
  if (byMark?.trim()) {
    const lacking = marks.some(({ name }) => name === "?") ? EVEN : NO;
    odds = both(
      odds,
      evaluate(m, byMark, (word) => (marks.some(({ name }) => name === word) ? YES : lacking)),
    );
  }
  if (byName?.trim()) {
    const names = [...fullId().split(/::|\//), ...marks.map(({ name }) => name)];
    const has = (word: string): boolean => names.some((name) => name.toLowerCase().includes(word.toLowerCase()));
    odds = both(
      odds,
      evaluate(m, byName, (word) => (has(word) ? YES : id === undefined ? EVEN : NO)),
    );
  }
  return odds;
}

/** An expression of words with `and`, `or`, `not` and brackets. */
function evaluate(m: Machine, text: string, holds: (word: string) => Odds): Odds {
  const tokens = (text.match(/[()]|[^\s()]+(?:\([^()]*=[^()]*\))?/g) ?? []).reverse();
  const take = (token: string): boolean => tokens.at(-1) === token && tokens.pop() !== undefined;
  const wrong = () =>
    refusal(m, "UsageError", `Wrong expression: ${text}`, "Join words with and, or, not and brackets.");
  function any(): Odds {
    let odds = all();
    while (take("or")) odds = either(odds, all());
    return odds;
  }
  function all(): Odds {
    let odds = one();
    while (take("and")) odds = both(odds, one());
    return odds;
  }
  function one(): Odds {
    if (take("not")) return not(one());
    const token = tokens.pop();
    if (token === undefined || ["and", "or", ")"].includes(token)) throw wrong();
    if (token !== "(") return token.includes("(") ? both(EVEN, holds(token.split("(")[0] ?? "")) : holds(token);
    const odds = any();
    if (!take(")")) throw wrong();
    return odds;
  }
  const odds = any();
  if (tokens.length > 0) throw wrong();
  return odds;
}

/** What hooks and fixtures see of a test. Marks that they add go into `added`. */
export function itemObject(session: Session, item: Item, added: Noted[] = []): Value {
  const { m } = session;
  const named = (name: Value | undefined): Value[] =>
    item.marks
      .filter((mark) => name === undefined || mark.name === name)
      .map((mark) =>
        modelObject(m, "Mark", { name: mark.name, args: tuple(mark.args), kwargs: m.heap.dict(mark.keywords) }),
      );
  const add_marker: Model = (now, [given = UNKNOWN]) => {
    const mark = notedAs("mark", given) ?? {
      name: typeof given === "string" ? given : "?",
      args: [],
      keywords: NO_KEYWORDS,
    };
    const isDoubtfulSkip = mark.name === "skip" && now.odds !== YES;
    added.push(isDoubtfulSkip ? { ...mark, name: "skipif", args: [fromOdds(now.odds)] } : mark);
    return null;
  };
  const words = [...item.names, ...item.marks.map(({ name }) => name)];
  return modelObject(m, "Function", {
    name: item.names.at(-1) ?? "",
    nodeid: deferred(() => nodeIdOf(session, item)),
    path: { kind: "path", text: item.file },
    keywords: m.heap.dict(words.map((word) => [word, true])),
    config: deferred(() => configObject(session)),
    get_closest_marker: (_m, [name]) => named(name ?? "")[0] ?? null,
    iter_markers: (_m, [name], keywords) => tuple(named(name ?? keywords.get("name"))),
    add_marker,
  });
}

/** `pytest_collection_modifyitems`, which may mark, drop and reorder tests. */
export function modifyItems(session: Session, items: Item[]): Item[] {
  const { m } = session;
  const hook = "pytest_collection_modifyitems";
  const plugins = session.plugins.filter(({ dict }) => dict.entries.has(hook)).reverse();
  if (plugins.length === 0) return items;
  const known = new Map(
    items.map((item) => {
      const added: Noted[] = [];
      return [itemObject(session, item, added), { item, added }];
    }),
  );
  const list = m.heap.list([...known.keys()]);
  const { steps, raised } = step(m, { phase: "test", budget: STEPS_OF_HOOK }, () => {
    for (const plugin of plugins)
      callHook(session, plugin, hook, () => ({ config: configObject(session), items: list }));
  });
  const isSure = list.isExact && !raised && steps < STEPS_OF_HOOK / 2 && list.items.every((one) => known.has(one));
  const kept = isSure ? list.items.flatMap((object) => known.get(object) ?? []) : [...known.values()];
  return kept.map(({ item, added }) => ({
    ...item,
    marks: [...item.marks, ...added],
    odds: both(item.odds, isSure ? YES : LIKELY),
  }));
}
