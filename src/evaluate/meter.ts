import { LIMITS } from "./limits.ts";
import { bestGuess, is, type Value } from "./values.ts";

/** The code that is being evaluated has used up its work. No Python handler sees this. */
export class Exhausted extends Error {}

/**
 * Counts work, which bounds both time and memory. Steps alone would not, since one statement may copy a long list.
 * A unit is about one item of a list that is made or visited.
 */
export class Meter {
  private left = Number.POSITIVE_INFINITY;

  /** From here on, as little is followed as once the steps have run out. */
  get isLow(): boolean {
    return this.left < LIMITS.workAtMost - LIMITS.work;
  }

  spend(units: number): void {
    this.left -= units;
    if (this.left < 0) throw new Exhausted();
  }

  /** Pays for a string, path or tuple. The heap pays for lists and dicts. */
  count<T extends Value>(value: T): T {
    const likely = bestGuess(value);
    if (typeof likely === "string") this.spend(likely.length / 4);
    else if (is(likely, "path")) this.spend(likely.text.length / 4);
    else if (is(likely, "tuple")) this.spend(likely.items.length);
    return value;
  }

  /** Runs the code on an allowance of its own. */
  afresh<T>(code: () => T): T {
    const outer = this.left;
    this.left = LIMITS.workAtMost;
    try {
      return code();
    } finally {
      this.left = outer;
    }
  }
}
