/** The library API: plain data in, plain data out. */
export type { Options } from "./analysis/environment.ts";
export { explain } from "./analysis/explain.ts";
export type { Crash, Doubt, Explanation, ModuleStart, Reentry } from "./analysis/explanation.ts";
export { UserError } from "./files/user-error.ts";
export type { Finding, Place, PythonException, Severity, Step } from "./rules/finding.ts";
