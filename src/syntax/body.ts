import { suite } from "./compound.ts";
import { NOTHING } from "./expect.ts";
import { Fault, PastLimit } from "./fault.ts";
import { parameterList } from "./parameters.ts";
import { Scanner } from "./scanner.ts";
import { skimBody } from "./skim.ts";
import { Token } from "./token.ts";
import type { FunctionBody, Parameter, ParsedBody, Statement } from "./tree.ts";
import { scanScope } from "./walk.ts";

/** The text that a body stands in, and the grammar that it is read by. */
export type Origin = Pick<Scanner, "text" | "minor" | "hasDiamond" | "pathImports">;

/** The parameters, or the offset of their parenthesis on the colon's line. Undefined if they do not compile. */
type Header = readonly Parameter[] | number | undefined;

/** A function's body, which starts after the colon. It holds what is needed to parse it later. */
export class Body implements FunctionBody {
  /** Null once parsing has failed. */
  private parsed: ParsedBody | null | undefined = undefined;

  constructor(
    private readonly source: Origin,
    private readonly line: number,
    readonly start: number,
    public end: number,
    /** Of its `def`. */
    readonly column: number,
    private readonly narrowColumn: number,
    private header: Header,
    public statements: readonly Statement[] | undefined,
  ) {}

  get parameters(): readonly Parameter[] {
    if (typeof this.header === "number") this.header = this.read(this.header, readParameters);
    return this.header ?? NOTHING;
  }

  /** Lets go of the tree of a `def`. */
  release(): void {
    this.statements = this.parsed = undefined;
  }

  parse(): ParsedBody | undefined {
    if (this.parsed === undefined) {
      const { parameters } = this;
      this.statements ??= this.read(this.start, readSuite);
      this.parsed = this.statements && this.header ? withScope(parameters, this.statements) : null;
    }
    return this.parsed ?? undefined;
  }

  private read<Result>(offset: number, rule: (s: Scanner, line: number) => Result): Result | undefined {
    const s = new Scanner(this.source.text, this.source.minor, true);
    s.hasDiamond = this.source.hasDiamond;
    s.pathImports = this.source.pathImports;
    s.token = Token.Colon;
    s.end = offset;
    s.endLine = this.line;
    s.indents[0] = this.column;
    s.narrowIndents[0] = this.narrowColumn;
    try {
      s.next();
      return rule(s, this.line);
    } catch (error) {
      if (error instanceof Fault || error instanceof PastLimit || error instanceof RangeError) return undefined;
      throw error;
    }
  }
}

/** The body that follows the current colon, with nothing of it taken yet. */
export function bodyAfterColon(s: Scanner, header: Header): Body {
  const { indents, narrowIndents } = s;
  const top = indents.length - 1;
  return new Body(s, s.line, s.end, 0, indents[top] ?? 0, narrowIndents[top] ?? 0, header, undefined);
}

/** Skims or parses what follows the current colon of a `def` that starts on `line`. */
export function takeBody(s: Scanner, body: Body, line: number): Body {
  if (!s.skims || !skimBody(s, body.column)) {
    s.next();
    body.statements = readSuite(s, line);
  }
  body.end = s.lastEnd;
  return body;
}

function readSuite(s: Scanner, line: number): readonly Statement[] {
  return suite(s, "function definition", line);
}

function readParameters(s: Scanner): readonly Parameter[] {
  s.next();
  return parameterList(s, Token.RightParen);
}

function withScope(parameters: readonly Parameter[], statements: readonly Statement[]): ParsedBody {
  const { bound, globals, nonlocals, isGenerator } = scanScope(statements);
  const locals = new Set<string>();
  for (const { name } of parameters) locals.add(name);
  for (const name of bound.keys()) if (!globals.has(name) && !nonlocals.has(name)) locals.add(name);
  return { statements, locals, globals, nonlocals, isGenerator };
}
