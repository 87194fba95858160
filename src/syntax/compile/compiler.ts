/** The errors that CPython finds after parsing: in future imports, in the symbol table, and while it makes code. */
import { Fault } from "../fault.ts";
import type { Scanner } from "../scanner.ts";
import type { ImportFrom, Span, Statement } from "../tree.ts";
import { checkDeclarations } from "./declarations.ts";
import { Scope } from "./scope.ts";
import { checkStatement } from "./statements.ts";

/** In the order in which CPython runs them, each over the whole file. */
export enum Pass {
  Futures,
  Symbols,
  Resolution,
  Code,
  None,
}

const FEATURES =
  /^(?:nested_scopes|generators|division|absolute_import|with_statement|print_function|unicode_literals|barry_as_FLUFL|generator_stop|annotations)$/;

export class Compiler {
  readonly minor: number;
  readonly futures = new Set<string>();
  /** Where the leading future imports end. */
  futuresEnd = 0;
  scope = new Scope("module", undefined);
  /** False inside an annotation for which no code is made. */
  makesCode = true;
  /** Only then can a name be refused as a target. */
  readonly mentionsDebug: boolean;
  private fault: Fault | undefined = undefined;
  private pass = Pass.None;
  private taken = 0;
  private isInPreamble = true;

  constructor(private readonly s: Scanner) {
    this.minor = s.minor;
    this.mentionsDebug = !s.skims && s.text.includes("__debug__");
  }

  /** Checks the module's statements that are new since the last call, and lets go of their function bodies. */
  take(body: readonly Statement[]): void {
    const { s } = this;
    for (let node = body[this.taken]; node; node = body[++this.taken]) {
      if (this.isInPreamble) this.readPreamble(node);
      if (!s.skims) checkStatement(this, node);
    }
    if (s.patternFault) this.reject(Pass.Code, s.patternFault.message, { start: s.patternFault.offset });
    if (s.marks.length > 0) s.marks = [];
  }

  finish(body: readonly Statement[]): Fault | undefined {
    if (this.scope.declares) checkDeclarations(this, body);
    return this.fault;
  }

  reject(pass: Pass, message: string, { start }: Pick<Span, "start">): void {
    if (pass === Pass.Code && !this.makesCode) return;
    if (pass > this.pass || (pass === this.pass && start >= (this.fault?.offset ?? 0))) return;
    this.pass = pass;
    this.fault = new Fault("compile", message, start);
  }

  /** For what the symbol table took over from the code generator in `minor`. */
  symbolsSince(minor: number): Pass {
    return this.minor >= minor ? Pass.Symbols : Pass.Code;
  }

  checkBinding(name: string | undefined, where: Pick<Span, "start">, action = "assign to"): void {
    if (name === "__debug__") this.reject(this.symbolsSince(14), `cannot ${action} __debug__`, where);
  }

  /** Whether there can be anything to object to in `node`. */
  needsVisit(node: Span): boolean {
    const { marks } = this.s;
    let low = 0;
    for (let high = marks.length; low < high; ) {
      const middle = (low + high) >> 1;
      if ((marks[middle] ?? 0) < node.start) low = middle + 1;
      else high = middle;
    }
    return this.mentionsDebug || (low < marks.length && (marks[low] ?? 0) < node.end);
  }

  enter(scope: Scope): Scope {
    this.scope = scope;
    return scope;
  }

  leave(): void {
    this.scope = this.scope.parent ?? this.scope;
  }

  isFutureImport(node: Statement): node is ImportFrom {
    return node.kind === "from" && node.module === "__future__" && (node.level === 0 || this.minor < 13);
  }

  private readPreamble(node: Statement): void {
    if (!this.isFutureImport(node)) {
      const value = this.taken === 0 && node.kind === "expression" ? node.value : undefined;
      this.isInPreamble = value?.kind === "constant" && typeof value.value === "string";
      return;
    }
    this.futuresEnd = node.end;
    for (const alias of node.names) {
      const { name } = alias;
      const message = name === "braces" ? "not a chance" : `future feature ${name} is not defined`;
      if (FEATURES.test(name)) this.futures.add(name);
      else this.reject(Pass.Futures, message, this.minor >= 14 ? alias : node);
    }
  }
}
