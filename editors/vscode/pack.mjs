// Packs the extension, with portent inside it, into portent-VERSION.vsix in the working folder. `npm run build` first.
import { execSync } from "node:child_process";
import { appendFileSync, cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { licencesOf } from "../../scripts/package/licences.mjs";

const here = fileURLToPath(new URL(".", import.meta.url));
const root = path.join(here, "../..");
const manifestIn = (folder) => JSON.parse(readFileSync(path.join(folder, "package.json"), "utf8"));
const { version } = manifestIn(root);
const { devDependencies, ...manifest } = manifestIn(here);
const stage = mkdtempSync(path.join(tmpdir(), "portent-vsix-"));

// The extension's tools are many, so they are kept out of the project's own install.
execSync("npm ci --include=dev --ignore-scripts --no-audit --no-fund", { cwd: here, stdio: "inherit" });
execSync("npx tsc -p editors/vscode", { cwd: root, stdio: "inherit" });

const filter = (file) => !/[\\/](?:__pycache__|types|index\.js)$/.test(file);
for (const name of ["dist", "python/portent", "LICENSE"]) {
  cpSync(path.join(root, name), path.join(stage, name), { recursive: true, filter });
}
cpSync(path.join(here, "README.md"), path.join(stage, "README.md"));
const files = ["dist", "python", "LICENSE", manifest.main];
writeFileSync(path.join(stage, "package.json"), JSON.stringify({ ...manifest, version, files }));

const { metafile } = await build({
  absWorkingDir: here,
  entryPoints: ["extension.ts"],
  outfile: path.join(stage, manifest.main),
  external: ["vscode"],
  platform: "node",
  target: "node20",
  bundle: true,
  minify: true,
  metafile: true,
});
const licences = licencesOf(here, Object.keys(metafile.inputs));
appendFileSync(path.join(stage, "dist/LICENSES.txt"), ["", ...licences].join("\n\n"));

const { createVSIX } = await import("@vscode/vsce");
const packagePath = path.resolve(`portent-${version}.vsix`);
await createVSIX({ cwd: stage, packagePath, dependencies: false, allowMissingRepository: true });
rmSync(stage, { recursive: true });
