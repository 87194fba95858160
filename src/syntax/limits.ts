import { PastLimit } from "./fault.ts";

/** CPython's own limits. */
export const MAX_BRACKETS = 200;
export const MAX_INDENTS = 100;

/** Ours. Whatever walks the tree may recurse this deep. */
export const MAX_TREE_DEPTH = 1000;
/** This bounds the tree's memory, at a few hundred megabytes. */
export const MAX_TOKENS = 5_000_000;
export const MAX_SOURCE_BYTES = 32 * 1024 * 1024;

export function tooDeep(): PastLimit {
  return new PastLimit(`its code is nested more than ${MAX_TREE_DEPTH} levels deep`);
}

export function tooLong(): PastLimit {
  return new PastLimit(`it has more than ${MAX_TOKENS / 1e6} million tokens`);
}
