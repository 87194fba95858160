/** The entry of `dist/portent.cjs`. Each command is a bundle of its own beside it, so none pays for the others. */
import path from "node:path";
import { loadBundle } from "./bundles.ts";
import { main, reportFailure } from "./main.ts";
import { runOnLargeStack } from "./stack.ts";

/** From the build: each file in `commands/`, with the hash of its bundle. */
declare const BUNDLES: Readonly<Record<string, number>>;

process.on("uncaughtException", (error: NodeJS.ErrnoException) => {
  process.exit(error?.code === "EPIPE" ? process.exitCode : reportFailure(error));
});

const load = (name: string) => loadBundle(path.join(__dirname, `${name}.cjs`), BUNDLES[name] ?? 0);
const retryOnLargeStack = (args: readonly string[]) => runOnLargeStack(__filename, args);

main(process.argv.slice(2), { names: Object.keys(BUNDLES), load, retryOnLargeStack }).then((code) => {
  process.exitCode = code;
});
