// An editor, as far as the tests and the benchmark need one: the protocol's own client library, over real pipes.
import { spawn } from "node:child_process";
import { EventEmitter, once } from "node:events";
import { readFileSync } from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { createProtocolConnection } from "vscode-languageserver-protocol/node";
import { TextDocument } from "vscode-languageserver-textdocument";
import { BIN } from "../support/portent.ts";

const CAPABILITIES = {
  textDocument: { hover: { contentFormat: ["markdown"] } },
  workspace: {
    workspaceFolders: true,
    workspaceEdit: { documentChanges: true, resourceOperations: ["create", "rename"] },
  },
};

export class Editor {
  /** The latest `publishDiagnostics` of each URI. */
  published = new Map();
  /** How many there have been in all. */
  count = 0;
  messages = [];
  documents = new Map();
  events = new EventEmitter();

  static async start(root, { args = [], node = [], env = {}, ...params } = {}) {
    const editor = new Editor(root, [...node, BIN, "lsp", "--stdio", ...args], env);
    editor.server = await editor.ask("initialize", {
      processId: process.pid,
      rootUri: editor.uri(""),
      capabilities: CAPABILITIES,
      initializationOptions: { delay: 0 },
      ...params,
    });
    await editor.tell("initialized", {});
    return editor;
  }

  constructor(root, args, env) {
    this.root = root;
    this.process = spawn(process.execPath, args, {
      stdio: ["pipe", "pipe", "inherit"],
      env: { ...process.env, ...env },
    });
    this.exited = once(this.process, "exit");
    this.connection = createProtocolConnection(this.process.stdout, this.process.stdin);
    this.connection.onNotification("textDocument/publishDiagnostics", (params) => {
      this.published.set(params.uri, params);
      this.count++;
      this.events.emit("news");
    });
    this.connection.onNotification("window/showMessage", ({ message }) => {
      this.messages.push(message);
      this.events.emit("news");
    });
    this.connection.listen();
  }

  uri = (name) => pathToFileURL(path.resolve(this.root, name)).href;
  ask = (method, params) => this.connection.sendRequest(method, params);
  tell = (method, params) => this.connection.sendNotification(method, params);
  about = (method, name, params) =>
    this.ask(`textDocument/${method}`, { textDocument: { uri: this.uri(name) }, ...params });
  diagnostics = (name) => this.published.get(this.uri(name))?.diagnostics ?? [];
  rules = (name) => this.diagnostics(name).map(({ code }) => code);
  text = (name, range) => this.documents.get(name).getText(range);

  /** Opening and editing settle once that version's diagnostics are in. */
  async open(name, text = readFileSync(path.resolve(this.root, name), "utf8")) {
    const uri = this.uri(name);
    this.published.delete(uri);
    this.documents.set(name, TextDocument.create(uri, "python", 1, text));
    await this.tell("textDocument/didOpen", { textDocument: { uri, languageId: "python", version: 1, text } });
    await this.checked(name);
  }

  /** Replaces the first `old` with `text`, as a change to a range. */
  replace(name, old, text) {
    const document = this.documents.get(name);
    const start = document.getText().indexOf(old);
    if (start < 0) throw new Error(`${name} holds no ${old}`);
    const range = { start: document.positionAt(start), end: document.positionAt(start + old.length) };
    return this.change(name, { range, text });
  }

  async change(name, change) {
    const document = this.documents.get(name);
    TextDocument.update(document, [change], document.version + 1);
    const textDocument = { uri: document.uri, version: document.version };
    await this.tell("textDocument/didChange", { textDocument, contentChanges: [change] });
    await this.checked(name);
  }

  close(name) {
    this.documents.delete(name);
    return this.tell("textDocument/didClose", { textDocument: { uri: this.uri(name) } });
  }

  async checked(name) {
    await this.until(() => this.published.get(this.uri(name))?.version === this.documents.get(name).version);
    // The other files' diagnostics go out in the same turn, so any answer comes after them.
    await this.ask("textDocument/hover", { textDocument: { uri: "untitled:1" }, position: { line: 0, character: 0 } });
  }

  async until(isMet) {
    const signal = AbortSignal.timeout(120_000);
    while (!isMet()) await once(this.events, "news", { signal });
  }

  /** Gives the server's exit code. */
  async stop() {
    if (this.process.exitCode === null) await this.ask("shutdown").then(() => this.tell("exit"));
    const [code] = await this.exited;
    this.connection.dispose();
    return code;
  }
}
