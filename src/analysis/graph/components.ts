import type { Links } from "./links.ts";

/** The sets of two or more modules that all reach each other. Tarjan's method, with a stack of our own for deep chains. */
export function cyclesOf(links: Links): string[][] {
  const components: string[][] = [];
  const numbers = new Map<string, number>();
  const open: string[] = [];
  const path: { module: string; next: number; low: number; height: number }[] = [];

  function enter(module: string): void {
    path.push({ module, next: 0, low: numbers.size, height: open.length });
    numbers.set(module, numbers.size);
    open.push(module);
  }

  for (const root of links.keys()) {
    if (!numbers.has(root)) enter(root);
    for (let top = path.at(-1); top; top = path.at(-1)) {
      const link = links.get(top.module)?.[top.next++];
      if (link) {
        const number = numbers.get(link.to);
        if (number === undefined) enter(link.to);
        else top.low = Math.min(top.low, number);
        continue;
      }
      path.pop();
      const caller = path.at(-1);
      if (caller) caller.low = Math.min(caller.low, top.low);
      if (top.low !== numbers.get(top.module)) continue;
      const members = open.splice(top.height);
      for (const member of members) numbers.set(member, Infinity);
      if (members.length > 1) components.push(members.sort());
    }
  }
  return components;
}
