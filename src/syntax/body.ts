import { suite } from "./compound.ts";
import { Fault, PastLimit } from "./fault.ts";
import { Scanner } from "./scanner.ts";
import { Token } from "./token.ts";
import type { FunctionBody, Parameter, ParsedBody, Statement } from "./tree.ts";
import { scanScope } from "./walk.ts";

/** A function's body, which starts after the colon. It holds what is needed to parse it later. */
export class Body implements FunctionBody {
  readonly start: number;
  end = 0;
  statements: readonly Statement[] | undefined = undefined;
  private readonly line: number;
  private readonly column: number;
  private readonly narrowColumn: number;
  private readonly source: Scanner;
  /** Null once parsing has failed. */
  private parsed: ParsedBody | null | undefined = undefined;

  constructor(
    atColon: Scanner,
    private readonly parameters: readonly Parameter[],
  ) {
    this.source = atColon;
    this.start = atColon.end;
    this.line = atColon.line;
    this.column = atColon.indents[atColon.indents.length - 1] ?? 0;
    this.narrowColumn = atColon.narrowIndents[atColon.indents.length - 1] ?? 0;
  }

  /** Lets go of the tree of a `def`. */
  release(): void {
    this.statements = this.parsed = undefined;
  }

  parse(): ParsedBody | undefined {
    if (this.parsed === undefined) {
      this.statements ??= this.read();
      this.parsed = this.statements ? this.withScope(this.statements) : null;
    }
    return this.parsed ?? undefined;
  }

  private read(): readonly Statement[] | undefined {
    const s = new Scanner(this.source.text, this.source.minor, true);
    s.hasDiamond = this.source.hasDiamond;
    s.pathImports = this.source.pathImports;
    s.token = Token.Colon;
    s.end = this.start;
    s.endLine = this.line;
    s.indents[0] = this.column;
    s.narrowIndents[0] = this.narrowColumn;
    try {
      s.next();
      return suite(s, "function definition", this.line);
    } catch (error) {
      if (error instanceof Fault || error instanceof PastLimit || error instanceof RangeError) return undefined;
      throw error;
    }
  }

  private withScope(statements: readonly Statement[]): ParsedBody {
    const { bound, globals, nonlocals, isGenerator } = scanScope(statements);
    const locals = new Set<string>();
    for (const { name } of this.parameters) locals.add(name);
    for (const name of bound.keys()) if (!globals.has(name) && !nonlocals.has(name)) locals.add(name);
    return { statements, locals, globals, nonlocals, isGenerator };
  }
}
