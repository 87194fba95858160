// Builds dist/: the bin, one bundle for each command, and the library with its types.
//   node scripts/build.mjs            everything
//   node scripts/build.mjs explain    only the bin and these commands
import { isAscii } from "node:buffer";
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { chmodSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { licencesOf } from "./package/licences.mjs";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

const only = process.argv.slice(2);
const commands = readdirSync("src/cli/commands")
  .filter((file) => file.endsWith(".ts"))
  .map((file) => path.basename(file, ".ts"));

/** A table's entries become getters, so that V8 neither reads nor caches those that a run does not use. */
const lazyTables = {
  name: "lazy-tables",
  setup({ onLoad }) {
    const lazy = (value) =>
      typeof value === "object"
        ? `{${Object.entries(value).map(([key, inner]) => `get ${JSON.stringify(key)}(){return ${lazy(inner)}}`)}}`
        : JSON.stringify(value);
    onLoad({ filter: /\.generated\.json$/ }, ({ path }) => ({
      contents: `export default ${lazy(JSON.parse(readFileSync(path, "utf8")))}`,
    }));
  },
};

const shared = {
  plugins: [lazyTables],
  bundle: true,
  platform: "node",
  target: "node20",
  logLevel: "warning",
  mainFields: ["module", "main"],
  loader: { ".md": "text", ".txt": "text", ".py": "text" },
  minifySyntax: true,
  minifyWhitespace: true,
  lineLimit: 200,
  metafile: true,
};

/** A folder with a `build.mjs` makes further files of its own, before the bundles that may embed them. */
async function buildParts() {
  for (const folder of readdirSync("scripts")) {
    if (existsSync(`scripts/${folder}/build.mjs`)) await import(`./${folder}/build.mjs`);
  }
}

/** The commands hold every library that the bin and the API do. The graph page has its own. */
function writeLicences(inputs) {
  const page = JSON.parse(readFileSync("dist/graph-page.json", "utf8")).licences;
  writeFileSync("dist/LICENSES.txt", [page, ...licencesOf(".", inputs)].join("\n\n"));
}

async function buildProgram(names) {
  const entryPoints = names.map((name) => `src/cli/commands/${name}.ts`);
  // The bin runs a bundle as a plain script, which has no `import()`.
  const supported = { "dynamic-import": false };
  const made = await build({ ...shared, entryPoints, outdir: "dist", outExtension: { ".js": ".cjs" }, supported });
  writeLicences(Object.keys(made.metafile.inputs));
  for (const file of Object.keys(made.metafile.outputs)) {
    // esbuild escapes all but the text of regular expressions, and the bin reads a bundle as Latin-1.
    if (!isAscii(readFileSync(file))) throw new Error(`${file} is not ASCII: write \\u escapes in regular expressions`);
  }
  const hashOf = (file) => createHash("sha256").update(readFileSync(file)).digest().readUInt32LE();
  const built = commands.filter((name) => existsSync(`dist/${name}.cjs`));
  await build({
    ...shared,
    entryPoints: ["src/cli/bin.ts"],
    outfile: "dist/portent.cjs",
    banner: { js: "#!/usr/bin/env node" },
    define: { BUNDLES: JSON.stringify(Object.fromEntries(built.map((name) => [name, hashOf(`dist/${name}.cjs`)]))) },
  });
  chmodSync("dist/portent.cjs", 0o755);
}

async function buildLibrary() {
  // Bundled CommonJS packages call `require` for Node's own modules.
  const js =
    'import { createRequire as makeRequire } from "node:module"; const require = makeRequire(import.meta.url);';
  await build({ ...shared, entryPoints: ["src/index.ts"], outfile: "dist/index.js", format: "esm", banner: { js } });
  execFileSync(process.execPath, ["node_modules/typescript/bin/tsc", "-p", "tsconfig.types.json"], {
    stdio: "inherit",
  });
}

if (only.length === 0) rmSync("dist", { recursive: true, force: true });
await buildParts();
await buildProgram(only.length ? only : commands);
if (only.length === 0) await buildLibrary();
