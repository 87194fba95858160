import { importTheModule } from "./cycles/module-import.ts";
import type { Fix } from "./fix.ts";

/** A name that its module rebinds is read from that module each time. */
export const staleCopy: Fix = {
  rules: ["stale-binding"],
  *propose({ evidence, finding }, context) {
    const event = evidence.kind === "event" ? evidence.event : undefined;
    const copies = event?.kind === "stale-read" ? [event.copy] : event?.kind === "rebind" ? event.copies : [];
    const copy = copies.find(({ site }) => site.file === finding.file && site.line === finding.line);
    const module = context.codebase.module(copy?.site.file);
    const located = copy && module?.importAt(copy.site.start);
    const alias = located?.statement.names.find(({ name, asName }) => (asName ?? name) === copy?.asName);
    const proposal =
      module && located && alias && importTheModule({ ...located, module, aliases: [alias] }, context, false);
    if (proposal) yield proposal;
  },
};
