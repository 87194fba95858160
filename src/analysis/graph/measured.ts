import { UserError } from "../../files/user-error.ts";

interface Timed {
  readonly name: string;
  readonly thread: string;
  readonly start: number;
  readonly length: number;
}

/** Each module's own time in ms, from the text of a `run --trace-imports` file. `label` names the file in errors. */
export function readImportTimes(text: string, label: string): Map<string, number> {
  const imports = eventsOf(text, label).flatMap(timedImport);
  if (!imports.length) {
    throw new UserError(`${label} holds no import times: record them with \`portent run --trace-imports\``);
  }
  imports.sort((a, b) => a.thread.localeCompare(b.thread) || a.start - b.start || b.length - a.length);
  const times = new Map<string, number>();
  const add = (name: string, microseconds: number) => times.set(name, (times.get(name) ?? 0) + microseconds);
  const open: Timed[] = [];
  for (const entry of imports) {
    while (open.length && !holds(open.at(-1), entry)) open.pop();
    const outer = open.at(-1);
    if (outer) add(outer.name, -entry.length);
    add(entry.name, entry.length);
    open.push(entry);
  }
  return new Map([...times].map(([name, microseconds]) => [name, Math.max(0, Math.round(microseconds)) / 1000]));
}

function holds(outer: Timed | undefined, inner: Timed): boolean {
  return outer?.thread === inner.thread && inner.start + inner.length / 2 < outer.start + outer.length;
}

function eventsOf(text: string, label: string): unknown[] {
  let events: unknown;
  try {
    events = JSON.parse(text)?.traceEvents;
  } catch {
    throw new UserError(`${label} is not a trace: it is not valid JSON`);
  }
  if (!Array.isArray(events)) throw new UserError(`${label} is not a trace: it has no "traceEvents" list`);
  return events;
}

function timedImport(event: unknown): Timed[] {
  const { cat, name, pid, tid, ts, dur } = (event ?? {}) as Record<string, unknown>;
  if (cat !== "import" || typeof name !== "string" || typeof ts !== "number" || typeof dur !== "number") return [];
  return [{ name: name.replace(/^import /, ""), thread: JSON.stringify([pid, tid]), start: ts, length: dur }];
}
