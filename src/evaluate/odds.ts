/** How sure we are that a condition holds or a path is taken. Only `YES` and `NO` are ever the ground for an error. */
export type Odds = 0 | 1 | 2 | 3 | 4;

export const NO = 0;
export const UNLIKELY = 1;
export const EVEN = 2;
export const LIKELY = 3;
export const YES = 4;

export function oddsOf(holds: boolean): Odds {
  return holds ? YES : NO;
}

export function not(odds: Odds): Odds {
  return (YES - odds) as Odds;
}

export function both(a: Odds, b: Odds): Odds {
  return a < b ? a : b;
}

export function either(a: Odds, b: Odds): Odds {
  return a > b ? a : b;
}

/** The odds of a conclusion that was drawn from a guess. */
export function doubted(odds: Odds): Odds {
  return odds === YES ? LIKELY : odds === NO ? UNLIKELY : odds;
}
