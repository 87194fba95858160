interface Builtins {
  "node:child_process": typeof import("node:child_process");
  "node:crypto": typeof import("node:crypto");
  "node:zlib": typeof import("node:zlib");
}

/** One of Node's own modules that most runs never need, and that takes milliseconds to load. */
export function loadBuiltin<Name extends keyof Builtins>(name: Name): Builtins[Name] {
  // The bundles have `require` on any Node. The sources, as ES modules, need 20.16.
  return process.getBuiltinModule?.(name) ?? require(name);
}
