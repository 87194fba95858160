import { code } from "../rules/words.ts";
import type { Fix } from "./fix.ts";
import type { Module } from "./reading/module.ts";
import { Draft } from "./writing/draft.ts";

/** A patch names the place where the code under test looks the name up. */
export const patchTarget: Fix = {
  rules: ["patch-target"],
  *propose({ finding, evidence, meant }, { codebase }) {
    const module = codebase.module(finding.file);
    const cause = evidence.kind === "fault" ? evidence.fault.cause : undefined;
    const site = evidence.kind === "event" ? evidence.site : cause?.kind === "patch-target" ? cause.site : undefined;
    if (!module || !meant || !site) return;
    const { name: target, isGuess } = meant;
    const draft = new Draft(module);
    if (!retarget(draft, module, site, target)) return;
    const risk = isGuess ? "the name is only the nearest in spelling" : undefined;
    yield draft.propose(`Patch ${code(target)} at ${module.shown}:${site.line}.`, 1, { risk });
  },
};

/** Takes `patch("a.b")` and `setattr("a.b", …)`, and their forms with a module and a name. */
function retarget(draft: Draft, module: Module, site: { start: number; end: number }, target: string): boolean {
  const isInside = ({ start, end }: typeof site) => site.start <= start && end <= site.end;
  const [string] = module.names.strings.filter(isInside).sort((a, b) => a.start - b.start);
  const written = string && /^(["'])[\w.]+\1$/.exec(draft.text.slice(string.start, string.end));
  if (!string || !written) return false;
  const quoted = `${written[1]}${target}${written[1]}`;
  const holder = [...module.names.references.values()]
    .flat()
    .find(({ argumentOf }) => argumentOf?.args[1]?.start === string.start);
  if (!holder?.argumentOf) {
    if (string.value.includes(".")) draft.replace(string, quoted);
    return string.value.includes(".");
  }
  const { callee } = holder.argumentOf;
  if (callee.kind !== "attribute" || (callee.name !== "object" && callee.name !== "setattr")) return false;
  if (callee.name === "object") draft.replace({ start: callee.value.end, end: callee.end }, "");
  draft.replace({ start: holder.start, end: string.end }, quoted);
  return true;
}
