"""Factorials, binomials and terminating hypergeometric series."""

from __future__ import annotations

from functools import reduce

from flint import fmpq, fmpq_poly

from faulhaber_magics.algebra.arithmetic import admit_power, plus
from faulhaber_magics.algebra.catalogue.entry import Entry, Expansion
from faulhaber_magics.algebra.catalogue.entry_helpers import at, signature
from faulhaber_magics.algebra.catalogue.facts import POLYNOMIAL, RATIONAL_FUNCTION, Is, Need, always
from faulhaber_magics.algebra.radicals import multiplied, reduced
from faulhaber_magics.algebra.ratio import Ratio, Value
from faulhaber_magics.algebra.signs import as_integer, inverse
from faulhaber_magics.budget import spend
from faulhaber_magics.core import numbers
from faulhaber_magics.core.pacing import paced
from faulhaber_magics.core.sizes import charge_many, factorial_digits, height_digits
from faulhaber_magics.core.triangles import LEGENDRE1, STIRLING1
from faulhaber_magics.errors import UndefinedError
from faulhaber_magics.limits import check_terms
from faulhaber_magics.syntax.signature import Kind
from faulhaber_magics.syntax.substitution import fresh_name
from faulhaber_magics.syntax.tree import (
    ONE,
    ZERO,
    Add,
    Div,
    Mul,
    Neg,
    Node,
    Num,
    Product,
    Sym,
    call,
)


def falling(x: Value, k: int) -> Value:
    if not isinstance(x, Ratio):
        return numbers.rising(x - k + 1, k)
    if k < 0:
        return inverse(falling(x - k, -k))
    admit_power(x + 1 if len(x.num) > 1 else x, k, rate=0)
    return at(fmpq_poly(STIRLING1.polynomial(k)), x)


def binomial(x: Value, k: int) -> Value:
    if not isinstance(x, Ratio):
        return numbers.binomial(x, k)
    return falling(x, k) / numbers.factorial(k) if k >= 0 else fmpq(0)


def _generalised_falling(x: Value, k: int) -> Value:
    if isinstance(x, Ratio):
        admit_power(x, k, rate=0)
        return at(fmpq_poly(LEGENDRE1.polynomial(k)), x)
    check_terms(k, "the product")
    charge_many(20, 2 * factorial_digits(k) + k * height_digits(x), "the product", 0.01)
    spend(k)
    top, bottom = x.p, x.q
    factors = [top - LEGENDRE1.node(r) * bottom for r in range(k)]
    return fmpq(numbers.balanced_product(factors, bottom**0), bottom**k)


def _gff_product(x: Node, k: Node) -> Node:
    r = Sym(fresh_name("r", x.free | k.free))
    return Product(x - r * (r + 1), r.name, ZERO, k - 1)


def _hyper(upper: tuple[Value, ...], lower: tuple[Value, ...], z: Value) -> Value | None:
    stops = [stop for stop in map(_natural_negation, upper) if stop is not None]
    if not stops:
        if any(Ratio.of(a).free for a in upper):
            return None
        raise UndefinedError(
            "the series ends only if an upper parameter is 0 or a negative integer"
        )
    last = min(stops)
    check_terms(last + 1, "the series")
    charge_many(last, factorial_digits(last) / 20, "the series")
    total: Value = fmpq(1)
    for k in paced(range(last)[::-1], "the series"):
        spend(3 + len(upper) + len(lower))
        top = reduce(multiplied, (a + k for a in upper), z)
        bottom = reduce(multiplied, [fmpq(k + 1), *(b + k for b in lower)])
        total = plus(multiplied(total, multiplied(top, inverse(bottom))), fmpq(1))
    return reduced(total)


def _natural_negation(parameter: Value) -> int | None:
    try:
        whole = as_integer(parameter)
    except UndefinedError:
        return None
    return -whole if whole is not None and whole <= 0 else None


def _hyper_domain(upper: Node, lower: Node, z: Node) -> list[Need]:
    """It ends before a denominator is 0. Any upper parameter could be asked to end it."""
    enders = [a for a in upper.children if _is_written_to_end(a)] or upper.children[:1] or [ONE]
    stops = [-a for a in enders]
    last = stops[0] if len(stops) == 1 else call("min", *stops)
    ends = [Need(stop, quality) for stop in stops for quality in (Is.WHOLE, Is.NONNEGATIVE)]
    return [*ends, *(Need(call("rf", b, last), Is.NONZERO) for b in lower.children)]


def _is_written_to_end(parameter: Node) -> bool:
    """Whether a parameter is written so as to end the series, as -n, k - n and -3 are."""
    if isinstance(parameter, Add | Mul):
        return any(part.free and _is_written_to_end(part) for part in parameter.items) or (
            isinstance(parameter, Mul) and _is_written_to_end(parameter.items[0])
        )
    if isinstance(parameter, Num):
        return parameter.value.q == 1 and parameter.value <= 0
    return isinstance(parameter, Neg) and not isinstance(parameter.operand, Div)


def _whole_factors(x: Node, k: Node) -> list[Need]:
    return [Need(x, Is.WHOLE), Need(k, Is.NONNEGATIVE)]


ENTRIES = (
    Entry(
        signature("binomial C", x=Kind.ANY, k=Kind.INTEGER),
        binomial,
        "The binomial coefficient ff(x,k)/k!, for any x; it is 0 for k < 0.",
        "binomial(n+2, 3)",
        **POLYNOMIAL,
        whole=lambda x, k: [Need(x, Is.WHOLE)],
        sympy="binomial",
        sage="binomial",
    ),
    Entry(
        signature("factorial", n=Kind.NATURAL),
        lambda n: fmpq(numbers.factorial(n)),
        "The factorial, also written n!.",
        "factorial(20)",
        **POLYNOMIAL,
        whole=always,
        nonzero=always,
        nonnegative=always,
        is_increasing=True,
        sympy="factorial",
        sage="factorial",
    ),
    Entry(
        signature("reciprocal_factorial", n=Kind.INTEGER),
        lambda n: fmpq(1, numbers.factorial(n)) if n >= 0 else fmpq(0),
        "1/n!, and 0 for n < 0. Proofs use it to extend a sum past its limits.",
        "reciprocal_factorial(4)",
        **POLYNOMIAL,
        nonzero=lambda n: [Need(n, Is.NONNEGATIVE)],
        nonnegative=always,
    ),
    Entry(
        signature("ff", x=Kind.ANY, k=Kind.INTEGER),
        falling,
        "The falling factorial x(x-1)...(x-k+1); ff(x,-k) is 1/((x+1)...(x+k)).",
        "ff(x, 4)",
        **RATIONAL_FUNCTION,
        domain=lambda x, k: [Need(call("rf", x + 1, -k), Is.NONZERO, when_negative=k)],
        whole=_whole_factors,
        sympy="FallingFactorial",
    ),
    Entry(
        signature("rf", x=Kind.ANY, k=Kind.INTEGER),
        lambda x, k: falling(x + k - 1, k),
        "The rising factorial x(x+1)...(x+k-1); rf(x,-k) is 1/((x-1)...(x-k)).",
        "rf(1/2, 4)",
        **RATIONAL_FUNCTION,
        domain=lambda x, k: [Need(call("ff", x - 1, -k), Is.NONZERO, when_negative=k)],
        whole=_whole_factors,
        sympy="RisingFactorial",
    ),
    Entry(
        signature("gff", x=Kind.ANY, k=Kind.NATURAL),
        _generalised_falling,
        "The generalised falling factorial: the product of x - r(r+1) for 0 <= r < k.",
        "gff(x, 3)",
        Expansion(_gff_product),
        **POLYNOMIAL,
    ),
    Entry(
        signature("catalan", "C_{#1}", n=Kind.NATURAL),
        lambda n: fmpq(numbers.whole_binomial(2 * n, n) // (n + 1)),
        "The Catalan number binomial(2n,n)/(n+1).",
        "catalan(10)",
        Expansion(lambda n: call("binomial", 2 * n, n) / (n + 1)),
        **POLYNOMIAL,
        whole=always,
        nonzero=always,
        nonnegative=always,
        is_increasing=True,
        sympy="catalan",
    ),
    Entry(
        signature("hyper", upper=Kind.LIST, lower=Kind.LIST, z=Kind.ANY),
        _hyper,
        "A terminating hypergeometric series. It stops at its first zero numerator.",
        "hyper([-2, b], [3], z)",
        domain=_hyper_domain,
    ),
)
