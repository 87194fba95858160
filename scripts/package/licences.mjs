// The licences of the libraries that a bundle holds copies of.
import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";

/** `inputs` are paths from `root`, as in esbuild's metafile. Gives one text for each package, under its name. */
export function licencesOf(root, inputs) {
  const folders = inputs.flatMap((file) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(file)?.[0] ?? []);
  return [...new Set(folders)].sort().map((folder) => licenceIn(path.resolve(root, folder)));
}

export function licenceIn(folder) {
  const { name, version } = JSON.parse(readFileSync(path.join(folder, "package.json"), "utf8"));
  const file = readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry));
  if (!file) throw new Error(`${name} has no licence file to ship with it`);
  return `${name} ${version}\n\n${readFileSync(path.join(folder, file), "utf8")}`;
}
