/** The analysing thread's side of `Analyst`. */
import { type MessagePort, parentPort, receiveMessageOnPort, workerData } from "node:worker_threads";
import type { Answer, News, Question, Questions, Report } from "../messages.ts";
import { actionsAt } from "./actions.ts";
import { previewOf, reportOf } from "./diagnostics.ts";
import { hoverAt } from "./hover.ts";
import { Abandoned } from "./open-project.ts";
import { Workspace } from "./workspace.ts";

export function analyse(): void {
  if (!parentPort) throw new Error("the analysis needs a thread of its own");
  const thread = new Thread(parentPort, workerData.edits);
  parentPort.on("message", (question: Question) => thread.take(question));
}

class Thread {
  private workspace: Workspace | undefined;
  private readonly queue: Question[] = [];

  constructor(
    private readonly port: MessagePort,
    private readonly edits: Int32Array,
  ) {}

  take(question: Question): void {
    for (let next: Question | undefined = question; next; next = this.queue.shift()) {
      const asked = next;
      this.answer(asked, (workspace) => workspace.sync(asked.state));
    }
  }

  private answer(question: Question, prepare?: (workspace: Workspace) => void): void {
    const { id, name, args, state } = question;
    let answer: Answer;
    try {
      this.workspace ??= new Workspace(state.settings);
      prepare?.(this.workspace);
      answer = { id, value: Reflect.apply(this.questions(this.workspace, question)[name], undefined, args) };
    } catch (error) {
      answer = { id, failure: error instanceof Error ? error.message : String(error) };
    }
    this.port.postMessage(answer);
  }

  /** In the middle of a check: answers the hovers on the text that is being checked, and says if there is newer text. */
  private attend({ edits }: Question): boolean {
    for (let got = receiveMessageOnPort(this.port); got; got = receiveMessageOnPort(this.port)) {
      const question: Question = got.message;
      if (question.name === "hover" && question.edits === edits) this.answer(question);
      else this.queue.push(question);
    }
    return Atomics.load(this.edits, 0) !== edits;
  }

  private questions(workspace: Workspace, question: Question): Questions {
    const tell = (report: Report) => {
      const versions = new Map(question.state.documents.map(({ uri, version }) => [uri, version]));
      this.port.postMessage({ report, versions } satisfies News);
    };
    const isStale = () => this.attend(question);
    const onProgress = () => {
      if (isStale()) throw new Abandoned();
    };
    function whenChecked<T>(work: () => T): T | undefined {
      try {
        workspace.check({ isStale, onPreview: (check, edited) => tell(previewOf(workspace, check, edited)) });
        return work();
      } catch (error) {
        if (error instanceof Abandoned) return undefined;
        throw error;
      }
    }
    return {
      diagnose(rescan) {
        if (rescan) workspace.scan();
        whenChecked(() => tell(reportOf(workspace)));
      },
      scan() {
        const started = performance.now();
        return { hasChanged: workspace.scan(), ms: performance.now() - started };
      },
      hover: (uri, position, isMarkdown) => hoverAt(workspace, uri, position, isMarkdown),
      actions: (uri, range) => whenChecked(() => actionsAt(workspace, uri, range, onProgress)) ?? [],
    };
  }
}
