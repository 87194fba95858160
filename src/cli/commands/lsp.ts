import path from "node:path";
import { version } from "../../../package.json";
import { serve } from "../../lsp/server.ts";
import { parseFlags } from "../flags.ts";
import { PYTHON_FLAGS, type Usage } from "../usage.ts";

export { analyse } from "../../lsp/analysis/thread.ts";

export const usage = {
  name: "lsp",
  summary: "serve an editor: findings as you type, fixes, hovers and run lenses",
  operands: "",
  flags: { ...PYTHON_FLAGS, stdio: { help: "speak on standard input and output, as it does anyway" } },
  details:
    "An editor starts this, and speaks the Language Server Protocol to it.\n" +
    "None of your code runs until you click a lens.",
} as const satisfies Usage;

export async function main(args: readonly string[]): Promise<number> {
  const { flags } = parseFlags(usage, args);
  serve({
    version,
    bundle: __filename,
    portent: [process.execPath, path.join(__dirname, "portent.cjs")],
    python: flags.python,
    pythonVersion: flags["python-version"],
  });
  return 0;
}
