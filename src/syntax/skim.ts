import type { Scanner } from "./scanner.ts";
import { strings } from "./strings.ts";
import { Token } from "./token.ts";

/** Passes over the body that follows the current colon. */
export function skimBody(s: Scanner): void {
  let depth = 0;
  s.next();
  for (;;) {
    if (s.at(Token.FStringStart)) {
      strings(s);
      continue;
    }
    const token = s.token;
    if (token === Token.End) return;
    s.next();
    if (token === Token.Indent) depth++;
    else if (token === Token.Dedent ? --depth === 0 : token === Token.Newline && depth === 0 && !s.at(Token.Indent))
      return;
  }
}
