"""Long polynomials, whose trees are built only when they are asked for.

The door compares their coefficients with the sum. Whatever is later built from those coefficients
is compared with them at a generic point, before anybody sees it.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache
from math import prod

from flint import fmpq, fmpq_mpoly, nmod, nmod_poly

from faulhaber_magics.algebra.answers import Answer, Dense, Expanded, Terms
from faulhaber_magics.algebra.evaluate import Values
from faulhaber_magics.algebra.ratio import Ratio, Value
from faulhaber_magics.disagreements import disagreement
from faulhaber_magics.sums.door.remainders import Remainder, Remainders
from faulhaber_magics.syntax.tree import Node, Sym

_TERMS_COMPARED_AS_A_TREE = 40
_MOST_WORDS_OF_POWERS = 1_000_000


def long_length(answer: Answer) -> int | None:
    """The number of terms, if it is a long polynomial in variables."""
    if isinstance(answer, Guarded):
        return answer.length
    count = 0
    if isinstance(answer, Dense):
        count = sum(map(bool, answer.coefficients))
    elif isinstance(answer, Expanded) and isinstance(value := answer.value, Ratio):
        is_plain = value.is_polynomial() and all(isinstance(a, Sym) for a in value.used())
        count = len(value.num) * is_plain
    return count if count > _TERMS_COMPARED_AS_A_TREE else None


def from_coefficients(answer: Answer, ring: Remainders) -> Remainder:
    """The remainder of an answer that has a `long_length`, with no tree built."""
    if isinstance(answer, Guarded):
        answer = answer.answer
    if isinstance(answer, Dense):
        coefficients, x = answer.coefficients, ring.compiled(answer.variable)
        reduced = cache(lambda: nmod_poly(list(coefficients), ring.modulus))
        return lambda values: reduced()(x(values))
    value = _polynomial(answer)
    used = value.used()
    images = [ring.compiled(atom) if atom in used else None for atom in value.atoms]

    def run(values: Values) -> nmod:
        return ring.of_number(_at(value.num, [fmpq(int(x(values)) if x else 0) for x in images]))

    return run


def _at(polynomial: fmpq_mpoly, point: list[fmpq]) -> fmpq:
    """One variable at a time, from the last, is quicker, but holds a power for every term."""
    for place in range(len(point) - 1, 0, -1):
        if len(polynomial) * polynomial.degrees()[place] <= _MOST_WORDS_OF_POWERS:
            polynomial = polynomial.subs({place: point[place]})
    return polynomial(*point)


@dataclass(frozen=True)
class Guarded(Answer):
    answer: Answer
    length: int
    prime: int
    point: Values

    def tree(self) -> Node:
        tree, ring = self.answer.tree(), Remainders(self.prime)
        _require(
            ring.compiled(tree)(self.point) == from_coefficients(self.answer, ring)(self.point)
        )
        return tree

    def terms(self) -> Terms:
        ring = Remainders(self.prime)

        @cache
        def prepared() -> tuple[Callable[[int], Node], set[int]]:
            terms = self.answer.terms()
            _require(terms is not None and terms[0] == self.length)
            assert terms is not None
            return terms[1], set(map(int, self._monomials(ring)))

        def term(place: int) -> Node:
            build, known = prepared()
            tree = build(place)
            _require(int(ring.compiled(tree)(self.point)) in known)
            return tree

        return self.length, term

    def at(self, values: Values) -> Value:
        return self.answer.at(values)

    def _monomials(self, ring: Remainders) -> Iterator[nmod]:
        if isinstance(self.answer, Dense):
            x = ring.compiled(self.answer.variable)(self.point)
            return (ring.of_number(c) * x**j for j, c in enumerate(self.answer.coefficients) if c)
        value = _polynomial(self.answer).trimmed()
        images = [ring.compiled(atom)(self.point) for atom in value.atoms]
        return (
            prod(map(pow, images, powers), start=ring.of_number(c)) for powers, c in value.terms()
        )


def _polynomial(answer: Answer) -> Ratio:
    assert isinstance(answer, Expanded)
    return Ratio.of(answer.value)


def _require(agrees: bool) -> None:
    if not agrees:
        raise disagreement("a long answer, as written, differs from its coefficients")
