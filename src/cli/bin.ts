/** The entry of `dist/portent.cjs`. Each command is a bundle of its own beside it, so none pays for the others. */
import path from "node:path";
import { main, reportFailure } from "./main.ts";

/** The build lists the files in `commands/`. */
declare const COMMAND_NAMES: readonly string[];

process.on("uncaughtException", (error: NodeJS.ErrnoException) => {
  process.exit(error?.code === "EPIPE" ? process.exitCode : reportFailure(error));
});

const load = (name: string) => require(path.join(__dirname, `${name}.cjs`));

main(process.argv.slice(2), { names: COMMAND_NAMES, load }).then((code) => {
  process.exitCode = code;
});
