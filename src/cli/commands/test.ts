import { LAUNCH_FLAGS, launchOrHelp } from "../launching.ts";
import type { Usage } from "../usage.ts";

export const usage: Usage = {
  name: "test",
  summary: "run the test at a line of a file, under pytest or unittest",
  operands: "FILE[:LINE] [RUNNER ARGS…]",
  takesCommand: true,
  flags: {
    id: { help: "print the test's id, and run nothing" },
    json: { help: "print each test's outcome as JSON, and the runner's own output on stderr" },
    runner: { choices: ["pytest", "unittest"], help: "in place of the one that the project uses" },
    ...LAUNCH_FLAGS,
  },
  details: "These flags may also follow FILE. Other words there, and all after `--`, go to the runner.",
  examples: ["portent test tests/test_cart.py:42", "portent test tests/test_cart.py:42 --json -x"],
};

export async function main(args: readonly string[]): Promise<number> {
  return launchOrHelp(usage, args);
}
