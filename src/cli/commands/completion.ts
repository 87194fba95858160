import { UserError } from "../../files/user-error.ts";
import { bashCompletion } from "../completion/bash.ts";
import { fishCompletion } from "../completion/fish.ts";
import { offersOf } from "../completion/model.ts";
import { zshCompletion } from "../completion/zsh.ts";
import { parseFlags } from "../flags.ts";
import { print } from "../output.ts";
import type { Usage } from "../usage.ts";

const SHELLS = new Map([
  ["bash", bashCompletion],
  ["zsh", zshCompletion],
  ["fish", fishCompletion],
]);

export const usage = {
  name: "completion",
  summary: "print the script that lets a shell complete portent's commands and flags",
  operands: "bash|zsh|fish",
  operandChoices: [...SHELLS.keys()],
  flags: {},
  examples: [
    "portent completion bash > ~/.portent.bash",
    "portent completion zsh > ~/.zfunc/_portent",
    "portent completion fish > ~/.config/fish/completions/portent.fish",
  ],
} as const satisfies Usage;

export async function main(args: readonly string[], usages: () => readonly Usage[]): Promise<number> {
  const { operands } = parseFlags(usage, args);
  const script = SHELLS.get(operands.join(" "));
  if (!script) throw new UserError("completion takes the name of one shell: bash, zsh or fish");
  print(script(offersOf(usages())));
  return 0;
}
