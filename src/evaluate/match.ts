import type { Match, Pattern } from "../syntax/tree.ts";
import { type Flow, fork, GO_ON, perhaps } from "./branches.ts";
import { equals } from "./compare.ts";
import { evaluate } from "./expressions.ts";
import type { Frame } from "./frames.ts";
import type { Machine } from "./machine.ts";
import { storeName } from "./names.ts";
import { both, EVEN, either, NO, type Odds, YES } from "./odds.ts";
import { executeBlock } from "./statements.ts";
import { truth } from "./truth.ts";
import { UNKNOWN, type Value } from "./values.ts";

export function executeMatch(m: Machine, frame: Frame, node: Match): Flow {
  const subject = evaluate(m, frame, node.subject);
  const tryCase = (index: number): Flow => {
    const option = node.cases[index];
    if (!option) return GO_ON;
    let odds = matchPattern(m, frame, option.pattern, subject);
    const { guard } = option;
    if (guard) {
      perhaps(m, odds, () => {
        odds = both(odds, truth(m, evaluate(m, frame, guard)));
      });
    }
    return fork(
      m,
      odds,
      () => executeBlock(m, option.body),
      () => tryCase(index + 1),
    );
  };
  return tryCase(0);
}

function matchPattern(m: Machine, frame: Frame, pattern: Pattern, subject: Value): Odds {
  switch (pattern.kind) {
    case "value":
      return equals(m, subject, evaluate(m, frame, pattern.value));
    case "or":
      return pattern.options.reduce<Odds>(
        (odds, option) => (odds === YES ? YES : either(odds, matchPattern(m, frame, option, subject))),
        NO,
      );
    case "capture": {
      const odds = pattern.pattern ? matchPattern(m, frame, pattern.pattern, subject) : YES;
      if (pattern.name && odds !== NO) storeName(m, frame, pattern.name, subject);
      return odds;
    }
    case "structure":
      perhaps(m, EVEN, () => {
        for (const read of pattern.reads) evaluate(m, frame, read);
      });
      for (const name of pattern.binds) storeName(m, frame, name, UNKNOWN);
      return EVEN;
  }
}
