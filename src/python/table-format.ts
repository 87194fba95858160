/**
 * stdlib.generated.json holds one text for each module, for all versions at once. Its words are:
 *
 *     #7e             the words that follow hold for these versions: bit 0 is 3.9
 *     !source         the form; a bare ! for a module that exists but is not described
 *     <os             an import
 *     * *name         there is an __all__; a name in it
 *     name name.      a function; any other object
 *     name="json"     a constant
 *     name>os.path    a module; nothing after > if it has the same name
 *     name:home,base  a class; an empty home is this module's, one that ends in a dot lacks only the name,
 *                     and a base that starts with a dot is in builtins
 */
import type { StdlibModule, StdlibName } from "./stdlib-table.ts";
import { OLDEST_MINOR } from "./versions.ts";

const FUNCTION: StdlibName = { kind: "function" };
const OBJECT: StdlibName = { kind: "object" };

/** The words that hold for one version, with a space before each. */
function textFor(text: string, minor: number): string {
  const bit = 1 << (minor - OLDEST_MINOR);
  let own = "";
  for (const run of text.slice(1).split(" #")) {
    if (Number.parseInt(run, 16) & bit) own += run.slice(run.indexOf(" "));
  }
  return own;
}

export function existsIn(text: string, minor: number): boolean {
  const bit = 1 << (minor - OLDEST_MINOR);
  return (text.match(/#\w+(?= !)/g) ?? []).some((mask) => Number.parseInt(mask.slice(1), 16) & bit);
}

export function decodeModule(module: string, text: string, minor: number): StdlibModule | undefined {
  const own = textFor(text, minor);
  const [head, form, imports, all] = /^ !(source|package|native)((?: <\S+)*)( \*(?: \*\S+)*)?/.exec(own) ?? [];
  if (head === undefined) return undefined;
  // Most modules are only passed through on the way to another, and nobody asks for their names.
  let names: ReadonlyMap<string, StdlibName> | undefined;
  return {
    form: form as StdlibModule["form"],
    imports: imports?.split(" <").slice(1) ?? [],
    all: all?.split(" *").slice(2),
    get names() {
      names ??= decodeNames(module, own.slice(head.length + 1));
      return names;
    },
  };
}

function decodeNames(module: string, text: string): Map<string, StdlibName> {
  const names = new Map<string, StdlibName>();
  for (const word of text.split(" ")) {
    const at = word.search(/[.=>:]/);
    if (at < 0) names.set(word, FUNCTION);
    else if (word[at] === ".") names.set(word.slice(0, at), OBJECT);
    else names.set(word.slice(0, at), decodeValue(module, word.slice(0, at), word[at], word.slice(at + 1)));
  }
  return names;
}

function decodeValue(module: string, name: string, mark: string | undefined, detail: string): StdlibName {
  if (mark === "=") return { kind: "constant", value: JSON.parse(detail) };
  if (mark === ">") return { kind: "module", name: detail || name };
  const [home = "", ...bases] = detail.split(",");
  return {
    kind: "class",
    home: home === "" ? `${module}.${name}` : home.endsWith(".") ? home + name : home,
    bases: bases.map((base) => (base.startsWith(".") ? `builtins${base}` : base)),
  };
}
