"""docs/functions.md, from the catalogue. `python tests/functions_page.py` rewrites it."""

from collections import defaultdict

from doc_examples import ROOT

from faulhaber_magics import exact
from faulhaber_magics.algebra.catalogue import SECTIONS
from faulhaber_magics.files import write_atomically
from faulhaber_magics.reading.other_names import OTHER_NAMES, REWRITTEN_SIGNATURES, tree_of
from faulhaber_magics.syntax.signature import Kind
from faulhaber_magics.syntax.tree import Sym
from faulhaber_magics.syntax.writer import to_text

PATH = ROOT / "docs" / "functions.md"
_START = """\
# Functions

`%faulhaber NAME` shows one entry in the shell, and `%exact` runs any example below.
[language.md](language.md) has sums, products and the [conventions](language.md#conventions).
The last sections list [signs](#signs) and [other systems' names](#other-systems-names).

An argument may be any expression unless the table says otherwise. A call outside its domain is
undefined. A call whose integer arguments are symbolic stays as it is. "The paper" is
[Coffey and Lettington's](errata.md), which defines the P and Q families.

<!-- Written from the catalogue by `python tests/functions_page.py`. -->
"""
_SIGNS = r"""
## Signs

| Written | Read as |
|---|---|
| `phi(n)`, `\varphi(n)`, `\phi(n)`; `\mu(n)` | `totient(n)`; `mobius(n)` |
| `\sigma(n)`, `\sigma_r(n)` | `divisor_sigma(n, r)` |
| `\lfloor x \rceil`, `⌊x⌉` | `round(x)` |
| `n!!`; `!n` | `double_factorial(n)`; `derangements(n)` |
| `\binom{n}{a,b,c}`, `{n \choose a,b,c}` | n!/(a! b! c!); `multinomial(a, b, c)` if n is a+b+c |
| `\binom{n}{k}_q`, `{n \brack k}_q` | `qbinomial(n, k, q)` |
| `(a;q)_n`; `(a,b;q)_n` | `qpochhammer(a, q, n)`; the product of two |
| `T_n^{\mathrm{Cheb}}(x)`, `U_n^{\mathrm{Cheb}}(x)` | `chebyshev_t(n, x)`, `chebyshev_u(n, x)` |
| `P_n^{\mathrm{Leg}}(x)` | `legendre(n, x)`. With no mark, T, U and P are the paper's. |
| `\sin^2 x`, `\sin 2x`, `\tan^{-1} x` | `sin(x)^2`, `sin(2x)`, `atan(x)` |
| `\cos(n+1)\theta` | `cos((n+1) theta)` |
| `\ln n`, `\log n`; `\log_2 n` | The natural logarithm; `log(n)/log(2)` |
| `\ln (2n)!`; `\ln (2n)^k` | `log((2n)!)`; `log(2n)^k`. A note says which. |
| `\Gamma(x)`, `\psi(x)`, `\operatorname{Li}_2(x)` | `gamma(x)`, `digamma(x)`, `polylog(2, x)` |
| `\operatorname{\gamma}` | `euler_gamma`. A plain `\gamma` is a variable. |

An argument with no brackets ends at the next function, sum or wide space; `\sin x/2` is refused.
Logarithms and inverse functions take their principal values, so `log(-1)` is `sqrt(-1) pi`.

A Greek letter that is a variable anywhere in the input stays one, and a `let` hides any function.
In LaTeX, `\operatorname{\mu}(n)` is always the function. `totient`, `mobius` and `divisor_sigma`
factor n. They refuse an n of over 50,000 bits, or one whose part with no prime below 2^16 has over
160 bits and is not a prime of at most 1,000 bits.

## Other systems' names

These names from SymPy, Mathematica, Maple, PARI, Maxima, Sage and the OEIS are read, also with a
capital. Conventions at the edges are ours, as the tables above give them. A name that has another
meaning, such as `StirlingCycle` or Mathematica's `Round`, is refused with what to type instead.

| Names | Read as |
|---|---|
"""
_DOMAINS = {
    Kind.INTEGER: "{} ∈ ℤ",
    Kind.NATURAL: "{} = 0, 1, ...",
    Kind.POSITIVE: "{} = 1, 2, ...",
    Kind.LIST: "{} a list",
    Kind.VARIABLE: "{} a variable",
}


def _row(entry):
    signature = entry.signature
    names = " or ".join(f"`{name}`" for name in (signature, *signature.names[1:]))
    kinds = [_DOMAINS[kind].format(name) for name, kind in signature.parameters if kind in _DOMAINS]
    example = f"`{entry.example}` is `{exact(entry.example).text}`"
    return f"| {names} | {entry.summary} | {'; '.join(kinds)} | {example} |\n"


def _other_names():
    for ours, words in OTHER_NAMES.items():
        yield f"| {', '.join(f'`{word}`' for word in words.split())} | `{ours}` |\n"
    spellings = defaultdict(list)
    for signature in REWRITTEN_SIGNATURES.values():
        tree = tree_of(signature, tuple(Sym(name) for name, _ in signature.parameters), None)
        spellings[to_text(tree)].append(f"`{signature}`")
    for ours, theirs in spellings.items():
        yield f"| {', '.join(theirs)} | `{ours}` |\n"


def page():
    head = "| Function | Meaning | Domain | Example |\n|---|---|---|---|\n"
    tables = (
        f"\n## {title}\n\n{head}{''.join(map(_row, each))}" for title, each in SECTIONS.items()
    )
    return _START + "".join(tables) + _SIGNS + "".join(_other_names())


if __name__ == "__main__":
    write_atomically(PATH, page(), overwrite=True)
