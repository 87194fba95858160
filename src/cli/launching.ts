import { launch } from "../run/launch.ts";
import { helpOf } from "./help.ts";
import { print } from "./output.ts";
import type { Usage } from "./usage.ts";

export const LAUNCH_FLAGS = {
  root: { value: "FOLDER", help: "the folder that module names start from" },
  python: { value: "PATH", help: "the interpreter or environment; its flags (-O, -u, -X dev, …) may be given too" },
} as const;

export const PATH_SYNTAX_FLAG = {
  "path-syntax": { help: "allow `import ./lib/tools.py as tools` in the project's files" },
} as const;

/** The Python side reads the words, so that `python -m portent` takes the very same. */
export async function launchOrHelp(usage: Usage, args: readonly string[]): Promise<number> {
  if (args[0] !== "--help" && args[0] !== "-h") return launch(__dirname, usage, args);
  print(helpOf(usage));
  return 0;
}
