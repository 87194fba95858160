import { statSync } from "node:fs";

/** Changes with the running bundle, so that no build reads what another has cached. */
export function buildStamp(): string {
  const { size, mtimeMs } = statSync(__filename);
  return JSON.stringify([__filename, size, mtimeMs]);
}
