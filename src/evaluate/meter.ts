import { LIMITS } from "./limits.ts";
import { bestGuess, is, type Value } from "./values.ts";

/** The code that is being evaluated has used up its work. No Python handler sees this. */
export class Exhausted extends Error {}

/**
 * Counts work, which bounds both time and memory. Steps alone would not, since one statement may copy a long list.
 * A unit is about one item of a list that is made or visited.
 */
export class Meter {
  /** A small integer, which V8 changes in place. */
  private left: number = LIMITS.workAtMost;
  private isBounded = false;

  /** From here on, as little is followed as once the steps have run out. */
  get isLow(): boolean {
    return this.left < LIMITS.workAtMost - LIMITS.work;
  }

  spend(units: number): void {
    if (!this.isBounded) return;
    this.left = units <= this.left ? (this.left - units) | 0 : -1;
    if (this.left < 0) throw new Exhausted();
  }

  /** Pays for a string, path or tuple. The heap pays for lists and dicts. */
  count<T extends Value>(value: T): T {
    const likely = bestGuess(value);
    if (typeof likely === "string") this.spend(likely.length >> 2);
    else if (is(likely, "path")) this.spend(likely.text.length >> 2);
    else if (is(likely, "tuple")) this.spend(likely.items.length);
    return value;
  }

  /** Runs the code on an allowance of its own. */
  afresh<T>(code: () => T): T {
    const { left, isBounded } = this;
    this.left = LIMITS.workAtMost;
    this.isBounded = true;
    try {
      return code();
    } finally {
      this.left = left;
      this.isBounded = isBounded;
    }
  }
}
