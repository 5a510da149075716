"""What a condition `prime(p)` gives: congruences modulo powers of p, and cases by residues."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from faulhaber_magics.algebra.catalogue.entry import Expansion
from faulhaber_magics.domains.polynomials import plain, whole
from faulhaber_magics.proof.kernel.arithmetic.congruences import Congruence
from faulhaber_magics.proof.kernel.goal import Aim
from faulhaber_magics.proof.kernel.sequences import law_of
from faulhaber_magics.syntax.claims import Chain, Claim, Predicate
from faulhaber_magics.syntax.substitution import inline
from faulhaber_magics.syntax.tree import (
    ONE,
    ZERO,
    Add,
    Call,
    Div,
    Neg,
    Node,
    Pow,
    Sym,
    multiply,
    node,
    walk,
)

Reading = list[tuple[Node, Aim]]
"""Statements that together imply a claim."""

_SMALL_PRIMES = (2, 3, 5)


def primes_in(conditions: Sequence[Claim]) -> list[Sym]:
    named = (c.argument for c in conditions if isinstance(c, Predicate) and c.name == "prime")
    return [argument for argument in named if isinstance(argument, Sym)]


def modulo_prime(part: Claim, conditions: Sequence[Claim]) -> Reading | None:
    """For a congruence or a divisibility whose modulus is a number times a power of a prime."""
    if (found := _multiple_and_modulus(part)) is None:
        return None
    difference, modulus = map(inline, found)
    if any(map(_may_have_a_pole, walk(modulus))):
        return None  # The reading keeps only the modulus's value, with such poles cancelled.
    for prime in primes_in(conditions):
        value = plain(modulus) if modulus.free == prime.free else None
        if value is None or not value.is_polynomial() or len(value.num) != 1:
            continue
        number, order = value.num.leading_coefficient(), value.degree(prime)
        if order < 1 or number.q != 1:
            continue
        # A congruence speaks of a numerator. To divide, the quotient must be an integer.
        is_congruence = isinstance(part, Chain) and part.modulus is not None
        quotient = difference / node(number)
        reading = [] if is_congruence and number == 1 else [(quotient, Aim.INTEGER)]
        unit = multiply(_units(prime, conditions))
        if isinstance(part, Predicate) and not isinstance(tree := inline(part.argument), Div):
            # A function may lack a value where its formula has one.
            reading.insert(0, (Add((tree, Neg(Div(difference, modulus)))), Aim.ZERO))
        return [*reading, (Congruence(quotient, prime, order, unit).tree(), Aim.POSITIVE)]
    return None


def _may_have_a_pole(tree: Node) -> bool:
    if isinstance(tree, Pow):
        return bool(tree.base.free) and (whole(tree.exponent) or 0) < 0
    return isinstance(tree, Div) and bool(tree.bottom.free)


def _multiple_and_modulus(part: Claim) -> tuple[Node, Node] | None:
    match part:
        case Chain((left, right), ("=",), modulus) if modulus is not None:
            return Add((left, Neg(right))), modulus
        case Chain((divisor, multiple), ("|",), None):
            return multiple, divisor
        case Predicate("integer", argument):
            tree = inline(argument)
            if isinstance(law := law_of(tree), Expansion):
                tree = law.tree(*tree.children)
            return (tree.top, tree.bottom) if isinstance(tree, Div) else None
    return None


def _units(prime: Sym, conditions: Sequence[Claim]) -> Iterator[Node]:
    """What the conditions say that the prime does not divide."""
    for condition in conditions:
        match condition:
            case Chain((left, right), ("!=",), modulus) if modulus == prime:
                yield inline(left - right)
            case Chain((Call("gcd", (a, b)), one), ("=",), None) if whole(one) == 1:
                yield inline(a if b == prime else b) if prime in (a, b) else ONE


def prime_cases(conditions: Sequence[Claim]) -> Iterator[list[list[Claim]]]:
    """Ever finer cases that cover the conditions: a prime is small, or has no small factor."""
    yield [list(conditions)]
    for prime in primes_in(conditions)[:1]:
        for count in range(1, len(_SMALL_PRIMES) + 1):
            small = [node(number) for number in _SMALL_PRIMES[:count]]
            large = [Chain((prime, small[-1]), (">",))]
            large += [Chain((prime, ZERO), ("!=",), number) for number in small]
            cases = [*([Chain((prime, number), ("=",))] for number in small), large]
            yield [[*conditions, *case] for case in cases]
