import { patchTarget } from "./patch-target.ts";
import type { Rule } from "./rule.ts";
import { staleBinding } from "./stale-binding.ts";
import { undiscoveredTests } from "./undiscovered-tests.ts";

/** The rules about test runs and rebound names. They are asked about a fault before all others. */
export const TEST_RULES: readonly Rule[] = [patchTarget, staleBinding, undiscoveredTests];
