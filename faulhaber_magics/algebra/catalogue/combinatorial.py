"""Double factorials, multinomials, derangements, and the Bell and Lah numbers."""

from __future__ import annotations

from flint import fmpq

from faulhaber_magics.algebra.catalogue.entry import Entry, Expansion, Holonomic
from faulhaber_magics.algebra.catalogue.entry_helpers import several, signature
from faulhaber_magics.algebra.catalogue.facts import (
    POLYNOMIAL,
    RATIONAL_FUNCTION,
    Is,
    Need,
    always,
    if_all,
)
from faulhaber_magics.core import counting
from faulhaber_magics.errors import UndefinedError
from faulhaber_magics.syntax.signature import Kind
from faulhaber_magics.syntax.substitution import fresh_name
from faulhaber_magics.syntax.tree import ZERO, Node, Sum, Sym, add, call, multiply, node

_MINUS_ONE = node(-1)


def _double_factorial(n: int) -> fmpq:
    if n < 0 and n % 2 == 0:
        raise UndefinedError("a negative even number has no double factorial")
    return counting.double_factorial(n)


def _in_factorials(n: Node) -> Node:
    """(2c)!! = 2^c c!, (2c-1)!! = (2c)!/(2^c c!), and (-2c-1)!! = (-1)^c/(2c-1)!!, for c >= 0.

    The kernel takes cases on the parity and the sign of n, and one of these is then left.
    """

    def odd(c: Node) -> Node:
        return call("factorial", 2 * c) / (node(2) ** c * call("factorial", c))

    half = call("ceil", n / 2)
    is_odd = 2 * half - n
    above, below = call("max", half, 0), call("max", -half, 0)
    even = node(2) ** half * call("factorial", (1 - is_odd) * half)
    return (1 - is_odd) * even + is_odd * _MINUS_ONE**below * odd(above) / odd(below)


def _multinomial_in_factorials(*parts: Node) -> Node:
    below = (call("reciprocal_factorial", part) for part in parts)
    return multiply([call("factorial", call("max", add(parts), 0)), *below])


def _lah_in_factorials(n: Node, k: Node) -> Node:
    quotient = call("factorial", call("max", n, 0)) * call("reciprocal_factorial", k)
    return call("binomial", n - 1, n - k) * quotient


def _row_of_stirling_numbers(n: Node) -> Node:
    k = Sym(fresh_name("k", n.free))
    return Sum(call("stirling2", n, k), k.name, ZERO, n)


ENTRIES = (
    Entry(
        signature("double_factorial", n=Kind.INTEGER),
        _double_factorial,
        "The double factorial n(n-2)(n-4)..., also written n!!, with 0!! = (-1)!! = 1. "
        "Below that it has values at odd n only, where n!! = (n+2)!!/(n+2).",
        "9!!",
        Expansion(_in_factorials),
        **RATIONAL_FUNCTION,
        domain=lambda n: [Need(_MINUS_ONE**n - 1, Is.NONZERO, when_negative=n)],
        whole=lambda n: [Need(n + 1, Is.NONNEGATIVE)],
        nonzero=always,
        nonnegative=lambda n: [Need(n + 1, Is.NONNEGATIVE)],
        is_increasing=True,
        sympy="factorial2",
    ),
    Entry(
        several("multinomial", Kind.INTEGER),
        lambda *parts: fmpq(counting.multinomial(*parts)),
        "The multinomial coefficient (a+b+...)!/(a! b! ...); it is 0 if a part is negative.",
        "multinomial(1, 4, 4, 2)",
        Expansion(_multinomial_in_factorials),
        **POLYNOMIAL,
        whole=always,
        nonzero=if_all(Is.NONNEGATIVE),
        nonnegative=always,
    ),
    Entry(
        signature("derangements", n=Kind.NATURAL),
        lambda n: fmpq(counting.derangements(n)),
        "How many permutations of n things fix none of them, also written !n.",
        "derangements(6)",
        Holonomic(1, lambda n, last: n * last + _MINUS_ONE**n),
        **POLYNOMIAL,
        whole=always,
        nonzero=lambda n: [Need(n - 1, Is.NONZERO)],
        nonnegative=always,
        sympy="subfactorial",
    ),
    Entry(
        signature("bell", n=Kind.NATURAL),
        lambda n: fmpq(counting.bell(n)),
        "The Bell number: how many partitions a set of n things has.",
        "bell(10)",
        Expansion(_row_of_stirling_numbers),
        **POLYNOMIAL,
        whole=always,
        nonzero=always,
        nonnegative=always,
        is_increasing=True,
        sympy="bell",
    ),
    Entry(
        signature("lah", n=Kind.INTEGER, k=Kind.INTEGER),
        counting.lah,
        "The unsigned Lah number: the coefficient of ff(x,k) in rf(x,n). "
        "It is 0 outside 0 <= k <= n.",
        "lah(6, 3)",
        Expansion(_lah_in_factorials),
        **POLYNOMIAL,
        whole=always,
        nonnegative=always,
    ),
)
