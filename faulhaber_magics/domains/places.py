"""Where a requirement applies, and whether it is plainly met there."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

from faulhaber_magics.algebra.atoms import as_power
from faulhaber_magics.algebra.catalogue import CATALOGUE
from faulhaber_magics.algebra.catalogue.facts import Fact, Is, always
from faulhaber_magics.algebra.columns import univariate
from faulhaber_magics.algebra.evaluate import evaluate
from faulhaber_magics.algebra.ratio import Ratio
from faulhaber_magics.algebra.requirements import Requirement
from faulhaber_magics.algebra.trees import expanded
from faulhaber_magics.budget import budget
from faulhaber_magics.domains.linear import Linear
from faulhaber_magics.domains.obstacles import Unproved
from faulhaber_magics.domains.polynomials import (
    is_integer_valued,
    is_never_integer,
    linear,
    plain,
    whole,
)
from faulhaber_magics.domains.region import Region
from faulhaber_magics.errors import FaulhaberError
from faulhaber_magics.syntax.tree import Add, Call, Div, Mul, Neg, Node, Num, Pow, Sym

UNITS_TO_FACTOR = 50_000


@dataclass(frozen=True)
class Place:
    """A fact that it finds is true, but it may miss one."""

    region: Region

    @staticmethod
    def of(requirement: Requirement, region: Region) -> Place | None:
        """Inside the ranges around a requirement. None if that never applies."""
        place = Place(region)
        for each in requirement.ranges:
            index, place = Sym(each.index), Place(place.region.with_variable(each.index))
            place = place.where(index - each.low, each.high - index)
        if any(map(place.is_nonnegative, requirement.when_negative)):
            return None
        return None if requirement.ranges and place.region.is_empty() else place

    def where(self, *nonnegative: Node) -> Place:
        forms = map(self._linear, nonnegative)
        return Place(self.region.where(*(form for form in forms if form is not None)))

    def has(self, tree: Node, quality: Is) -> bool:
        tests = {
            Is.NONZERO: self.is_nonzero,
            Is.NONNEGATIVE: self.is_nonnegative,
            Is.WHOLE: self.is_whole,
        }
        return tests.get(quality, self.is_whole)(tree) and quality is not Is.POSITIVE

    def is_nonnegative(self, tree: Node) -> bool:
        if (form := self._linear(tree)) is not None:
            return self.region.implies(form)
        if isinstance(tree, Num):
            return tree.value >= 0
        if isinstance(tree, Pow):
            return (whole(tree.exponent) or 1) % 2 == 0 or self.is_nonnegative(tree.base)
        if isinstance(tree, Call):
            return self._holds(CATALOGUE[tree.name].nonnegative, tree)
        return isinstance(tree, Add | Mul | Div) and all(map(self.is_nonnegative, tree.children))

    def is_nonzero(self, tree: Node) -> bool:
        if (form := self._linear(tree)) is not None:
            return not self.region.meets(form)
        if not tree.free <= self.region.variables:
            return False
        if isinstance(tree, Call) and tree.name in ("cos", "cosh"):  # pi is irrational.
            return self._linear(tree.args[0]) is not None
        if isinstance(tree, Call) and tree.name in ("sin", "sinh"):
            return self._linear(tree.args[0]) is not None and self.is_nonzero(tree.args[0])
        if isinstance(tree, Call) and tree.name == "reciprocal_gamma":
            return self.is_nonnegative(tree.args[0] - 1) or self._is_fractional(tree.args[0])
        return self._has_no_integer_root(tree)

    def _is_fractional(self, tree: Node) -> bool:
        with suppress(Unproved):
            return (value := plain(tree)) is not None and is_never_integer(value, self.region)
        return False

    def _has_no_integer_root(self, tree: Node) -> bool:
        with suppress(Unproved):
            if len(tree.free) == 1 and (value := plain(tree)) is not None:
                polynomial = univariate(value, Sym(*tree.free))
                if polynomial is not None and polynomial.degree() == 2:
                    return all(root.q != 1 for root, _ in polynomial.roots())
        return False

    def is_whole(self, tree: Node) -> bool:
        with suppress(Unproved):
            if (value := plain(tree)) is not None:
                return is_integer_valued(value, self.region)
        if isinstance(tree, Pow):
            is_power = whole(tree.base) == -1 or self.is_nonnegative(tree.exponent)
            return is_power and all(map(self.is_whole, tree.children))
        if isinstance(tree, Call):
            return self._holds(CATALOGUE[tree.name].whole, tree)
        return isinstance(tree, Add | Mul | Neg) and all(map(self.is_whole, tree.children))

    def _holds(self, fact: Fact | None, call: Call) -> bool:
        return fact is not None and all(self.has(n.tree, n.quality) for n in fact(*call.args))

    def _linear(self, tree: Node) -> Linear | None:
        with suppress(Unproved):
            return linear(tree, self.region)
        return None


def factors_of(divisor: Node) -> Iterator[Node]:
    """What must not be 0 for the divisor not to be. A factor that is hard to split stays whole."""
    if isinstance(divisor, Pow) and divisor.exponent.free and _value(divisor.base) == 0:
        yield divisor
        return
    if isinstance(divisor, Mul | Neg | Div | Pow):
        for part in divisor.items if isinstance(divisor, Mul) else divisor.children[:1]:
            yield from factors_of(part)
        return
    for part in split(divisor):
        if (power := as_power(part)) is not None and power.base is not None:
            yield from factors_of(part if isinstance(part, Pow) else power.base)
        elif not (isinstance(part, Call) and CATALOGUE[part.name].nonzero is always):
            yield part


def _value(tree: Node) -> Ratio | None:
    with budget(UNITS_TO_FACTOR), suppress(FaulhaberError):
        return Ratio.of(evaluate(tree))
    return None


def split(divisor: Node) -> list[Node]:
    """The factors of its numerator, as far as they are quick to find."""
    if not isinstance(divisor, Sym):
        with budget(UNITS_TO_FACTOR), suppress(FaulhaberError):
            value = Ratio.of(evaluate(divisor)).numerator
            return (
                [expanded(value)]
                if value.is_zero()
                else [expanded(f) for f, _ in value.factors()[1]]
            )
    return [divisor]
