// npm runs this before it packs, and to build a package that it installs from a git URL or a folder.
import { execFileSync } from "node:child_process";
import { existsSync, lstatSync, mkdirSync, realpathSync, unlinkSync } from "node:fs";
import path from "node:path";

const { npm_execpath, npm_config_global_prefix, _PACOTE_NO_PREPARE_ } = process.env;

/**
 * For `npm install -g GIT-URL`, npm runs `npm install` in a temporary clone to get the build tools. That one inherits
 * `-g`, so it links the clone into the global folder, and the package would be unpacked through the link and lost.
 */
function undoLinkToClone() {
  const installed = path.join(
    npm_config_global_prefix,
    process.platform === "win32" ? "" : "lib",
    "node_modules/portent",
  );
  const isLink = lstatSync(installed, { throwIfNoEntry: false })?.isSymbolicLink();
  if (!isLink || !existsSync(installed) || realpathSync(installed) !== realpathSync(".")) return;
  unlinkSync(installed);
  mkdirSync(installed);
}

function installTools() {
  const here = ["--global=false", "--location=project", "--prefix=.", "--dry-run=false"];
  const args = [npm_execpath, "ci", ...here, "--include=dev", "--ignore-scripts", "--no-audit", "--no-fund"];
  execFileSync(process.execPath, args, { stdio: ["ignore", 2, 2] });
}

const isClone = /[\\/]_cacache[\\/]tmp[\\/]git-clone/.test(process.cwd());
if (!existsSync("node_modules/esbuild")) installTools();
// npm prepares a clone twice: in that inner `npm install`, which it marks with this variable, and again to pack it.
if (isClone && !_PACOTE_NO_PREPARE_ && npm_config_global_prefix) undoLinkToClone();
if (!isClone || !existsSync("dist")) await import("../build.mjs");
