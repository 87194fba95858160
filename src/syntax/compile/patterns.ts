/** The compiler's objections to patterns. The parser asks for them as it goes, because the tree keeps too little. */
import { Fault } from "../fault.ts";
import type { Scanner } from "../scanner.ts";
import type { Expression, Pattern } from "../tree.ts";

export function objectTo(s: Scanner, message: string, offset: number): void {
  s.patternFault ??= new Fault("compile", message, offset);
}

/** The names that a match binds. Every alternative has the same ones. */
export function captures(pattern: Pattern | undefined): readonly string[] {
  if (!pattern || pattern.kind === "value") return [];
  if (pattern.kind === "structure") return pattern.binds;
  if (pattern.kind === "or") return captures(pattern.options[0]);
  return pattern.name ? [...captures(pattern.pattern), pattern.name] : captures(pattern.pattern);
}

export function checkCaptures(s: Scanner, pattern: Pattern, offset: number): void {
  const seen = new Set<string>();
  for (const name of captures(pattern)) {
    if (name === "__debug__") objectTo(s, "cannot assign to __debug__", offset);
    if (seen.has(name)) objectTo(s, `multiple assignments to name '${name}' in pattern`, offset);
    seen.add(name);
  }
}

/** For a pattern that has another after it. */
export function checkRefutable(s: Scanner, pattern: Pattern | undefined, offset: number): void {
  if (pattern?.kind === "or") checkRefutable(s, pattern.options.at(-1), offset);
  if (pattern?.kind !== "capture") return;
  const what = pattern.name ? `name capture '${pattern.name}'` : "wildcard";
  if (pattern.pattern) checkRefutable(s, pattern.pattern, offset);
  else objectTo(s, `${what} makes remaining patterns unreachable`, offset);
}

export function checkAlternatives(s: Scanner, options: readonly Pattern[], offset: number): void {
  for (const option of options.slice(0, -1)) checkRefutable(s, option, offset);
  const nameSets = new Set(options.map((option) => captures(option).toSorted().join()));
  if (nameSets.size > 1) objectTo(s, "alternative patterns bind different names", offset);
}

export function checkKeys(s: Scanner, keys: readonly Expression[], offset: number): void {
  const seen = new Set<unknown>();
  for (const key of keys) {
    if (key.kind === "attribute") continue;
    const spelling = s.text.slice(key.start, key.end);
    const value = keyValue(key, spelling);
    if (seen.has(value)) objectTo(s, `mapping pattern checks duplicate key (${spelling})`, offset);
    seen.add(value);
  }
}

/** The same for keys that Python finds equal, as far as the tree and the spelling tell. */
function keyValue(key: Expression, spelling: string): unknown {
  if (key.kind === "constant" && typeof key.value === "string") return `str ${key.value}`;
  if (key.kind === "constant") return key.value === null ? null : Number(key.value);
  const number = Number(spelling.replace(/[\s_]|(?:[-+]\s*|^)0j$/gi, ""));
  return Math.abs(number) <= Number.MAX_SAFE_INTEGER ? number : spelling;
}
