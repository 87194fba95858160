import fs from "node:fs";
import os from "node:os";
import path from "node:path";

const root = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "portent-test-")));
process.on("exit", () => fs.rmSync(root, { recursive: true, force: true }));

/** A fresh folder with these files. One that starts with `#!` is executable. */
export function scratch(files: Record<string, string | Uint8Array> = {}, links: Record<string, string> = {}) {
  const folder = fs.mkdtempSync(path.join(root, "t"));
  write(folder, files);
  for (const [name, target] of Object.entries(links)) {
    fs.mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
    fs.symlinkSync(target, path.join(folder, name));
  }
  return folder;
}

export function write(folder: string, files: Record<string, string | Uint8Array>) {
  for (const [name, data] of Object.entries(files)) {
    const file = path.join(folder, name);
    fs.mkdirSync(path.dirname(file), { recursive: true });
    fs.writeFileSync(file, data, { mode: typeof data === "string" && data.startsWith("#!") ? 0o755 : 0o644 });
  }
}
