"""Sets of integer points cut out by linear inequalities.

Questions are answered by Fourier-Motzkin elimination: a variable goes when each of its lower bounds
is combined with each of its upper bounds. To bound a form, a new variable is put above it and all
the others are eliminated. It may miss a fact that holds only at integer points, but a fact that it
finds is true.

>>> k, n = Linear.variable("k"), Linear.variable("n")
>>> Region(frozenset("kn")).where(k - 1, n - k * 2).minimum(n)
2
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import starmap
from math import inf

from faulhaber_magics.budget import spend
from faulhaber_magics.domains.linear import Linear
from faulhaber_magics.domains.memo import memo

_Slope = tuple[tuple[str, int], ...]

_FALSE = Linear((), -1)
_BOUND = "<bound>"
_UNITS_A_CONSTRAINT, _UNITS_A_COMBINATION = 4, 8


@dataclass(frozen=True, slots=True)
class Region:
    """The integer values of `variables` at which every constraint is at least 0."""

    variables: frozenset[str]
    constraints: tuple[Linear, ...] = ()
    _hash: int = field(default=0, init=False, repr=False, compare=False)

    def __hash__(self) -> int:
        """Kept, since a region is part of nearly every key of a `memo`."""
        if not self._hash:
            object.__setattr__(self, "_hash", hash((self.variables, self.constraints)))
        return self._hash

    def __reduce__(self) -> tuple[type[Region], tuple[object, ...]]:
        return Region, (self.variables, self.constraints)  # Another process hashes otherwise.

    def where(self, *forms: Linear) -> Region:
        return Region(self.variables, _strongest([*self.constraints, *forms]))

    def with_variable(self, name: str) -> Region:
        return Region(self.variables | {name}, self.constraints)

    def substitute(self, name: str, value: Linear) -> Region:
        variables = self.variables - {name} | value.names
        return Region(variables, _strongest([c.substitute(name, value) for c in self.constraints]))

    def without(self, name: str) -> Region:
        """A region that holds the shadow of this one along a variable."""
        return Region(self.variables - {name}, _eliminate(self.constraints, name))

    def has_exact_shadow(self, name: str) -> bool:
        """Whether every point of `without(name)` comes from an integer point."""
        values = [constraint.coefficient(name) for constraint in self.constraints]
        return all(value <= 1 for value in values) or all(value >= -1 for value in values)

    def is_empty(self) -> bool:
        return _minimum(self, ()) == inf

    def minimum(self, form: Linear) -> float:
        """A lower bound: a whole number, `-inf` for none, or `inf` on an empty region."""
        least = _minimum(self, form.terms)
        return least + form.constant if isinstance(least, int) else least

    def maximum(self, form: Linear) -> float:
        return -self.minimum(-form)

    def implies(self, form: Linear) -> bool:
        """Whether the form is surely at least 0."""
        return self.minimum(form) >= 0

    def meets(self, form: Linear) -> bool:
        """Whether the form may be 0 somewhere."""
        return self.minimum(form) <= 0 and not self.where(form, -form).is_empty()

    def irredundant(self) -> Region:
        kept = list(self.constraints)
        for constraint in sorted(self.constraints, key=lambda form: -len(form.terms)):
            others = tuple(other for other in kept if other != constraint)
            if Region(self.variables, others).implies(constraint):
                kept.remove(constraint)
        return Region(self.variables, tuple(kept))

    def points(self, width: int) -> Iterator[dict[str, int]]:
        """Some points near the region's corner, with up to `width` values of each variable."""
        if self.is_empty():
            return
        if not self.variables:
            yield {}
            return
        name = min(self.variables)
        form = Linear.variable(name)
        low, high = self.minimum(form), self.maximum(form)
        first = int(low if low > -inf else min(0, high - width + 1))
        for value in range(first, int(min(first + width - 1, high)) + 1):
            for rest in self.substitute(name, Linear((), value)).points(width):
                yield {name: value, **rest}


def _strongest(forms: list[Linear]) -> tuple[Linear, ...]:
    least: dict[_Slope, int] = {}
    spend(_UNITS_A_CONSTRAINT * len(forms))
    for form in forms:
        tight = form.tightened()
        if tight.terms:
            least[tight.terms] = min(tight.constant, least.get(tight.terms, tight.constant))
        elif tight.constant < 0:
            return (_FALSE,)
    return tuple(starmap(Linear, sorted(least.items())))


def _eliminate(constraints: tuple[Linear, ...], name: str) -> tuple[Linear, ...]:
    weighted = [(form.coefficient(name), form) for form in constraints]
    kept = [form for weight, form in weighted if weight == 0]
    for up, lower in (item for item in weighted if item[0] > 0):
        for down, upper in (item for item in weighted if item[0] < 0):
            spend(_UNITS_A_COMBINATION)
            kept.append(lower * -down + upper * up)
    return _strongest(kept)


@memo
def _minimum(region: Region, slope: _Slope) -> float:
    system = (*region.constraints, Linear.variable(_BOUND) - Linear(slope, 0))
    for name in sorted(frozenset().union(*(form.names for form in system)) - {_BOUND}):
        system = _eliminate(system, name)
    if _FALSE in system:
        return inf
    return max((-form.constant for form in system), default=-inf)
