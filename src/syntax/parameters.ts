import { compact, expect, identifier, mistake, mistakeSince, NOTHING, unexpected } from "./expect.ts";
import { expression, starOrExpression } from "./expressions.ts";
import type { Scanner } from "./scanner.ts";
import { Token } from "./token.ts";
import type { Expression, Parameter, TypeParameter } from "./tree.ts";

type Draft = { -readonly [Key in keyof Parameter]: Parameter[Key] };

/** Stops at `closer`, which is a colon for a lambda. */
export function parameterList(s: Scanner, closer: Token): readonly Parameter[] {
  const parameters: Draft[] = [];
  let form: "normal" | "keyword-only" = "normal";
  let hasDefault = false;
  while (s.token !== closer) {
    if (s.token === Token.Slash) {
      if (form !== "normal") throw mistakeSince(s, 11, "/ must be ahead of *");
      if (!parameters[0]) throw mistakeSince(s, 11, "at least one argument must precede /");
      if (parameters[0].form !== "normal") throw mistakeSince(s, 11, "/ may appear only once");
      for (const earlier of parameters) earlier.form = "positional-only";
      s.next();
    } else if (s.token === Token.Star) {
      if (form !== "normal") throw mistakeSince(s, 11, "* argument may appear only once");
      form = "keyword-only";
      if (takeStar(s, closer)) continue;
      parameters.push(parameter(s, "*", closer));
    } else if (s.token === Token.DoubleStar) {
      s.next();
      parameters.push(parameter(s, "**", closer));
      if (s.eat(Token.Comma) && !s.at(closer))
        throw mistakeSince(s, 11, "arguments cannot follow var-keyword argument");
      break;
    } else {
      const next = parameter(s, form, closer);
      if (next.defaultValue) hasDefault = true;
      else if (hasDefault && form === "normal" && (s.at(Token.Comma) || s.at(closer))) throw missingDefault(s, next);
      parameters.push(next);
    }
    if (!s.eat(Token.Comma)) break;
  }
  if (s.token !== closer) throw unexpected(s);
  return compact(parameters);
}

function missingDefault(s: Scanner, { start }: Parameter) {
  if (s.minor >= 12) return mistake("parameter without a default follows parameter with a default", start);
  return mistake("non-default argument follows default argument", start);
}

/** Whether the star was bare, in which case its comma is taken too. */
function takeStar(s: Scanner, closer: Token): boolean {
  const star = s.start;
  s.next();
  const isBare = s.eat(Token.Comma);
  if (s.at(closer) || (isBare && s.at(Token.DoubleStar))) {
    throw mistake("named arguments must follow bare *", s.minor < 10 || closer === Token.Colon ? s.start : star);
  }
  return isBare;
}

function parameter(s: Scanner, form: Parameter["form"], closer: Token): Draft {
  const { line, start } = s;
  const name = identifier(s);
  let annotation: Expression | undefined;
  if (closer !== Token.Colon && s.eat(Token.Colon)) {
    annotation = form === "*" && s.minor >= 11 ? starOrExpression(s) : expression(s);
  }
  const end = s.lastEnd;
  let defaultValue: Expression | undefined;
  if (s.token === Token.Assign) {
    if (form === "*") throw mistakeSince(s, 11, "var-positional argument cannot have default value");
    if (form === "**") throw mistakeSince(s, 11, "var-keyword argument cannot have default value");
    const sign = s.start;
    s.next();
    if (s.at(Token.Comma) || s.at(Token.RightParen))
      throw mistakeSince(s, 11, "expected default value expression", sign);
    defaultValue = expression(s);
  }
  return { line, start, end, name, form, annotation, defaultValue };
}

export function typeParameterList(s: Scanner): readonly TypeParameter[] {
  if (s.token !== Token.LeftBracket || s.minor < 12) return NOTHING;
  s.next();
  if (s.at(Token.RightBracket)) throw mistakeSince(s, 13, "Type parameter list cannot be empty");
  const parameters: TypeParameter[] = [];
  do parameters.push(typeParameter(s));
  while (s.eat(Token.Comma) && !s.at(Token.RightBracket));
  expect(s, Token.RightBracket);
  return parameters;
}

function typeParameter(s: Scanner): TypeParameter {
  const start = s.start;
  const variadic = s.eat(Token.Star) ? "TypeVarTuple" : s.eat(Token.DoubleStar) ? "ParamSpec" : undefined;
  const name = identifier(s);
  if (variadic && s.at(Token.Colon)) throw mistake(`cannot use bound with ${variadic}`, s.start);
  const bound = s.eat(Token.Colon) ? expression(s) : undefined;
  if (s.minor < 13 || !s.eat(Token.Assign)) return { start, name, bound, defaultValue: undefined };
  return { start, name, bound, defaultValue: variadic === "TypeVarTuple" ? starOrExpression(s) : expression(s) };
}
