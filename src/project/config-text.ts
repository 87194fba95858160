import type { FileTree } from "../files/tree.ts";
import { UserError } from "../files/user-error.ts";

/** A settings file as editors and shells save it, with LF line ends. Undefined if there is no such file. */
export function readConfigText(files: FileTree, file: string): string | undefined {
  if (files.kind(file) !== "file") return undefined;
  const content = files.read(file);
  if (content.kind === "unreadable") throw new UserError(`cannot read ${file}: ${content.reason}`);
  const bytes = Buffer.from(content.bytes);
  return decode(bytes)
    .replace(/^\uFEFF+/, "")
    .replace(/\r*\n|\r/g, "\n")
    .replace(/\cZ\s*$/, "");
}

/** The same, for a file that is only a hint: one that cannot be read says nothing. */
export function readHint(files: FileTree, file: string): string {
  return files.kind(file) === "file" && files.read(file).kind === "bytes" ? (readConfigText(files, file) ?? "") : "";
}

/** Windows PowerShell's `>` writes UTF-16. Such a file starts with a mark, or with an ASCII letter and so a zero. */
function decode(bytes: Buffer): string {
  const [first, second] = bytes;
  if (bytes.length % 2 === 0) {
    if ((first === 0xff && second === 0xfe) || (first && second === 0)) return bytes.toString("utf16le");
    if ((first === 0xfe && second === 0xff) || (first === 0 && second)) return bytes.swap16().toString("utf16le");
  }
  return bytes.toString("utf8");
}
