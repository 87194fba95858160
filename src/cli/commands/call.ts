import { LAUNCH_FLAGS, launchOrHelp, PATH_SYNTAX_FLAG } from "../launching.ts";
import type { Usage } from "../usage.ts";

export const usage: Usage = {
  name: "call",
  summary: "call a function, a class or a method in a module, and print the result",
  operands: "MODULE|FILE [NAME [ARGS…]]",
  takesCommand: true,
  flags: {
    json: { help: "print the result as JSON, and the program's own output on stderr" },
    ...LAUNCH_FLAGS,
    ...PATH_SYNTAX_FLAG,
  },
  details:
    "Give arguments by position or as --name VALUE. A lone `-` goes on with the result.\n" +
    "`portent call MODULE [NAME] --help` shows what can be called.",
  examples: [
    "portent call textwrap shorten 'a long line of text' --width 12",
    "portent call shop/cart.py Cart - total",
  ],
};

export async function main(args: readonly string[]): Promise<number> {
  return launchOrHelp(usage, args);
}
