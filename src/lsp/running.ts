import { type ChildProcess, spawn } from "node:child_process";
import path from "node:path";
import { type Connection, MessageType, ShowMessageNotification } from "vscode-languageserver";
import { diskTree } from "../files/disk.ts";
import { visible } from "../report/terminal.ts";
import { decodeSource } from "../syntax/decode.ts";
import { withoutBom } from "./parsing.ts";

const KEPT_CHARACTERS = 100_000;
const SHOWN_LINES = 12;

/** Runs what a lens names, for editors that leave that to the server. Nothing else in the server runs user code. */
export class Runner {
  private running: ChildProcess | undefined;

  /** `portent` is the program and its first arguments. */
  constructor(
    private readonly connection: Connection,
    private readonly portent: readonly [string, ...string[]],
  ) {
    process.on("exit", () => this.running?.kill());
  }

  /** Ends the run before it, if that still goes on. Tells the user how this one ends. `text` is the editor's. */
  start(words: readonly string[], cwd: string, file: string, text: string): void {
    const warning = isSaved(file, text) ? undefined : "The file has unsaved changes, which did not run.";
    this.running?.kill();
    const [program, ...first] = this.portent;
    const child = spawn(program, [...first, ...words], { cwd, stdio: ["ignore", "pipe", "pipe"] });
    this.running = child;
    let output = "";
    const keep = (chunk: string) => {
      output = (output + chunk).slice(-KEPT_CHARACTERS);
    };
    for (const stream of [child.stdout, child.stderr]) stream.setEncoding("utf8").on("data", keep);
    child.on("error", (error) => keep(error.message));
    child.on("close", (code, signal) => {
      if (child.killed) return;
      const lines = output.trimEnd().split(/\r?\n/).map(visible);
      const ending = signal ? `was ended by ${signal}` : `exited with ${code}`;
      const headline = visible(`portent ${words[0]} ${path.basename(words.at(-1) ?? "")} ${ending}`);
      this.connection.console.log([headline, ...lines].join("\n"));
      // `window.showErrorMessage` would send a request, which some editors turn into a prompt.
      this.connection.sendNotification(ShowMessageNotification.type, {
        type: code === 0 ? MessageType.Info : MessageType.Error,
        message: [headline, ...(warning ? [warning] : []), ...lines.slice(-SHOWN_LINES)].join("\n").trimEnd(),
      });
    });
  }
}

function isSaved(file: string, text: string): boolean {
  const content = diskTree().read(file);
  const saved = content.kind === "bytes" ? decodeSource(content.bytes) : undefined;
  const plain = (some: string) => withoutBom(some).replace(/\r\n?/g, "\n").trimEnd();
  return saved?.kind === "decoded" && plain(saved.text) === plain(text);
}
