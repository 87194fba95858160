// Runs every linter and type checker, and fails if any does.
import { spawnSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { toolsPython } from "./python-tools.mjs";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

const python = toolsPython();
// Each folder of scripts imports its own files by their bare names, so mypy takes them one at a time.
const folders = readdirSync("scripts", { withFileTypes: true }).filter((entry) => entry.isDirectory());
const scriptGroups = [...folders.map(({ name }) => `scripts/${name}`), "scripts/conform/observer"]
  .map((folder) => readdirSync(folder).flatMap((file) => (file.endsWith(".py") ? [`${folder}/${file}`] : [])))
  .filter((files) => files.length);

const checks = [
  ["npx", "biome", "check", "--error-on-warnings", "."],
  ["npm", "run", "--silent", "typecheck"],
  [python, "-m", "ruff", "check", "."],
  [python, "-m", "ruff", "format", "--check", "."],
  [python, "-m", "mypy"],
  ...scriptGroups.map((files) => [python, "-m", "mypy", ...files]),
];
const failed = checks.filter(([program, ...args]) => spawnSync(program, args, { stdio: "inherit" }).status !== 0);
for (const [, ...args] of failed) console.error(`failed: ${args.join(" ")}`);
process.exitCode = failed.length ? 1 : 0;
