/** Starts `portent lsp`, and runs what its lenses name in a terminal. All else is the server's. */
import path from "node:path";
import * as vscode from "vscode";
import { LanguageClient } from "vscode-languageclient/node";

interface Program {
  readonly command: string;
  readonly args: readonly string[];
  readonly env: Record<string, string>;
}

let client: LanguageClient | undefined;

const setting = (name: string) => vscode.workspace.getConfiguration("portent").get<string>(name) || undefined;

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  let queue = Promise.resolve();
  const restart = () => {
    // The client shows its own failures.
    queue = queue.then(() => start(programOf(context))).catch(() => {});
    return queue;
  };
  context.subscriptions.push(
    vscode.commands.registerCommand("portent.restart", restart),
    vscode.workspace.onDidChangeConfiguration((event) => event.affectsConfiguration("portent") && restart()),
  );
  await restart();
}

export async function deactivate(): Promise<void> {
  if (client?.isRunning()) await client.dispose();
}

/** The editor's own executable serves as Node. */
function programOf(context: vscode.ExtensionContext): Program {
  const command = setting("path");
  if (command) return { command, args: [], env: {} };
  const args = [context.asAbsolutePath("dist/portent.cjs")];
  return { command: process.execPath, args, env: { ELECTRON_RUN_AS_NODE: "1" } };
}

async function start(program: Program): Promise<void> {
  await deactivate();
  const { command, args, env } = program;
  client = new LanguageClient(
    "portent",
    { command, args: [...args, "lsp"], options: { env: { ...process.env, ...env } } },
    {
      documentSelector: [{ scheme: "file", language: "python" }],
      initializationOptions: { python: setting("python"), pythonVersion: setting("pythonVersion") },
      middleware: { executeCommand: (name, [uri, line]) => runLens(program, name, vscode.Uri.parse(uri), line) },
    },
  );
  await client.start();
}

/** As a task without a shell, so that a file's name is never read as a command. */
async function runLens({ command, args, env }: Program, name: string, uri: vscode.Uri, line: number): Promise<void> {
  await vscode.workspace.saveAll();
  const folder = vscode.workspace.getWorkspaceFolder(uri);
  const python = setting("python");
  const [verb, target] = name === "portent.test" ? ["test", `${uri.fsPath}:${line}`] : ["run", uri.fsPath];
  // A task expands `${…}` in its words.
  if (target.includes("${")) return void vscode.window.showErrorMessage("portent: a task cannot take this file's name");
  const words = [...args, verb, ...(python ? ["--python", python] : []), target];
  const cwd = folder?.uri.fsPath ?? path.dirname(uri.fsPath);
  const execution = new vscode.ProcessExecution(command, words, { cwd, env });
  const title = `${verb} ${path.basename(target)}`;
  const task = new vscode.Task({ type: "process" }, folder ?? vscode.TaskScope.Workspace, title, "portent", execution);
  task.presentationOptions = { clear: true, echo: false };
  await vscode.tasks.executeTask(task);
}
