import { Worker } from "node:worker_threads";
import type { Answer, EditorState, News, Question, Questions } from "./messages.ts";

const STACK_MB = 256;
const START = 'const { workerData } = require("node:worker_threads"); require(workerData.bundle).analyse();';

/**
 * The analysis, on a thread of its own: there it has a deep stack, does not hold up the protocol, and can run out of
 * memory without ending the server.
 */
export class Analyst {
  private worker: Worker | undefined;
  private readonly waiting = new Map<number, (answer: Answer) => void>();
  private readonly edits = new Int32Array(new SharedArrayBuffer(4));
  private lastId = 0;
  onNews: (news: News) => void = () => {};

  /** `bundle` exports `analyse`. */
  constructor(
    private readonly bundle: string,
    private readonly state: () => EditorState,
  ) {}

  /** Lets work on older text be abandoned. */
  noteEdit(): void {
    Atomics.add(this.edits, 0, 1);
  }

  ask<Name extends keyof Questions>(name: Name, ...args: Parameters<Questions[Name]>) {
    const question: Question = {
      id: ++this.lastId,
      edits: Atomics.load(this.edits, 0),
      state: this.state(),
      name,
      args,
    };
    this.worker ??= this.start();
    this.worker.postMessage(question);
    return new Promise<ReturnType<Questions[Name]>>((resolve, reject) => {
      this.waiting.set(question.id, (answer) => {
        if ("failure" in answer) reject(new Error(answer.failure));
        else resolve(answer.value as ReturnType<Questions[Name]>);
      });
    });
  }

  private start(): Worker {
    const workerData = { bundle: this.bundle, edits: this.edits };
    return new Worker(START, { eval: true, workerData, resourceLimits: { stackSizeMb: STACK_MB } })
      .on("message", (message: Answer | News) => ("report" in message ? this.onNews(message) : this.settle(message)))
      .on("error", (error) => {
        this.worker = undefined;
        for (const id of this.waiting.keys()) this.settle({ id, failure: error.message });
      });
  }

  private settle(answer: Answer): void {
    this.waiting.get(answer.id)?.(answer);
    this.waiting.delete(answer.id);
  }
}
