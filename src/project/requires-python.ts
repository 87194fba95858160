import { NEWEST_MINOR, OLDEST_MINOR } from "../python/versions.ts";

const CLAUSE = /(===?|!=|~=|<=?|>=?|\^|~)?\s*v?(\d+)(?:\.(\d+|\*))?(?:\.(\d+|\*))?[\w.*+]*/g;
/** Stands for the latest release of a minor version. */
const LATE_MICRO = 999;

/** The minor versions that a specifier admits, in PEP 440's notation or Poetry's. Undefined if it is neither. */
export function admittedMinors(specifier: string): number[] | undefined {
  if (!/\d/.test(specifier) || /[^\s,|]/.test(specifier.replace(CLAUSE, ""))) return undefined;
  const options = specifier.split(/\|+/).map((option) => [...option.matchAll(CLAUSE)]);
  const minors = Array.from({ length: NEWEST_MINOR - OLDEST_MINOR + 1 }, (_, index) => OLDEST_MINOR + index);
  return minors.filter((minor) =>
    options.some((clauses) => {
      const micros = [0, LATE_MICRO, ...clauses.map((clause) => Number(clause[4]) || 0)];
      return micros.some((micro) => clauses.every((clause) => holds(clause, [3, minor, micro])));
    }),
  );
}

function holds([, operator = "==", ...texts]: RegExpMatchArray, version: readonly number[]): boolean {
  const bound = texts.filter((text) => text !== undefined && text !== "*").map(Number);
  const order = version.map((part, index) => part - (bound[index] ?? 0)).find((gap) => gap !== 0) ?? 0;
  const shares = (length: number) => bound.slice(0, length).every((part, index) => part === version[index]);
  switch (operator) {
    case "<":
      return order < 0;
    case "<=":
      return order <= 0;
    case ">":
      return order > 0;
    case ">=":
      return order >= 0;
    case "!=":
      return texts.includes("*") ? !shares(3) : order !== 0;
    case "~=":
      return order >= 0 && shares(bound.length - 1);
    case "^":
      return order >= 0 && shares(1);
    case "~":
      return order >= 0 && shares(2);
    default:
      return shares(3);
  }
}
