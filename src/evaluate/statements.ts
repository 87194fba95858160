import type { Expression, If, Statement } from "../syntax/tree.ts";
import { assign, executeAnnotated, executeAugmented, remove } from "./assignments.ts";
import { BREAK, CONTINUE, type Flow, fork, GO_ON, goesOn, LEAVES, RETURN } from "./branches.ts";
import { defineClass } from "./class-definitions.ts";
import { evaluate } from "./expressions.ts";
import type { Frame } from "./frames.ts";
import { defineFunction, noteResult } from "./functions.ts";
import { executeImport, executeImportFrom } from "./import-statements.ts";
import { executeFor, executeWhile } from "./loops.ts";
import type { Machine } from "./machine.ts";
import { executeMatch } from "./match.ts";
import { storeName } from "./names.ts";
import { EVEN, NO, type Odds, YES } from "./odds.ts";
import { executeAssert, executeRaise } from "./raise.ts";
import { truth } from "./truth.ts";
import { executeTry } from "./try.ts";
import { SOME_OBJECT } from "./values.ts";
import { executeWith } from "./with.ts";

/** Runs the statements in the current frame. After one that may leave, the rest only may run. */
export function executeBlock(m: Machine, block: readonly Statement[], from = 0): Flow {
  const frame = m.frame as Frame;
  for (let index = from; index < block.length; index++) {
    const flow = execute(m, frame, block[index] as Statement);
    if (flow === GO_ON) continue;
    return goesOn(flow) === NO || index + 1 === block.length ? flow : executeRest(m, block, index + 1, flow);
  }
  return GO_ON;
}

function executeRest(m: Machine, block: readonly Statement[], from: number, flow: Flow): Flow {
  return fork(m, goesOn(flow), () => executeBlock(m, block, from), undefined, flow & LEAVES);
}

function executeBothArms(m: Machine, { body, orElse }: If, odds: Odds): Flow {
  const otherwise = orElse.length > 0 ? () => (odds === EVEN ? executeElse : executeBlock)(m, orElse) : undefined;
  return fork(m, odds, () => executeBlock(m, body), otherwise);
}

/** Of two arms on even odds one runs for sure. The first is more often the special case, so the order follows this one. */
function executeElse(m: Machine, block: readonly Statement[]): Flow {
  const { activation } = m;
  const { presumedTosses } = activation;
  if (m.tosses - 1 === presumedTosses && !m.frame?.callee) activation.presumedTosses = m.tosses;
  try {
    return executeBlock(m, block);
  } finally {
    activation.presumedTosses = presumedTosses;
  }
}

function execute(m: Machine, frame: Frame, node: Statement): Flow {
  m.takeStep();
  frame.at = node;
  switch (node.kind) {
    case "def":
      defineFunction(m, frame, node);
      break;
    case "assign": {
      const value = evaluate(m, frame, node.value);
      frame.at = node;
      const { targets } = node;
      for (let index = 0; index < targets.length; index++) assign(m, frame, targets[index] as Expression, value);
      break;
    }
    case "expression":
      evaluate(m, frame, node.value);
      break;
    case "if": {
      const odds = truth(m, evaluate(m, frame, node.test));
      if (odds === YES || odds === NO) return executeBlock(m, odds === YES ? node.body : node.orElse);
      return executeBothArms(m, node, odds);
    }
    case "return":
      noteResult(frame, node.value ? evaluate(m, frame, node.value) : null, m.odds);
      return RETURN;
    case "from":
      executeImportFrom(m, frame, node);
      break;
    case "import":
      executeImport(m, frame, node);
      break;
    case "class":
      defineClass(m, frame, node);
      break;
    case "for":
      return executeFor(m, frame, node);
    case "while":
      return executeWhile(m, frame, node);
    case "try":
      return executeTry(m, frame, node);
    case "with":
      return executeWith(m, frame, node);
    case "match":
      return executeMatch(m, frame, node);
    case "annotated":
      executeAnnotated(m, frame, node);
      break;
    case "augmented":
      executeAugmented(m, frame, node);
      break;
    case "raise":
      return executeRaise(m, frame, node);
    case "assert":
      executeAssert(m, frame, node);
      break;
    case "delete":
      for (const target of node.targets) remove(m, frame, target);
      break;
    case "type-alias":
      storeName(m, frame, node.name.id, SOME_OBJECT);
      break;
    case "global":
      if (frame.scope?.kind === "class") frame.scope.globals = new Set([...(frame.scope.globals ?? []), ...node.names]);
      break;
    case "break":
      return BREAK;
    case "continue":
      return CONTINUE;
  }
  return GO_ON;
}
