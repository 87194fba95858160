import { callSpecial } from "./attributes.ts";
import { hasUnknownMembers } from "./classes.ts";
import { isComplete } from "./containers.ts";
import type { Machine } from "./machine.ts";
import { doubted, EVEN, either, LIKELY, NO, type Odds, oddsOf, YES } from "./odds.ts";
import { boundOdds, isConstant, type Value } from "./values.ts";

/** The odds that `bool(value)` is true. */
export function truth(m: Machine, value: Value): Odds {
  if (isConstant(value)) return value ? YES : NO;
  switch (value.kind) {
    case "unknown":
      return value.guess === undefined ? EVEN : doubted(truth(m, value.guess));
    case "tuple":
      return oddsOf(value.items.length > 0);
    case "list":
      return value.isExact ? oddsOf(value.items.length > 0) : value.items.length > 0 ? LIKELY : EVEN;
    case "dict":
    case "set": {
      let odds: Odds = isComplete(value) ? NO : EVEN;
      for (const slot of value.entries.values()) {
        odds = either(odds, boundOdds(slot));
        if (odds === YES) break;
      }
      return odds;
    }
    case "native":
      return value.sort === "function" ? YES : EVEN;
    case "instance": {
      let answer = callSpecial(m, value, "__bool__", []);
      if (answer === undefined) answer = callSpecial(m, value, "__len__", []);
      if (answer !== undefined) return answer === value ? EVEN : truth(m, answer);
      return hasUnknownMembers(value.cls) ? EVEN : YES;
    }
    default:
      return YES;
  }
}
