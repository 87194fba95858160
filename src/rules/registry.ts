import type { Rule } from "./rule.ts";
import { TEST_RULES } from "./test-rules.ts";

/** The first rule that explains a fault has it, so the more particular ones come first. */
export const RULES: readonly Rule[] = [...TEST_RULES];
