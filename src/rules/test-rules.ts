import type { Rule } from "./rule.ts";

/** The rules about test runs and rebound names. They are asked about a fault before all others. */
export const TEST_RULES: readonly Rule[] = [];
