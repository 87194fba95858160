import type { Changes, Heap } from "./heap.ts";
import { LIMITS } from "./limits.ts";
import { both, EVEN, either, not, type Odds, YES } from "./odds.ts";
import {
  bestGuess,
  boundOdds,
  type Dict,
  deferred,
  is,
  isConstant,
  type List,
  type Slot,
  settle,
  tuple,
  type Value,
} from "./values.ts";

/** A value that is `a` with these odds, and otherwise `b`. */
export function join(a: Value, b: Value, odds: Odds, allowance?: { items: number }): Value {
  if (a === b) return a;
  if (is(a, "path") && is(b, "path") && a.text === b.text) return a;
  if (is(a, "tuple") && is(b, "tuple") && a.items.length === b.items.length) {
    // Tuples share their parts, so a small one in memory may be vast to walk.
    const left = allowance ?? { items: LIMITS.itemsOfTuples };
    left.items -= a.items.length;
    if (left.items >= 0) return tuple(a.items.map((item, index) => join(item, b.items[index] as Value, odds, left)));
  }
  const likelier = bestGuess(odds >= EVEN ? a : b);
  // On even odds a guess at data would be arbitrary, but either function is worth following.
  const isWorthGuessing = odds !== EVEN || is(likelier, "function") || likelier === bestGuess(b);
  const [typeA, typeB] = [typeHint(a), typeHint(b)];
  return {
    kind: "unknown",
    guess: isWorthGuessing && !is(likelier, "unknown") ? likelier : undefined,
    type: typeA === typeB ? typeA : typeA && typeB && "object",
  };
}

function typeHint(value: Value): string | undefined {
  if (value === null) return undefined;
  if (!isConstant(value)) return value.kind === "unknown" ? value.type : "object";
  return typeof value === "string" ? "str" : typeof value === "number" ? "int" : "bool";
}

/** What a slot holds, or the fallback where it is unbound. */
export function settleOr(slot: Slot | undefined, fallback: Value): Value {
  if (slot === undefined) return fallback;
  return is(slot, "maybe") ? join(slot.value, fallback, slot.odds) : settle(slot);
}

export function joinSlots(a: Slot | undefined, b: Slot | undefined, odds: Odds): Slot | undefined {
  if (a === b) return a;
  if (is(a, "deferred") || is(b, "deferred")) {
    if (a === undefined || b === undefined) return a === undefined ? b : a;
    return deferred(() => join(settle(a), settle(b), odds));
  }
  const value = a === undefined ? settle(b as Slot) : b === undefined ? settle(a) : join(settle(a), settle(b), odds);
  if (boundOdds(a) === YES && boundOdds(b) === YES) return value;
  return { kind: "maybe", value, odds: either(both(odds, boundOdds(a)), both(not(odds), boundOdds(b))) };
}

function joinItems(heap: Heap, list: List, a: Value[], b: Value[], odds: Odds): void {
  if (a.length === b.length) {
    heap.replace(
      list,
      a.map((item, index) => join(item, b[index] as Value, odds)),
    );
    return;
  }
  list.isExact = false;
  const [longer, shorter] = a.length > b.length ? [a, b] : [b, a];
  const kept = new Set(longer);
  heap.replace(list, [...longer, ...shorter.filter((item) => !kept.has(item))]);
}

/** Writes the join of two branches' changes. The `settled` namespace takes one branch's changes alone. */
export function joinChanges(
  heap: Heap,
  first: Changes,
  second: Changes,
  odds: Odds,
  settled?: { readonly dict: Dict; readonly by: Changes },
): void {
  for (const [mine, theirs, myOdds] of [
    [first, second, odds],
    [second, first, not(odds)],
  ] as const) {
    for (const [dict, cells] of mine.dicts) {
      const others = theirs.dicts.get(dict);
      for (const [key, cell] of cells) {
        const other = others?.get(key);
        // A closure may outlive its arm, so what only that arm has bound is not dropped.
        if (dict === settled?.dict && (mine === settled.by || other || cell.before !== undefined)) {
          if (mine === settled.by) heap.set(dict, key, cell.after);
        } else if (mine === first || !other) {
          heap.set(dict, key, joinSlots(cell.after, other ? other.after : cell.before, myOdds));
        }
      }
    }
    for (const [list, cell] of mine.lists) {
      const other = theirs.lists.get(list);
      if (mine === first || !other) joinItems(heap, list, cell.after, other ? other.after : cell.before, myOdds);
    }
  }
}
