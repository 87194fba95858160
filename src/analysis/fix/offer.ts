/** Cures for the findings of a finished check. Nothing is written. */
import { FIXABLE_RULES } from "../../fixes/index.ts";
import type { CheckResult } from "../check/result.ts";
import type { Check } from "../check/run.ts";
import { cureOf } from "./cure.ts";
import { type Problem, problemOf } from "./problem.ts";
import { Prover } from "./prover.ts";
import type { Cure } from "./result.ts";
import { widened } from "./surroundings.ts";

/** Marking stops after this many whole checks, or after as many starts as this if that is more. */
const MOST_CHECKS = 3;
const MOST_STARTS = 2_000;

/** The proved cure of the finding at this index. With `unsafe`, one with a `risk` may be given if no other is found. */
export function cureFor(check: Check, index: number, { unsafe = false, qualify = false } = {}): Cure | undefined {
  return curesOf(check, [index], { unsafe, qualify }, Infinity)[0];
}

/** The check's result, with the findings marked that `fix` can cure. */
export function withFixes(check: Check): CheckResult {
  const { result, project } = check;
  const limit = Math.max(MOST_CHECKS, MOST_STARTS / Math.max(1, project.allFiles.length));
  const cures = curesOf(check, [...result.findings.keys()], { unsafe: false, qualify: false }, limit);
  const findings = result.findings.map((finding, index) => {
    const cure = cures[index];
    if (!cure) return finding;
    const isText = cure.renames.length === 0 && cure.creates.length === 0;
    return { ...finding, fixable: true, fix: cure.steps.join(" "), ...(isText && { edits: cure.edits }) };
  });
  return { ...result, findings };
}

function curesOf(
  check: Check,
  indexes: readonly number[],
  choice: { unsafe: boolean; qualify: boolean },
  limit: number,
) {
  const asked = indexes.map((index) => check.causes[index]?.finding);
  const keys = new Set(asked.flatMap((finding) => (finding && FIXABLE_RULES.has(finding.rule) ? finding.key : [])));
  if (keys.size === 0) return [];
  const whole = widened(check);
  const prover = new Prover(whole, { scope: whole.project, ...choice }, false);
  const problems = whole.causes.map(problemOf).filter((problem) => problem.keys.some((key) => keys.has(key)));
  const proofOf = (test: (problem: Problem) => boolean) =>
    prover.proofs.find(({ candidate }) => candidate.problems.some(test));
  const isOpen = (problem: Problem) => !prover.declined.has(problem.finding.key) && !proofOf((one) => one === problem);
  while (problems.some(isOpen) && prover.checks < limit) prover.round(problems.filter(isOpen));
  return asked.map((finding) => {
    const proof = finding && proofOf((problem) => problem.keys.includes(finding.key));
    return proof && cureOf(proof);
  });
}
