/**
 * Puts each kind of expression in each kind of place, in each kind of scope, and compares the parser with CPython.
 *   npx tsx scripts/syntax/grid.ts PYTHON [SHOWN]
 */
import { Oracle, Tally } from "./oracle.ts";

const FILLERS = `a ; a.b ; a[0] ; a() ; (a) ; () ; [] ; (a, b) ; [a, *b] ; a, ; a, b ; *a ; *a, ; (*a) ; *a or b ; *a if b else c ;
**a ; **a or b ; a := 1 ; (a := 1) ; (x := 1) ; a = 1 ; a as b ; yield ; (yield) ; (yield from a) ; await a ; (await a).b ; lambda: a ;
(lambda: (yield)) ; not a ; -1 ; +1 ; 1+2j ; +1-2j ; 1++2j ; a | b ; a in b ; a if b else c ; a for a in b ; (a async for a in b) ;
[await a for a in b] ; [(c := a) for a in b] ; a:b ; None ; ... ; _ ; __debug__ ; a.__debug__ ; f'{a}' ; t'' ; b'' ; match ; lazy`;
const PLACES = `$ ; $ = 1 ; x = $ ; $ += 1 ; x += $ ; $: int ; $: int = 1 ; x: $ ; x.y: $ = 1 ; x: int = $ ; del $ ; return $ ; raise $ ;
assert $ ; f($) ; f(k=$) ; f(k=1, $) ; x[$] ; x[$:] ; x[:$] ; ($) ; [$] ; {$} ; {$: 1} ; {1: $} ; f"{$}" ; f"{x:{$}}" ; lambda p=$: 1 ;
lambda: $ ; [$ for x in y] ; ($ for x in y) ; {$ for x in y} ; f($ for x in y) ; [x for $ in y] ; [x for x in $] ;
[x for x in y for z in $] ; [x for x in y if $] ; if $: pass ; for $ in y: pass ; for x in $: pass ; with $: pass ; with ($): pass ;
with x as $: pass ; with (x as $): pass ; @$¶def g(): pass ; def g($): pass ; def g(p: $): pass ; def g(*p: $): pass ;
def g() -> $: pass ; def g[T: $](): pass ; def g[*T = $](): pass ; def g[T](p: $): pass ; def g[T](p=$): pass ; class B($): pass ;
class B[T]($): pass ; type A = $ ; try: pass¶except $: pass ; try: pass¶except* $: pass ; match $:¶ case 1: pass ;
match x:¶ case $: pass ; match x:¶ case [$]: pass ; match x:¶ case {$: 1}: pass ; match x:¶ case P($): pass ; $¶global a`;
const SCOPES = ["", "def f():", "async def f():", "class A:", "from __future__ import annotations\nasync def f():"];

const oracle = new Oracle(process.argv[2] ?? "python3");
const tally = new Tally(Number(process.argv[3] ?? 10));
for (const scope of SCOPES) {
  for (const place of PLACES.split(/ ;\s/)) {
    for (const filler of FILLERS.split(/ ;\s/)) {
      const text = `${scope}¶${place.replace("$", filler)}\n`.replaceAll("¶", scope ? "\n " : "\n");
      tally.add(await oracle.compare(Buffer.from(text), true), () => JSON.stringify(text));
    }
  }
}
oracle.close();
tally.finish(`3.${oracle.minor}`);
