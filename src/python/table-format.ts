/**
 * stdlib.generated.json holds one text for each module, for all versions at once. Its words are:
 *
 *     #7e             the words that follow hold for these versions: bit 0 is 3.9
 *     !source         the form; a bare ! for a module that exists but is not described
 *     <os             an import
 *     +os.path        a child that it puts in sys.modules itself
 *     * *name         there is an __all__; a name in it
 *     name name.      a function; any other object
 *     name="json"     a constant
 *     name>os.path    a module; nothing after > if it has the same name
 *     name:home,base  a class; an empty home is this module's, one that ends in a dot lacks only the name,
 *                     and a base that starts with a dot is in builtins
 */
import type { StdlibModule, StdlibName, StdlibNames } from "./stdlib-table.ts";
import { OLDEST_MINOR } from "./versions.ts";

const FUNCTION: StdlibName = { kind: "function" };
const OBJECT: StdlibName = { kind: "object" };

/** The words that hold for one version, with a space before each. It stops after the first run that `isLast`. */
function textFor(text: string, minor: number, isLast?: (run: string) => boolean): string {
  const bit = 1 << (minor - OLDEST_MINOR);
  let own = "";
  for (let start = 0, end = 0; end < text.length; start = end + 1) {
    const words = text.indexOf(" ", start);
    end = text.indexOf(" #", words);
    if (end < 0) end = text.length;
    if (!(Number.parseInt(text.slice(start + 1, words), 16) & bit)) continue;
    const run = text.slice(words, end);
    own += run;
    if (isLast?.(run)) break;
  }
  return own;
}

export function existsIn(text: string, minor: number): boolean {
  return textFor(text, minor, () => true) !== "";
}

const HEAD = /^ !(source|package|native)((?: <\S+)*)((?: \+\S+)*)/;
const PAST_HEAD = / [^!<+]/;

export function decodeModule(module: string, text: string, minor: number): StdlibModule | undefined {
  const isPastHead = (run: string) => PAST_HEAD.test(run);
  const [head, form, imports = "", registers = ""] = HEAD.exec(textFor(text, minor, isPastHead)) ?? [];
  if (head === undefined) return undefined;
  // Most modules are only passed through on the way to another, and nobody asks for their names.
  let body: Pick<StdlibModule, "all" | "names"> | undefined;
  const decodeBody = () => {
    const own = textFor(text, minor).slice(head.length);
    const all = /^ \*(?: \*\S+)*/.exec(own)?.[0];
    return { all: all?.split(" *").slice(2), names: decodeNames(module, own.slice((all?.length ?? 0) + 1)) };
  };
  return {
    form: form as StdlibModule["form"],
    imports: imports.split(" <").slice(1),
    registers: registers.split(" +").slice(1),
    get all() {
      body ??= decodeBody();
      return body.all;
    },
    get names() {
      body ??= decodeBody();
      return body.names;
    },
  };
}

/** A program asks for few of a module's names, so each is found in the text when it is wanted. */
function decodeNames(module: string, words: string): StdlibNames {
  const text = ` ${words} `;
  const found = new Map<string, StdlibName | undefined>();
  const get = (name: string): StdlibName | undefined => {
    if (!found.has(name)) found.set(name, /^[^\s.=>:]+$/.test(name) ? findName(module, text, name) : undefined);
    return found.get(name);
  };
  return { get, has: (name) => get(name) !== undefined, keys: () => text.match(/(?<= )[^ .=>:]+/g) ?? [] };
}

function findName(module: string, text: string, name: string): StdlibName | undefined {
  for (let at = text.indexOf(` ${name}`); at >= 0; at = text.indexOf(` ${name}`, at + 1)) {
    const end = at + 1 + name.length;
    const mark = text.charAt(end);
    if (mark === " ") return FUNCTION;
    if (mark === ".") return OBJECT;
    if ("=>:".includes(mark)) return decodeValue(module, name, mark, text.slice(end + 1, text.indexOf(" ", end)));
  }
  return undefined;
}

function decodeValue(module: string, name: string, mark: string, detail: string): StdlibName {
  if (mark === "=") return { kind: "constant", value: JSON.parse(detail) };
  if (mark === ">") return { kind: "module", name: detail || name };
  const [home = "", ...bases] = detail.split(",");
  return {
    kind: "class",
    home: home === "" ? `${module}.${name}` : home.endsWith(".") ? home + name : home,
    bases: bases.map((base) => (base.startsWith(".") ? `builtins${base}` : base)),
  };
}
