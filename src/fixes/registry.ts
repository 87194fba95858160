import { defer } from "./cycles/defer.ts";
import { definingModule } from "./cycles/defining-module.ts";
import { lazy } from "./cycles/lazy.ts";
import { moduleImport } from "./cycles/module-import.ts";
import { reorder } from "./cycles/reorder.ts";
import type { Fix } from "./fix.ts";
import { quoteAnnotation } from "./quote-annotation.ts";

/** Of two proposals of one size, that of the earlier fix is tried first. */
export const FIXES: readonly Fix[] = [quoteAnnotation, definingModule, defer, moduleImport, lazy, reorder];
