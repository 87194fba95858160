/** Control flow on conditions that we cannot decide: both ways run, and their effects are joined. */

import { Changes } from "./changes.ts";
import { asRaised, isImportFault, notePossible, type Raised } from "./exceptions.ts";
import { join, joinChanges } from "./join.ts";
import type { Machine } from "./machine.ts";
import { both, EVEN, either, LIKELY, NO, not, type Odds, YES } from "./odds.ts";
import { guess, UNKNOWN, type Value } from "./values.ts";

/** How a statement ends: the odds of going on to the next one, with a flag for each other way that it may leave. */
export type Flow = number;

export const GO_ON = YES;
export const RETURN = 8;
export const BREAK = 16;
export const CONTINUE = 32;
export const LEAVES = RETURN | BREAK | CONTINUE;

export function goesOn(flow: Flow): Odds {
  return (flow & 7) as Odds;
}

/** A flow that leaves in none of these ways goes on for sure. */
export function flowOf(leaves: Flow, odds: Odds): Flow {
  return leaves & LEAVES ? (leaves & LEAVES) | both(odds, LIKELY) : GO_ON;
}

interface Arm {
  readonly odds: Odds;
  readonly changes: Changes;
  flow: Flow;
  raised: Raised | undefined;
}

function runArm(m: Machine, odds: Odds, code: (() => Flow) | undefined, otherwise: Flow): Arm {
  const arm: Arm = { odds, changes: new Changes(), flow: otherwise, raised: undefined };
  if (!code) return arm;
  const outer = m.odds;
  m.odds = both(outer, odds);
  if (odds === EVEN) m.tosses++;
  try {
    arm.flow = m.heap.tryOut(arm.changes, code);
  } catch (error) {
    arm.raised = asRaised(error);
  } finally {
    m.odds = outer;
    if (odds === EVEN) m.tosses--;
  }
  return arm;
}

/** Runs `first` with these odds and `second` with the rest. A missing `second` does nothing and ends as `otherwise`. */
export function fork(m: Machine, odds: Odds, first: () => Flow, second?: () => Flow, otherwise: Flow = GO_ON): Flow {
  if (odds === YES) return first();
  if (odds === NO) return second ? second() : otherwise;
  const a = runArm(m, odds, first, GO_ON);
  const b = runArm(m, not(odds), second, otherwise);
  if (a.raised || b.raised) {
    const [kept, dropped] = survives(a, b) ? [a, b] : [b, a];
    m.heap.apply(kept.changes);
    if (dropped.raised) notePossible(m, dropped.raised, dropped.odds);
    if (kept.raised) throw kept.raised;
    return kept.flow;
  }
  // The locals of an arm that has returned are dead, and must not blur those of the arm that goes on.
  const living = a.flow === b.flow ? undefined : a.flow === RETURN ? b : b.flow === RETURN ? a : undefined;
  const scope = m.frame?.scope;
  joinChanges(m.heap, a.changes, b.changes, odds, living && scope && { dict: scope.dict, by: living.changes });
  return flowOf(a.flow | b.flow, either(both(a.odds, goesOn(a.flow)), both(b.odds, goesOn(b.flow))));
}

/** Of two arms that both raise we keep the likelier, and on even odds the one that is not about imports. */
function survives(a: Arm, b: Arm): boolean {
  if (!a.raised || !b.raised) return !a.raised;
  return a.odds === EVEN ? !isImportFault(a.raised) || isImportFault(b.raised) : a.odds > EVEN;
}

/** The value of `first` with these odds, and otherwise of `second`. */
export function choose(m: Machine, odds: Odds, first: () => Value, second: () => Value): Value {
  let a: Value | undefined;
  let b: Value | undefined;
  const runFirst = (): Flow => {
    a = first();
    return GO_ON;
  };
  const runSecond = (): Flow => {
    b = second();
    return GO_ON;
  };
  fork(m, odds, runFirst, runSecond);
  if (a === undefined || b === undefined) return (a === undefined ? b : a) as Value;
  return join(a, b, odds);
}

/** Runs code that may not run at all. Its exceptions are only possible ones. */
export function perhaps(m: Machine, odds: Odds, code: () => void): void {
  fork(m, odds, () => {
    code();
    return GO_ON;
  });
}

/** Works something out from a guess. */
export function supposing(m: Machine, code: () => Value): Value {
  let value: Value = UNKNOWN;
  perhaps(m, LIKELY, () => {
    value = guess(code());
  });
  m.blindSteps++;
  return value;
}
