/** The analysing thread's side of `Analyst`. */
import { parentPort, workerData } from "node:worker_threads";
import type { Answer, Question, Questions } from "../messages.ts";
import { actionsAt } from "./actions.ts";
import { reportOf } from "./diagnostics.ts";
import { hoverAt } from "./hover.ts";
import { Abandoned, Workspace } from "./workspace.ts";

export function analyse(): void {
  let workspace: Workspace | undefined;
  parentPort?.on("message", ({ id, edits, state, name, args }: Question) => {
    let answer: Answer;
    try {
      workspace ??= new Workspace(state.settings);
      workspace.sync(state);
      const isStale = () => Atomics.load(workerData.edits as Int32Array, 0) !== edits;
      answer = { id, value: Reflect.apply(questionsTo(workspace, isStale)[name], undefined, args) };
    } catch (error) {
      answer = { id, failure: error instanceof Error ? error.message : String(error) };
    }
    parentPort?.postMessage(answer);
  });
}

function questionsTo(workspace: Workspace, isStale: () => boolean): Questions {
  function whenChecked<T>(answer: () => T): T | undefined {
    try {
      workspace.check(isStale);
      return answer();
    } catch (error) {
      if (error instanceof Abandoned) return undefined;
      throw error;
    }
  }

  return {
    diagnose(rescan) {
      if (rescan) workspace.scan();
      return whenChecked(() => reportOf(workspace));
    },
    scan() {
      const started = performance.now();
      return { hasChanged: workspace.scan(), ms: performance.now() - started };
    },
    hover: (uri, position, isMarkdown) => hoverAt(workspace, uri, position, isMarkdown),
    actions: (uri, range) => whenChecked(() => actionsAt(workspace, uri, range)) ?? [],
  };
}
