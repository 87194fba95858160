// Checks unchanged copies of installed packages, and runs the command of every error to see that it is true.
//   node scripts/check/real.mjs --python ENV/bin/python [--keep FOLDER] [--warnings] PACKAGE…
// This runs the packages' code. It exits with 1 if an error is not reproduced.
import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { parseArgs } from "node:util";
import { PORTENT } from "../../bench/measure.mjs";
import { copyPackage } from "./packages.mjs";

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { python: { type: "string" }, keep: { type: "string" }, warnings: { type: "boolean" } },
});
if (!values.python || positionals.length === 0) throw new Error("give --python and at least one package");
const python = path.resolve(values.python);
const scratch = values.keep ?? mkdtempSync(path.join(tmpdir(), "portent-real-"));
const totals = { files: 0, starts: 0, reproduced: 0, "need a package": 0, "NOT reproduced": 0 };
const warnings = {};

/** The same exception must end the traceback, and the finding's line must be in it. */
function verdictOn({ command, exception, file, line, needs }, cwd) {
  const env = { ...process.env, PYTHONPYCACHEPREFIX: path.join(scratch, ".bytecode") };
  const { stdout, stderr } = spawnSync(command, {
    cwd,
    env,
    shell: true,
    encoding: "utf8",
    timeout: 120_000,
    input: "",
  });
  // A test runner goes on past a failure, and reports in its own way.
  if (/ -m (?:pytest|unittest)\b/.test(command) && `${stdout}${stderr}`.includes(exception?.message ?? exception?.type))
    return ["reproduced"];
  const last =
    stderr
      .trimEnd()
      .split("\n")
      .findLast((text) => /^[\w.]+(?::|$)/.test(text)) ?? "";
  const isSyntax = /Syntax|Indentation|Tab/.test(exception.type);
  const isSame = last.includes(
    isSyntax || !exception.message ? exception.type : `${exception.type}: ${exception.message}`,
  );
  if (isSame && stderr.includes(`${path.basename(file)}", line ${line}`)) return ["reproduced"];
  return [
    needs.some((name) => stderr.includes(`No module named '${name}`)) ? "need a package" : "NOT reproduced",
    last,
  ];
}

try {
  for (const name of positionals) {
    const cwd = existsSync(path.join(scratch, name)) ? path.join(scratch, name) : copyPackage(python, name, scratch);
    const began = performance.now();
    const args = [...PORTENT.slice(1), "check", "--json", "--no-cache", "--python", python];
    const done = spawnSync(PORTENT[0], args, { cwd, encoding: "utf8", maxBuffer: 2 ** 28 });
    if (done.status !== 0 && done.status !== 1) throw new Error(`${name}: ${done.stderr}`);
    const { findings, summary } = JSON.parse(done.stdout);
    const seconds = ((performance.now() - began) / 1000).toFixed(1);
    console.log(
      `${name}: ${summary.starts} starts, ${summary.errors} errors, ${summary.warnings} warnings, ${seconds} s`,
    );
    totals.files += summary.files;
    totals.starts += summary.starts;
    for (const finding of findings) {
      const place = `${path.relative(cwd, finding.file)}:${finding.line} ${finding.rule}: ${finding.message}`;
      if (finding.severity === "warning") {
        warnings[finding.rule] = (warnings[finding.rule] ?? 0) + 1;
        if (values.warnings) console.log(`  warning ${place}`);
        continue;
      }
      const [verdict, instead] = verdictOn(finding, cwd);
      totals[verdict]++;
      console.log(
        `  ${verdict} ${place}${instead === undefined ? "" : `\n    ${finding.command}\n    gave: ${instead}`}`,
      );
    }
  }
} finally {
  if (!values.keep) rmSync(scratch, { recursive: true, force: true });
}
console.log({ packages: positionals.length, ...totals, warnings });
process.exitCode = totals["NOT reproduced"] ? 1 : 0;
