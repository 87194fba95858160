/** The library API: plain data in, plain data out. */

export type { AbsentPackage, CheckFinding, CheckResult, Edit } from "./analysis/check/result.ts";
export { type CheckOptions, check } from "./analysis/check.ts";
export type { Options } from "./analysis/environment.ts";
export { explain } from "./analysis/explain.ts";
export type { Crash, Doubt, Explanation, ModuleStart, Reentry, Tests } from "./analysis/explanation.ts";
export type { Cure, Declined, Fixed, FixResult } from "./analysis/fix/result.ts";
export { type FixOptions, fix } from "./analysis/fix.ts";
export type { Hop, ModuleInfo, Resolution } from "./analysis/which/result.ts";
export { type WhichOptions, which } from "./analysis/which.ts";
export { UserError } from "./files/user-error.ts";
export type { Finding, Place, PythonException, Severity, Step } from "./rules/finding.ts";
export { runTests, type TestFailure, type TestRequest, type TestResult, type TestRun } from "./run/tests.ts";
