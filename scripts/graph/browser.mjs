// Starts the system's Chromium, for the page's tests, its benchmark and its screenshot.
import { existsSync } from "node:fs";
import path from "node:path";
import { chromium } from "playwright-core";

const NAMES = process.env.CHROMIUM ? [process.env.CHROMIUM] : ["chromium", "chromium-browser", "google-chrome"];

/** From `$CHROMIUM` or `PATH`. Undefined if there is none. */
export const CHROMIUM = NAMES.flatMap((name) =>
  (process.env.PATH ?? "").split(path.delimiter).map((folder) => path.resolve(folder, name)),
).find(existsSync);

export function startBrowser() {
  if (!CHROMIUM) throw new Error("Chromium was not found: put it on PATH, or name it in $CHROMIUM");
  return chromium.launch({ executablePath: CHROMIUM, args: ["--disable-gpu", "--disable-quic"] });
}
