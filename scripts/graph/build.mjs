// Bundles the browser's side of `portent graph` into dist/graph-page.json, which only that command reads.
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

const root = fileURLToPath(new URL("../..", import.meta.url));

const { outputFiles, metafile } = await build({
  absWorkingDir: root,
  entryPoints: ["src/graph/page/main.tsx", "src/graph/page/styles/page.css"],
  outdir: "page",
  bundle: true,
  minify: true,
  target: ["chrome123", "firefox120", "safari17.5"],
  legalComments: "none",
  metafile: true,
  write: false,
  logLevel: "warning",
});

const output = (suffix) => outputFiles.find((file) => file.path.endsWith(suffix)).text;

/** Each page is a copy of these libraries, so each page carries their licences. */
function licences() {
  const packages = Object.keys(metafile.inputs).map((file) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(file)?.[0]);
  // dagre's own bundle has graphlib inside it.
  const folders = [...new Set([...packages.filter(Boolean), "node_modules/@dagrejs/graphlib"])].sort();
  return [".", ...folders].map((name) => {
    const folder = path.resolve(root, name);
    const about = JSON.parse(readFileSync(path.join(folder, "package.json"), "utf8"));
    const file = readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry));
    if (!file) throw new Error(`${about.name} has no licence file to put in the page`);
    return `${about.name} ${about.version}\n\n${readFileSync(path.join(folder, file), "utf8")}`;
  });
}

const assets = { script: output(".js"), style: output(".css"), licences: licences().join("\n\n") };
if (/<\/script|<!--/i.test(assets.script)) throw new Error("the page's script would end its own element");
mkdirSync(path.join(root, "dist"), { recursive: true });
writeFileSync(path.join(root, "dist/graph-page.json"), JSON.stringify(assets));
