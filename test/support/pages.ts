import { readFileSync } from "node:fs";
import { REPOSITORY } from "./portent.ts";

export const readPage = (name) => readFileSync(`${REPOSITORY}docs/${name}`, "utf8");

/** Blocks whose first line is a comment with a file's name are files. The first `console` block has the command. */
export function readExample(text, earlier = {}) {
  const files = { ...earlier };
  for (const [, name, body] of text.matchAll(/^```(?:python|toml)\n# (\S+)\n(.*?)^```/gms)) files[name] = body;
  const session = /^```console\n(.*?)^```/ms.exec(text)[1];
  for (const [, from, to] of session.matchAll(/^\$ mv (\S+) (\S+)/gm)) {
    files[to] = files[from];
    delete files[from];
  }
  const command = [...session.matchAll(/^\$ (.*)/gm)].at(-1)[1];
  return { files, command, exception: /^\w+Error: [^…\n]*/m.exec(session)?.[0] };
}
