import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";

export const REPOSITORY = fileURLToPath(new URL("../..", import.meta.url));
export const BIN = `${REPOSITORY}dist/portent.cjs`;

/** Runs the built CLI: `npm run build` first. Gives `{status, stdout, stderr}`. */
export function portent(args, { env = {}, ...options } = {}) {
  const { NO_COLOR, FORCE_COLOR, ...inherited } = process.env;
  const settings = { encoding: "utf8", timeout: 60_000, maxBuffer: 2 ** 28, ...options };
  const done = spawnSync(process.execPath, [BIN, ...args], { ...settings, env: { ...inherited, ...env } });
  if (done.error) throw done.error;
  return done;
}
