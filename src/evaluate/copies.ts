/** Follows the names that `from … import` copies, to see when a copy and its source part ways. */
import { type Frame, isProjectCode, siteOf } from "./frames.ts";
import type { Machine } from "./machine.ts";
import { UNLIKELY } from "./odds.ts";
import type { Rebinding } from "./trace.ts";
import { is, type ModuleValue, type Slot, type Value } from "./values.ts";

export function noteCopy(
  m: Machine,
  frame: Frame,
  source: ModuleValue,
  name: string,
  asName: string,
  value: Value,
): void {
  if (!isProjectCode(frame) || frame.globals !== frame.module.dict || m.odds <= UNLIKELY || is(value, "module")) return;
  source.copies ??= new Map();
  const entry = { holder: frame.module, copy: { site: siteOf(frame), source: source.run, name, asName }, value };
  const copies = source.copies.get(name);
  if (copies) copies.push(entry);
  else source.copies.set(name, [entry]);
}

/** A module's name is about to get this value from outside the module's body. */
export function noteRebinding(m: Machine, module: ModuleValue, name: string, value: Slot, by: Rebinding["by"]): void {
  const site = isProjectCode(m.frame) ? m.site : undefined;
  if (!site || (by !== "patch" && !module.copies?.has(name))) return;
  const rebinding: Rebinding = { site, module: module.run, name, by };
  const stale = (module.copies?.get(name) ?? []).filter(
    (held) =>
      held.holder.dict.entries.get(held.copy.asName) === held.value && (held.value !== value || is(value, "unknown")),
  );
  for (const { holder, copy, value: old } of stale) {
    holder.stale ??= new Map();
    holder.stale.set(copy.asName, { copy, rebinding, value: old });
  }
  m.trace.events.push({ kind: "rebind", rebinding, copies: stale.map(({ copy }) => copy), odds: m.pathOdds });
}

/** The module's own name was read, and held this value. */
export function noteUse(m: Machine, module: ModuleValue, name: string, value: Slot): void {
  const stale = module.stale?.get(name);
  const site = stale?.value === value ? m.site : undefined;
  if (!stale || !site) return;
  module.stale?.delete(name);
  m.trace.events.push({ kind: "stale-read", site, copy: stale.copy, rebinding: stale.rebinding, odds: m.pathOdds });
}
