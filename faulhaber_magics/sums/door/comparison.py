"""Comparing everything that a solution shows with the value of its question."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cache, partial
from random import Random

from flint import fmpq, fmpz

from faulhaber_magics.algebra.answers import Answer, Written
from faulhaber_magics.algebra.closures import quoted
from faulhaber_magics.algebra.evaluate import Closure, Values, evaluate
from faulhaber_magics.algebra.integers import integers_in
from faulhaber_magics.algebra.ratio import Value
from faulhaber_magics.algebra.signs import is_zero
from faulhaber_magics.algebra.trees import expanded
from faulhaber_magics.budget import budget
from faulhaber_magics.disagreements import disagreement
from faulhaber_magics.errors import FaulhaberError, LimitError, UndefinedError
from faulhaber_magics.sums.door.long_answers import from_coefficients, long_length
from faulhaber_magics.sums.door.remainders import LARGEST_MODULUS, Remainder, Remainders
from faulhaber_magics.sums.door.trial_points import EDGE_AND_FAR, Point, Points, within
from faulhaber_magics.sums.solution import Solution, SpecialCase
from faulhaber_magics.syntax.claims import Claim, expressions
from faulhaber_magics.syntax.substitution import inline
from faulhaber_magics.syntax.tree import Binder, Call, Node, Sym, walk

_PRIME_BITS = 61
_UNITS_A_CALL = 1_000
"""A form has a function in each term, and far out each has a value of thousands of digits."""


def dice_for(question: Node) -> Random:
    """The same on every machine, so that a disagreement can be repeated."""
    return Random(question.key)


def random_prime(dice: Random) -> int:
    """It is drawn from the question, so no question holds its own prime as a factor."""
    candidate = dice.getrandbits(_PRIME_BITS) | 1 << _PRIME_BITS | 1
    while not fmpz(candidate).is_prime():
        candidate += 2
    return candidate


@dataclass(frozen=True)
class _Side:
    remainder: Remainder | None
    exact: Closure
    calls: int = 0
    """How many calls of functions stand outside any sum."""


class Comparison:
    """Each side is evaluated modulo a prime, or exactly where it has no remainder.

    Two different remainders prove two different values. A point that would cost more than
    `units` is passed over, and so is one at which the reference has no value.
    """

    def __init__(self, solution: Solution, reference: Answer, units: int) -> None:
        self._solution, self._units = solution, units
        self._question = inline(solution.question)
        self._dice = dice_for(self._question)
        self.prime = random_prime(self._dice)
        modulus = solution.modulus or self.prime
        self._ring = Remainders(modulus) if 1 < modulus < LARGEST_MODULUS else None
        self._reference = self._side(reference)
        parts = (part for claim in solution.conditions for part in expressions(claim))
        named = integers_in(self._question).union(*(part.free for part in parts))
        self._integers = named & self._question.free
        self._is_symbolic = any(map(_is_about_polynomials, walk(self._question)))
        self.points = self._points([p.claim for p in solution.provisos if not p.conditions])

    def run(self, shown: Sequence[Answer]) -> int:
        """Raise `DisagreementError`, or return at how many points the first was compared."""
        sides = [self._side(answer) for answer in shown]
        count = self._compare_on(sides, self.points.each(EDGE_AND_FAR))
        # A polynomial that is right at a random point is right.
        if count < len(EDGE_AND_FAR) or self._solution.modulus or not all(map(long_length, shown)):
            calls = max((side.calls for side in sides), default=0)
            count += self._compare_on(sides, self.points.each(within(calls)))
        for case in self._solution.special_cases:
            side = self._side(Written(case.value))
            self._compare_on([side], self._special_points(case, side))
        return count

    def _compare_on(self, sides: Sequence[_Side], points: Iterator[Point]) -> int:
        return sum(self._compare(sides, point) for point in points) if sides else 0

    def _points(self, provisos: Sequence[Claim]) -> Points:
        claims = [*self._solution.conditions, *provisos]
        return Points(self._question, claims, self._integers, self._dice, self._is_symbolic)

    def _special_points(self, case: SpecialCase, side: _Side) -> Iterator[Point]:
        variable, place = case.place.sides
        if not isinstance(variable, Sym):
            return
        provisos = [p.claim for p in self._solution.provisos if not p.conditions]
        others = [c for c in provisos if expressions(c) != case.place.sides]
        points = self._points(others)
        for point in points.each([*EDGE_AND_FAR, *within(side.calls)]):
            with suppress(FaulhaberError):
                point[variable.name] = evaluate(place, point)
                if points.admits(point):
                    yield point

    def _side(self, answer: Answer) -> _Side:
        ring = self._ring
        if long_length(answer):
            return _Side(from_coefficients(answer, ring) if ring else None, answer.at)
        tree = answer.tree()
        kinds = Counter(map(type, walk(tree)))
        calls = 0 if any(issubclass(kind, Binder) for kind in kinds) else kinds[Call]
        return _Side(ring.compiled(tree) if ring else None, partial(evaluate, tree), calls)

    def _compare(self, sides: Sequence[_Side], point: Point) -> bool:
        reference, remainder = self._reference, None
        with budget(self._units) as account, suppress(ArithmeticError, FaulhaberError):
            remainder = reference.remainder and reference.remainder(point)
        if account.exhausted:
            return False

        @cache
        def exact() -> Value | None:
            with budget(self._units), suppress(FaulhaberError):
                return reference.exact(point)
            return None

        verdicts = []
        for side in sides:
            agrees = None
            with budget(self._units + _UNITS_A_CALL * side.calls), suppress(LimitError):
                agrees = self._agrees(side, point, remainder, exact)
            if agrees is False:
                raise disagreement(f"an answer differs from direct evaluation{_at(point)}")
            verdicts.append(agrees)
        return bool(verdicts[0])

    def _agrees(
        self, side: _Side, point: Point, remainder: object, exact: Callable[[], Value | None]
    ) -> bool | None:
        if remainder is not None and side.remainder is not None:
            with suppress(ArithmeticError, UndefinedError):
                return bool(side.remainder(point) == remainder)
        if (expected := exact()) is None:
            return None
        try:
            difference = side.exact(point) - expected
        except (UndefinedError, ZeroDivisionError):
            # A proviso with a range of its own may be what rules the point out.
            return None if any(p.conditions for p in self._solution.provisos) else False
        if (modulus := self._solution.modulus) is None:
            return is_zero(difference)
        if not isinstance(difference, fmpq) or difference.q.gcd(modulus) != 1:
            return None
        return bool(difference.p % modulus == 0)


def _is_about_polynomials(part: Node) -> bool:
    """Its value at a point is not that of its arguments there."""
    return isinstance(part, Call) and part.name == "polynomial_gcd"


def _at(point: Values) -> str:
    values = ", ".join(f"{name} = {quoted(expanded(point[name]))}" for name in sorted(point))
    return f" at {values}" if values else ""
