import { scanNumber } from "./scan-number.ts";
import { badCharacter } from "./scan-text.ts";
import type { Scanner } from "./scanner.ts";
import { Token } from "./token.ts";

/** Scans the punctuation that starts with `code`, which is already taken. */
export function scanOperator(s: Scanner, code: number): Token {
  switch (code) {
    case 40:
      s.openBracket(s.start);
      return Token.LeftParen;
    case 41:
      s.closeBracket(code);
      return Token.RightParen;
    case 46:
      return dot(s);
    case 61:
      return take(s, 61) ? Token.Equal : Token.Assign;
    case 58:
      return take(s, 61) ? Token.Walrus : Token.Colon;
    case 91:
      s.openBracket(s.start);
      return Token.LeftBracket;
    case 93:
      s.closeBracket(code);
      return Token.RightBracket;
    case 123:
      s.openBracket(s.start);
      return Token.LeftBrace;
    case 125:
      s.closeBracket(code);
      return Token.RightBrace;
    case 59:
      return Token.Semicolon;
    case 126:
      return Token.Tilde;
    case 33:
      return take(s, 61) ? notEqual(s, false) : Token.Bang;
    case 37:
      return orAugmented(s, Token.Percent);
    case 38:
      return orAugmented(s, Token.Ampersand);
    case 43:
      return orAugmented(s, Token.Plus);
    case 64:
      return orAugmented(s, Token.At);
    case 94:
      return orAugmented(s, Token.Caret);
    case 124:
      return orAugmented(s, Token.Bar);
    case 45:
      return take(s, 62) ? Token.Arrow : orAugmented(s, Token.Minus);
    case 42:
      return orAugmented(s, take(s, 42) ? Token.DoubleStar : Token.Star);
    case 47:
      return orAugmented(s, take(s, 47) ? Token.DoubleSlash : Token.Slash);
    case 60:
      if (take(s, 60)) return orAugmented(s, Token.LeftShift);
      if (take(s, 62)) return notEqual(s, true);
      return take(s, 61) ? Token.LessEqual : Token.Less;
    case 62:
      if (take(s, 62)) return orAugmented(s, Token.RightShift);
      return take(s, 61) ? Token.GreaterEqual : Token.Greater;
    default:
      if ((code < 32 || code === 127) && s.minor >= 10) throw badCharacter(s, s.start);
      return Token.Stray;
  }
}

function take(s: Scanner, code: number): boolean {
  if (s.text.charCodeAt(s.end) !== code) return false;
  s.end++;
  return true;
}

function orAugmented(s: Scanner, token: Token): Token {
  return take(s, 61) ? Token.AugmentedAssign : token;
}

function notEqual(s: Scanner, isDiamond: boolean): Token {
  return isDiamond && !s.hasDiamond ? Token.Stray : Token.NotEqual;
}

function dot(s: Scanner): Token {
  const code = s.text.charCodeAt(s.end);
  if (code >= 48 && code <= 57) {
    scanNumber(s);
    return Token.Number;
  }
  if (code !== 46 || s.text.charCodeAt(s.end + 1) !== 46) return Token.Dot;
  s.end += 2;
  return Token.Ellipsis;
}
