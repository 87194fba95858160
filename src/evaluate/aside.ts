import { asRaised } from "./exceptions.ts";
import type { Frame } from "./frames.ts";
import type { Machine } from "./machine.ts";
import type { Odds } from "./odds.ts";
import { UNKNOWN, type Value } from "./values.ts";

/** Works a value out at another moment than Python does. No handler sees what it raises, and it is then unknown. */
export function aside(m: Machine, frame: Frame, chance: Odds, compute: () => Value): Value {
  const { frame: current, guards, odds, blindSteps } = m;
  m.frame = frame;
  m.guards = [];
  m.odds = chance;
  try {
    return compute();
  } catch (error) {
    asRaised(error);
    return UNKNOWN;
  } finally {
    m.frame = current;
    m.guards = guards;
    m.odds = odds;
    m.blindSteps = blindSteps;
  }
}
