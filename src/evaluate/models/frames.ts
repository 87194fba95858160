/** Frame objects, through which a function finds its caller's globals. */
import { openDict } from "../containers.ts";
import type { Frame } from "../frames.ts";
import type { Machine } from "../machine.ts";
import { standardClass } from "../standard.ts";
import { deferred, UNKNOWN, type Value } from "../values.ts";
import type { Library } from "./library.ts";

function frameObject(m: Machine, frame: Frame | undefined): Value {
  if (!frame) return UNKNOWN;
  const dict = openDict(m);
  dict.entries.set("f_globals", frame.globals);
  dict.entries.set("f_locals", frame.scope?.kind === "function" ? UNKNOWN : (frame.scope?.dict ?? frame.globals));
  dict.entries.set(
    "f_back",
    deferred(() => frameObject(m, callerOf(frame))),
  );
  return { kind: "instance", cls: standardClass(m, "builtins.frame"), dict };
}

/** Above a module's body stand importlib's own frames, which we do not have. */
function callerOf(frame: Frame): Frame | undefined {
  return frame.module.frame === frame ? undefined : frame.caller;
}

function getFrame(m: Machine, [depth = 0]: readonly Value[]): Value {
  let frame = typeof depth === "number" ? m.frame : undefined;
  for (let up = 0; frame && up < Number(depth); up++) frame = callerOf(frame);
  return frameObject(m, frame);
}

export const frames: Library = {
  calls: { sys: { _getframe: getFrame }, inspect: { currentframe: (m) => frameObject(m, m.frame) } },
};
