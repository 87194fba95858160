/** What a shell may offer at each place of a command line, from the commands' own descriptions. */
import { NEWEST_MINOR, OLDEST_MINOR } from "../../python/versions.ts";
import { takesValue } from "../flags.ts";
import type { Flag, Usage } from "../usage.ts";

/** `words` with none in it is a value that only the user knows. */
export type Offer =
  | { readonly kind: "words"; readonly words: readonly string[] }
  | { readonly kind: "files" }
  | { readonly kind: "folders" };

export interface OfferedFlag extends Pick<Flag, "help" | "short" | "repeats"> {
  readonly long: string;
  /** Undefined for a switch. */
  readonly takes: Offer | undefined;
}

export interface OfferedCommand extends Pick<Usage, "name" | "summary" | "takesCommand"> {
  readonly flags: readonly OfferedFlag[];
  readonly operands: Offer;
}

const words = (list: readonly string[] = []): Offer => ({ kind: "words", words: list });

export function offersOf(usages: readonly Usage[]): OfferedCommand[] {
  const minors = Array.from({ length: NEWEST_MINOR - OLDEST_MINOR + 1 }, (_, index) => `3.${OLDEST_MINOR + index}`);
  const byValue: Record<string, Offer> = {
    PATH: { kind: "files" },
    FILE: { kind: "files" },
    FOLDER: { kind: "folders" },
    RULE: words(usages.find(({ name }) => name === "rule")?.operandChoices),
    "X.Y": words(minors),
  };
  const offered = ([long, flag]: [string, Flag]): OfferedFlag => ({
    ...flag,
    long,
    takes: takesValue(flag) ? (byValue[flag.value ?? ""] ?? words(flag.choices)) : undefined,
  });
  const operandChoices = usages.map(({ name }) => name);
  const help: Usage = { name: "help", summary: "show a command's flags", operands: "", flags: {}, operandChoices };
  return [...usages, help].map((usage) => ({
    ...usage,
    flags: Object.entries({ ...usage.flags, help: { short: "h", help: "show this help" } }).map(offered),
    operands: /PATH|FILE|COMMAND/.test(usage.operands) ? { kind: "files" } : words(usage.operandChoices),
  }));
}

export function spellings({ long, short }: OfferedFlag): string[] {
  return short ? [`--${long}`, `-${short}`] : [`--${long}`];
}
