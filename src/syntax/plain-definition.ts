/** Most methods are defined and never called. While skimming, one pattern passes over a header with nothing to evaluate. */
import { type Body, bodyAfterColon, takeBody } from "./body.ts";
import { NOTHING } from "./expect.ts";
import type { Scanner } from "./scanner.ts";
import { Token } from "./token.ts";
import type { Expression, FunctionDefinition, Parameter } from "./tree.ts";

const CONSTANT = String.raw`(?:None|True|False|\d{1,9}|"[^"\\\r\n]*"|'[^'\\\r\n]*')`;
const NAMES = String.raw`[\w ,*/]*`;
/** From the end of `def` to the end of the colon, on one line. */
const PLAIN_HEADER = new RegExp(
  String.raw` [A-Za-z_]\w*\(${NAMES}(?:=${CONSTANT}(?:,${NAMES}|(?=\)))){0,99}\):(?!=)`,
  "y",
);

export class PlainDefinition implements FunctionDefinition {
  readonly kind = "def";
  readonly hasPlainHeader = true;
  readonly typeParameters = NOTHING;
  readonly returns = undefined;

  constructor(
    readonly line: number,
    readonly start: number,
    readonly end: number,
    readonly name: string,
    readonly decorators: readonly Expression[],
    readonly body: Body,
    readonly isAsync: boolean,
  ) {}

  get parameters(): readonly Parameter[] {
    return this.body.parameters;
  }
}

/** Undefined, with nothing taken, if the header after the current `def` is not plain. */
export function plainDefinition(
  s: Scanner,
  decorators: readonly Expression[],
  line: number,
  start: number,
  isAsync: boolean,
): FunctionDefinition | undefined {
  const { text, end } = s;
  PLAIN_HEADER.lastIndex = end;
  if (s.hasStrayBytes || !PLAIN_HEADER.test(text)) return undefined;
  const open = text.indexOf("(", end);
  s.token = Token.Colon;
  s.end = PLAIN_HEADER.lastIndex;
  s.start = s.end - 1;
  const body = takeBody(s, bodyAfterColon(s, open), line);
  return new PlainDefinition(line, start, s.lastEnd, text.slice(end + 1, open), decorators, body, isAsync);
}
