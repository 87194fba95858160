import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { REPOSITORY } from "./portent.ts";
import { project } from "./project.ts";

/** The text of a case file. Each command may end with `# rule` or `# clean`. */
export function caseText(commands, files) {
  const bodies = Object.entries(files).map(
    ([name, text]) => `-- ${name} --\n${text}${text.endsWith("\n") ? "" : "\n"}`,
  );
  return `${commands.map((command) => `$ ${command}\n`).join("")}${bodies.join("")}`;
}

/** Has real CPython judge `{name: case text}`, and gives conform's closing line. A failing case is shown whole. */
export function assertConforms(cases, flags = []) {
  const folder = project(Object.fromEntries(Object.entries(cases).map(([name, text]) => [`${name}.txt`, text])));
  const argv = ["scripts/conform", "cases", folder, ...flags];
  const { status, stdout, stderr } = spawnSync("python3", argv, { cwd: REPOSITORY, encoding: "utf8" });
  const failing = Object.keys(cases).find((name) => stdout.startsWith(`${name} [`));
  assert.equal(status, 0, `${stdout}${stderr}\n${cases[failing] ?? ""}`);
  return stdout.trim();
}
