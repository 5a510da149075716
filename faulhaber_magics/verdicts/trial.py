"""Trying a claim at one integer point, with its other variables symbolic or at exact values."""

from __future__ import annotations

import random
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from functools import cached_property
from itertools import islice, product
from math import inf

from flint import fmpq

from faulhaber_magics.algebra.evaluate import Values
from faulhaber_magics.algebra.ratio import Value
from faulhaber_magics.budget import budget
from faulhaber_magics.domains.deciding import Outcome, decider, is_about_values
from faulhaber_magics.domains.domain import Domain
from faulhaber_magics.domains.generic_values import generic_values
from faulhaber_magics.domains.lattice import Point, as_values
from faulhaber_magics.domains.real_points import RealPoints
from faulhaber_magics.domains.variables import free_in, is_divisibility, simple_parts
from faulhaber_magics.errors import LimitError, UndefinedError
from faulhaber_magics.syntax.claims import Claim, expressions
from faulhaber_magics.syntax.substitution import inline
from faulhaber_magics.syntax.tree import Call, Node, Num, walk

Sample = Mapping[str, fmpq]
"""A value for each indeterminate."""

_UNITS_TO_CONFIRM = 300_000
_SAMPLES_FOR_A_VALUE = 3
_SAMPLES_AT_A_POINT = 24
_SAMPLES_WITH_NO_INTEGER = 600
_REAL_POINTS_AT_FIRST, _REAL_POINTS_LATER = 400, 16
"""The first is halved at each further integer point, down to the second."""
_UNITS_FOR_MORE_REAL_POINTS = 2_500_000
_SIMPLE_VALUES = [(1, 1), (2, 1), (1, 2), (3, 1), (3, 2), (1, 3), (10, 1), (1, 10), (1000, 1)]
"""As numerator and denominator, in the order in which a reader would rather check them."""


class Passed(Enum):
    EXACTLY = auto()
    """It holds for all values of the indeterminates."""
    AT_SAMPLES = auto()
    UNDECIDED = auto()
    OUTSIDE = auto()
    """No value of the real variables that meets the conditions was found."""


@dataclass(frozen=True)
class Failure:
    point: Point
    cause: Outcome | UndefinedError
    sample: Values = field(default_factory=dict)
    """The real variables, and the indeterminates that did not stay symbolic."""
    terms: Mapping[Node, fmpq] | None = None
    """Those of the arbitrary sequences that are not 0."""

    @property
    def values(self) -> dict[str, Value]:
        return dict(sorted({**as_values(self.point), **self.sample}.items()))


class Trial:
    def __init__(self, claim: Claim, domain: Domain, symbolic_units: float) -> None:
        """Once symbolic indeterminates have cost `symbolic_units`, rationals take their place."""
        self.obstacle: LimitError | None = None
        """The last limit that left a point undecided."""
        self.may_have_no_value = False
        """Whether it held symbolically somewhere, but had no value at any sample there."""
        self._claim, self._domain, self._symbolic_units = claim, domain, symbolic_units
        # Divisibility is a matter of polynomials, which no sample can stand for.
        divided = free_in(*filter(is_divisibility, simple_parts(claim)))
        others = free_in(*(part for part in simple_parts(claim) if not is_divisibility(part)))
        self._names = sorted(domain.indeterminates - (divided - others))
        self._decide = decider(claim, domain.indeterminates)
        exclusions = (c for c in domain.stated if free_in(c) & domain.indeterminates)
        self._exclusions = [decider(condition) for condition in exclusions]
        self._is_about_values = is_about_values(claim, domain.indeterminates)
        self._needs_many_samples = self._is_about_values
        self._generic_samples = 0
        self._real_points = RealPoints(claim, domain) if domain.reals else None
        self._real_count = _REAL_POINTS_AT_FIRST // (4 if domain.integers else 1)
        self._reals: Values = {}
        """The values that the real variables have for now."""

    def at(self, point: Point) -> Passed | Failure:
        if self._real_points is None:
            return self._with_numbers_fixed(point)
        results = set[Passed]()
        points = islice(self._real_points.at(as_values(point)), self._real_count)
        # A costly real point must not undo those that have passed.
        for most, units in ((1, inf), (None, _UNITS_FOR_MORE_REAL_POINTS)):
            with budget(units):
                for reals in islice(points, most):
                    self._reals = reals
                    if isinstance(result := self._with_numbers_fixed(point), Failure):
                        return replace(result, sample={**reals, **result.sample})
                    results.add(result)
        self._real_count = max(self._real_count // 2, _REAL_POINTS_LATER)
        if not results:
            return Passed.OUTSIDE
        return Passed.UNDECIDED if results == {Passed.UNDECIDED} else Passed.AT_SAMPLES

    def _numbers(self, point: Point) -> Values:
        return {**as_values(point), **self._reals}

    def _with_numbers_fixed(self, point: Point) -> Passed | Failure:
        try:
            return self._with_indeterminates(point) if self._names else self._symbolically(point)
        except LimitError as error:
            self.obstacle = error
            return Passed.UNDECIDED

    def with_example(self, failure: Failure) -> Failure:
        """A statement about indeterminates alone is refuted at numbers, which are easy to check."""
        if failure.point or failure.sample or not isinstance(failure.cause, Outcome):
            return failure
        with budget(_UNITS_TO_CONFIRM), suppress(LimitError):
            if self._names and not any(map(is_divisibility, simple_parts(self._claim))):
                found = self._at_samples({}, self._simple_samples)
                return found if isinstance(found, Failure) else failure
        return failure

    def _with_indeterminates(self, point: Point) -> Passed | Failure:
        if self._symbolic_units > 0:
            with budget(self._symbolic_units) as account:
                result = self._symbolically(point)
            self._symbolic_units -= account.spent
            if not account.exhausted:
                if result is not Passed.UNDECIDED:
                    return result
                self._needs_many_samples = True
        self._generic_samples += 1
        generic = generic_values(self._names, self._generic_samples)
        simple = self._simple_samples if self._needs_many_samples else []
        result = self._at_samples(point, [*simple, generic])
        if result is Passed.AT_SAMPLES:
            return result
        # Polynomials say more than values, and only they can tell a pole from an unlucky sample.
        with budget(_UNITS_TO_CONFIRM):
            symbolic = self._symbolically(point)
            return result if symbolic is Passed.UNDECIDED else symbolic
        return result

    def _symbolically(self, point: Point) -> Passed | Failure:
        try:
            outcome = self._decide(self._numbers(point))
        except UndefinedError as error:
            return Failure(point, error)
        if outcome.holds is None or self._is_about_values:
            return Passed.UNDECIDED
        if outcome.holds and self._has_opaque_call and self._is_undefined_at_samples(point):
            self.may_have_no_value = True
        return Passed.EXACTLY if outcome.holds else Failure(point, outcome)

    def _is_undefined_at_samples(self, point: Point) -> bool:
        for turn in range(_SAMPLES_FOR_A_VALUE):
            with suppress(UndefinedError, LimitError):
                self._decide({**self._numbers(point), **generic_values(self._names, turn)})
                return False
        return True

    @cached_property
    def _has_opaque_call(self) -> bool:
        """A call at an indeterminate may stay an atom, and cancel without being evaluated."""
        parts = (part for tree in expressions(self._claim) for part in walk(inline(tree)))
        return any(isinstance(p, Call) and not p.free.isdisjoint(self._names) for p in parts)

    def _at_samples(self, point: Point, samples: list[Sample]) -> Passed | Failure:
        result, numbers = Passed.UNDECIDED, self._numbers(point)
        for sample in samples:
            outcome = self._unless_excluded({**numbers, **sample})
            if outcome is not None and outcome.holds is False:
                return Failure(point, outcome, sample)
            if outcome is not None and outcome.holds:
                result = Passed.AT_SAMPLES
        return result

    def _unless_excluded(self, values: Values) -> Outcome | None:
        try:
            is_allowed = all(exclusion(values).holds for exclusion in self._exclusions)
            return self._decide(values) if is_allowed else None
        except UndefinedError:
            return None

    @cached_property
    def _simple_samples(self) -> list[Sample]:
        """Small values first, so that a counterexample is easy to check by hand."""
        size = (
            _SAMPLES_AT_A_POINT
            if self._domain.integers | self._domain.reals
            else _SAMPLES_WITH_NO_INTEGER
        )
        pool = list(dict.fromkeys(_simple_values(self._claim)))
        width = min(len(pool), max(1, int(size ** (1 / len(self._names)))))
        corner = product(range(width), repeat=len(self._names))
        places = sorted(corner, key=lambda place: (max(place), sum(place)))
        chooser = random.Random(0)
        for _ in range(size // 3 if width < len(pool) else 0):
            places.append(tuple(int(chooser.random() * len(pool)) for _ in self._names))
        return [{n: pool[i] for n, i in zip(self._names, place, strict=True)} for place in places]


def _simple_values(claim: Claim) -> Iterator[fmpq]:
    parts = (part for tree in expressions(claim) for part in walk(inline(tree)))
    mentioned = sorted({abs(part.value) for part in parts if isinstance(part, Num)} - {fmpq(0)})
    nearby = (v for number in mentioned for v in (number, number + 1, 1 / number, 1 / (number + 1)))
    yield fmpq(0)
    for value in (*(fmpq(*fraction) for fraction in _SIMPLE_VALUES), *nearby):
        yield from (value, -value)
