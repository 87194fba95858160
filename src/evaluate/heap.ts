import { LIMITS } from "./limits.ts";
import { Meter } from "./meter.ts";
import type { Dict, List, Slot, Value } from "./values.ts";

/** What some code wrote: for each cell, the content before and after. */
export interface Changes {
  readonly dicts: Map<Dict, Map<Value, { readonly before: Slot | undefined; after: Slot | undefined }>>;
  readonly lists: Map<List, { readonly before: Value[]; after: Value[] }>;
}

interface Recording {
  readonly since: number;
  readonly changes: Changes;
}

/** Longer containers are cut short and marked inexact, which bounds the memory that a program can take. */
export const MAX_ITEMS = 20_000;

/**
 * Makes and changes containers. While a branch runs it records their changes, so that they can be taken back and
 * joined with the other branch's. A container made inside the branch needs no record: nothing else has seen it.
 */
export class Heap {
  readonly meter = new Meter();
  private epoch = 0;
  private recording: Recording | undefined;
  private watcher: { readonly since: number; readonly onWrite: (container: Dict | List) => void } | undefined;

  dict(entries: Iterable<readonly [Value, Slot]> | undefined = undefined, kind: Dict["kind"] = "dict"): Dict {
    const own = new Map(entries);
    this.meter.spend(own.size * LIMITS.workOfEntry);
    return { kind, born: this.epoch, entries: own, isOpen: false, onMiss: undefined };
  }

  list(items: Value[], isExact = true): List {
    this.meter.spend(items.length);
    const fits = items.length <= MAX_ITEMS;
    return {
      kind: "list",
      born: this.epoch,
      items: fits ? items : items.slice(0, MAX_ITEMS),
      isExact: isExact && fits,
    };
  }

  /** An undefined slot unbinds the key. */
  set(dict: Dict, key: Value, slot: Slot | undefined): void {
    const { recording, watcher } = this;
    this.meter.spend(LIMITS.workOfEntry);
    if (watcher && dict.born < watcher.since) watcher.onWrite(dict);
    if (recording && dict.born < recording.since) {
      let cells = recording.changes.dicts.get(dict);
      if (!cells) {
        cells = new Map();
        recording.changes.dicts.set(dict, cells);
      }
      const cell = cells.get(key);
      if (cell) cell.after = slot;
      else cells.set(key, { before: dict.entries.get(key), after: slot });
    }
    put(dict, key, slot);
  }

  /** The list's items, ready to be changed in place. */
  edit(list: List): Value[] {
    const { recording, watcher } = this;
    if (watcher && list.born < watcher.since) watcher.onWrite(list);
    if (recording && list.born < recording.since && recording.changes.lists.get(list)?.after !== list.items) {
      this.replace(list, list.items.slice());
    }
    return list.items;
  }

  replace(list: List, items: Value[]): void {
    const { recording, watcher } = this;
    if (watcher && list.born < watcher.since) watcher.onWrite(list);
    this.meter.spend(items.length);
    if (items.length > MAX_ITEMS) {
      items.length = MAX_ITEMS;
      list.isExact = false;
    }
    if (recording && list.born < recording.since) {
      const cell = recording.changes.lists.get(list);
      if (cell) cell.after = items;
      else recording.changes.lists.set(list, { before: list.items, after: items });
    }
    list.items = items;
  }

  /** Runs the code and takes back all that it wrote, into `changes`, even if it throws. */
  tryOut<T>(changes: Changes, code: () => T): T {
    const outer = this.recording;
    this.recording = { since: ++this.epoch, changes };
    try {
      return code();
    } finally {
      this.recording = outer;
      takeBack(changes);
    }
  }

  /** Runs the code, and tells of each write to a container that was there before it. */
  watch<T>(onWrite: (container: Dict | List) => void, code: () => T): T {
    const outer = this.watcher;
    this.watcher = { since: ++this.epoch, onWrite };
    try {
      return code();
    } finally {
      this.watcher = outer;
    }
  }

  apply(changes: Changes): void {
    for (const [dict, cells] of changes.dicts) for (const [key, cell] of cells) this.set(dict, key, cell.after);
    for (const [list, cell] of changes.lists) this.replace(list, cell.after);
  }

  /** A module runs once, whichever branch imports it, so what it writes is never taken back. */
  forGood<T>(code: () => T): T {
    const outer = this.recording;
    this.recording = undefined;
    try {
      return code();
    } finally {
      this.recording = outer;
    }
  }
}

export function noChanges(): Changes {
  return { dicts: new Map(), lists: new Map() };
}

/** `after` is read again, since a module that ran meanwhile may have written to the same cell. */
function takeBack(changes: Changes): void {
  for (const [dict, cells] of changes.dicts) {
    for (const [key, cell] of cells) {
      cell.after = dict.entries.get(key);
      put(dict, key, cell.before);
    }
  }
  for (const [list, cell] of changes.lists) {
    cell.after = list.items;
    list.items = cell.before;
  }
}

function put(dict: Dict, key: Value, slot: Slot | undefined): void {
  if (slot === undefined) dict.entries.delete(key);
  else dict.entries.set(key, slot);
}
