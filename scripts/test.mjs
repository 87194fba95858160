// Runs every test, and ends with the totals. `node scripts/test.mjs node cases python` picks among the parts.
import { spawn } from "node:child_process";
import { readdirSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { toolsPython } from "./python-tools.mjs";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

const last = (text, pattern) => Number([...text.matchAll(pattern)].at(-1)?.[1] ?? 0);

const PARTS = {
  node: {
    argv() {
      const files = readdirSync("test", { recursive: true }).filter((file) => /\.test\.tsx?$/.test(file));
      const flags = ["--import", "tsx", "--test", "--test-concurrency=2", "--test-reporter=spec"];
      return [process.execPath, ...flags, ...files.sort().map((file) => `test/${file}`)];
    },
    count: (text) => [last(text, /ℹ pass (\d+)/g), last(text, /ℹ fail (\d+)/g), last(text, /ℹ skipped (\d+)/g)],
  },
  cases: {
    argv: () => [toolsPython(), "scripts/conform", "cases", "--spread"],
    count(text) {
      const passed = last(text, /, all (\d+)\//g);
      return [passed, last(text, /, all \d+\/(\d+)/g) - passed, 0];
    },
  },
  python: {
    argv: () => [toolsPython(), "-m", "pytest", "-q"],
    count: (text) => [last(text, /(\d+) passed/g), last(text, /(\d+) failed/g), last(text, /(\d+) skipped/g)],
  },
};

/** Shows the command's output as it comes, and gives it with the exit code. */
function run([program, ...args]) {
  const child = spawn(program, args, { stdio: ["ignore", "pipe", "inherit"] });
  let text = "";
  child.stdout.setEncoding("utf8").on("data", (chunk) => {
    text += chunk;
    process.stdout.write(chunk);
  });
  return new Promise((resolve, reject) => child.on("error", reject).on("close", (code) => resolve({ text, code })));
}

const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PARTS);
if (!names.every((name) => Object.hasOwn(PARTS, name))) {
  console.error(`the parts are: ${Object.keys(PARTS).join(", ")}`);
  process.exit(2);
}

const total = { passed: 0, failed: 0, skipped: 0 };
for (const name of names) {
  console.log(`\n== ${name} ==`);
  const { text, code } = await run(PARTS[name].argv());
  const [passed, failed, skipped] = PARTS[name].count(text);
  total.passed += passed;
  // A part that broke down, or that ran nothing, has failed whatever it counted.
  total.failed += Math.max(failed, code !== 0 || passed === 0 ? 1 : 0);
  total.skipped += skipped;
}
console.log(`\n${total.passed} passed, ${total.failed} failed${total.skipped ? `, ${total.skipped} skipped` : ""}`);
process.exitCode = total.failed ? 1 : 0;
