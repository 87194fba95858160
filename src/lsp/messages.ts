/** What passes between the thread that speaks the protocol and the thread that analyses. All of it is plain data. */
import type { CodeAction, Diagnostic, Hover, Position, Range } from "vscode-languageserver";

export interface Settings {
  readonly python?: string | undefined;
  readonly pythonVersion?: string | undefined;
}

export interface OpenDocument {
  readonly uri: string;
  readonly version: number;
  readonly text: string;
}

/** Each question carries the whole of it, so that a new thread can take over from one that died. */
export interface EditorState {
  readonly settings: Settings;
  readonly folders: readonly string[];
  readonly documents: readonly OpenDocument[];
}

export interface Report {
  /** A `whole` one clears the files that it leaves out. A `preview` is of the edited files, ahead of a long check. */
  readonly kind: "whole" | "preview";
  /** By URI. */
  readonly diagnostics: ReadonlyMap<string, Diagnostic[]>;
  /** Why a project could not be checked. */
  readonly problems: readonly string[];
}

export interface Questions {
  /** Gives `News`, unless a newer edit makes that pointless. With `rescan` the disk is looked at again first. */
  diagnose(rescan: boolean): void;
  /** Whether anything that was read from the disk has changed, and how long it took to tell. */
  scan(): { readonly hasChanged: boolean; readonly ms: number };
  hover(uri: string, position: Position, isMarkdown: boolean): Hover | undefined;
  actions(uri: string, range: Range): CodeAction[];
}

export interface Question {
  readonly id: number;
  /** How many edits there had been when it was asked. */
  readonly edits: number;
  readonly state: EditorState;
  readonly name: keyof Questions;
  readonly args: readonly unknown[];
}

export type Answer = { readonly id: number } & ({ readonly value: unknown } | { readonly failure: string });

export interface News {
  readonly report: Report;
  /** Of the documents as they were checked, by URI. */
  readonly versions: ReadonlyMap<string, number>;
}
