/** The library API: plain data in, plain data out. */
export { UserError } from "./files/user-error.ts";
export type { Finding, Place, PythonException, Severity, Step } from "./rules/finding.ts";
