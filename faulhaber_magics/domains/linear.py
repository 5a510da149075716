"""Linear forms with integer coefficients."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from math import gcd
from operator import itemgetter
from typing import Final

from faulhaber_magics.algebra.ratio import Ratio
from faulhaber_magics.domains.memo import memo
from faulhaber_magics.syntax.tree import Neg, Node, Sym, add, node

_NAME, _COEFFICIENT = itemgetter(0), itemgetter(1)


@dataclass(unsafe_hash=True, slots=True)
class Linear:
    """Its fields are `Final`, since a frozen class takes three times as long to build."""

    terms: Final[tuple[tuple[str, int], ...]]
    """Sorted by name, with no zero."""
    constant: Final[int]

    @staticmethod
    def of(coefficients: Mapping[str, int], constant: int = 0) -> Linear:
        return Linear(tuple(sorted(filter(_COEFFICIENT, coefficients.items()))), constant)

    @staticmethod
    def variable(name: str) -> Linear:
        return Linear(((name, 1),), 0)

    @property
    def names(self) -> frozenset[str]:
        return frozenset(map(_NAME, self.terms))

    @property
    def slope(self) -> Linear:
        """The form without its constant."""
        return Linear(self.terms, 0)

    @property
    def content(self) -> int:
        return gcd(*map(_COEFFICIENT, self.terms))

    def coefficient(self, name: str) -> int:
        return dict(self.terms).get(name, 0)

    def at(self, point: Mapping[str, int]) -> int:
        """The value at a point, where a missing variable is 0."""
        return self.constant + sum(value * point.get(name, 0) for name, value in self.terms)

    def substitute(self, name: str, value: Linear) -> Linear:
        weight = self.coefficient(name)
        return self._plus(value - Linear.variable(name), weight) if weight else self

    def tightened(self) -> Linear:
        """The form with coprime coefficients that is at least 0 at the same integer points."""
        common = self.content
        if common <= 1:
            return self
        terms = tuple((name, value // common) for name, value in self.terms)
        return Linear(terms, self.constant // common)

    def __add__(self, other: Linear | int) -> Linear:
        if isinstance(other, int):
            return Linear(self.terms, self.constant + other)
        return self._plus(other, 1)

    def _plus(self, other: Linear, times: int) -> Linear:
        constant = self.constant + other.constant * times
        if not other.terms:
            return Linear(self.terms, constant)
        total = dict(self.terms)
        for name, value in other.terms:
            total[name] = total.get(name, 0) + value * times
        return Linear.of(total, constant)

    def __mul__(self, factor: int) -> Linear:
        if factor == 1:
            return self
        terms = tuple([(name, value * factor) for name, value in self.terms]) if factor else ()
        return Linear(terms, self.constant * factor)

    def __neg__(self) -> Linear:
        return self * -1

    def __sub__(self, other: Linear | int) -> Linear:
        if isinstance(other, int):
            return Linear(self.terms, self.constant - other)
        return self._plus(other, -1)

    @memo
    def tree(self) -> Node:
        """The form as a textbook writes it: n - k + 1, and 1 - n."""
        positive = [value * Sym(name) for name, value in self.terms if value > 0]
        negative = [Neg(-value * Sym(name)) for name, value in self.terms if value < 0]
        if self.constant > 0 and not positive:
            return add([self.constant, *negative])
        last = Neg(node(-self.constant)) if self.constant < 0 and self.terms else self.constant
        return add([*positive, *negative, last])

    @memo
    def ratio(self) -> Ratio:
        total = Ratio.of(self.constant)
        for name, value in self.terms:
            total += Ratio.variable(name) * value
        return total
