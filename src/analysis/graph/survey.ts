import type { Trace } from "../../evaluate/trace.ts";
import type { Sources } from "../../importer/sources.ts";
import type { StartUp } from "../../python/interpreter.ts";
import type { Node } from "./nodes.ts";

/** A command that can be simulated. */
export interface Way {
  /** As the user would type it. */
  readonly command: string;
  simulate(): Trace;
}

/** What a graph is made from: a project, or one command. */
export interface Survey {
  readonly title: string;
  /** The folder from which files are named. */
  readonly root: string;
  readonly sources: Sources;
  readonly startUp: StartUp;
  /** The modules that are drawn whether or not anything imports them. */
  readonly seeds: readonly Node[];
  /** Project modules that keep these ids if an import leads to them. */
  readonly others: readonly Node[];
  /** The commands that people run, the likeliest first. */
  readonly programs: readonly Way[];
  /** The way that makes this module the first import. Undefined if it cannot be imported by name. */
  importOf(node: Node): Way | undefined;
}
