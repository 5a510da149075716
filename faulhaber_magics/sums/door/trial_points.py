"""The points at which an answer is tried: the edges of its range, a few within, and one far out."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from random import Random

from flint import fmpq

from faulhaber_magics.algebra.evaluate import Closure, compiled
from faulhaber_magics.algebra.integers import integers_in
from faulhaber_magics.algebra.ratio import Value
from faulhaber_magics.budget import budget
from faulhaber_magics.domains.deciding import decider
from faulhaber_magics.errors import LimitError, UndefinedError
from faulhaber_magics.syntax.claims import Chain, Claim, expressions
from faulhaber_magics.syntax.tree import Binder, Node, Num, Sym, walk

Point = dict[str, Value]

_FAR = 2**31
"""Far past any degree, so that no binomial or falling factorial of an answer vanishes there."""
_GENERIC = 2**20
_UNITS_TO_PLACE = 50_000
"""A proviso such as binomial(x + n, n) != 0 has millions of digits at the far point."""
_NUDGES = 6
"""Steps to the next point that meets a condition such as `even(n)` or `n != 3`."""
_Plan = tuple[int, int, int]
"""The number of terms, and the range of the other integers."""
EDGE_AND_FAR: Sequence[_Plan] = ((0, 0, 0), (_FAR, 3, 7))
_NEAR: Sequence[_Plan] = ((0, 2, 5), (1, 1, 1), (3, 2, 5))
_WITHIN = 10


def within(calls: int) -> Sequence[_Plan]:
    """A form has a call for every second power, which may vanish at lengths below that power."""
    return (*_NEAR, (2 * calls + _WITHIN, 4, 9))


class Points:
    """Integer variables start at 0, unless a condition gives one a lower edge."""

    def __init__(
        self,
        question: Node,
        conditions: Sequence[Claim],
        integers: frozenset[str],
        dice: Random,
        is_symbolic: bool,
    ) -> None:
        """`is_symbolic` leaves all but the integers without a value."""
        self._dice, self._is_symbolic = dice, is_symbolic
        self._seen: list[list[Value]] = []
        self._integers = sorted(integers)
        self._others = sorted(question.free - integers)
        self._deciders = [decider(claim) for claim in conditions]
        self._gaps = [gap for claim in conditions for gap in _gaps(claim)]
        self._bounded = {name for claim in conditions if (name := _bounded_below(claim))}
        sums = (part for part in walk(question) if isinstance(part, Binder))
        total = next((s for s in sums if (s.high.free | s.low.free) & integers), None)
        self._main = self._integers[-1] if integers else None
        self._length: Closure | None = None
        self._only_in_limits = frozenset[str]()
        if total is not None:
            self._main = max(total.high.free & integers or total.low.free & integers)
            self._length = compiled(total.high - total.low + 1)
            elsewhere = integers_in(total.body).union(*(c.free for c in total.children[3:]))
            self._only_in_limits = ((total.high.free | total.low.free) & integers) - elsewhere

    def generic(self) -> Point:
        """Large values for every variable, whatever the conditions."""
        return {name: self._between(_GENERIC, 2 * _GENERIC) for name in self._names()}

    def each(self, plans: Sequence[_Plan]) -> Iterator[Point]:
        """A point for each plan that can be met, unless its integers have been tried."""
        for plan in plans:
            point: Point = {} if self._is_symbolic else self.generic()
            is_placed = False
            with budget(_UNITS_TO_PLACE), suppress(UndefinedError, LimitError):
                is_placed = self._placed(point, plan)
            if is_placed and (key := self._key(point)) not in self._seen:
                self._seen.append(key)
                yield point

    def admits(self, point: Point) -> bool:
        """False, too, if that is dear to tell."""
        with budget(_UNITS_TO_PLACE):
            return self._meets_conditions(point)
        return False

    def _meets_conditions(self, point: Point) -> bool:
        values = ((name, point[name]) for name in self._integers if name not in self._bounded)
        if any(isinstance(value, fmpq) and value < 0 for _, value in values):
            return False
        return all(decide(point).holds for decide in self._deciders)

    def _names(self) -> list[str]:
        return [*self._integers, *self._others]

    def _key(self, point: Point) -> list[Value]:
        return [point[name] for name in self._integers]

    def _between(self, low: int, high: int) -> fmpq:
        return fmpq(self._dice.randint(low, high))

    def _placed(self, point: Point, plan: _Plan) -> bool:
        length, *others = plan
        for name in self._integers:
            is_far = length == _FAR and name in self._only_in_limits and name != self._main
            if not is_far or name not in point:
                point[name] = self._between(*others)
        if (main := self._main) is None:
            return self._meets_conditions(point)
        wanted = self._between(_FAR, 2 * _FAR) if length == _FAR else fmpq(length)
        point[main] = wanted
        if (measure := self._length) is not None:
            step = _step_to_zero(lambda at: measure(at) - wanted, point, main)
            moved = wanted + (step or 0)
            point[main] = moved if moved >= 0 or main in self._bounded else fmpq(0)
        for gap, names in self._gaps * 2:
            _mend(gap, sorted(names.intersection(self._integers), key=main.__ne__), point)
        for name in sorted(self._integers, key=main.__ne__):
            start = point[name]
            for nudge in range(_NUDGES):
                point[name] = start + nudge
                if self._meets_conditions(point):
                    return True
            point[name] = start
        return False


def _gaps(claim: Claim) -> Iterator[tuple[Closure, frozenset[str]]]:
    """What each inequality keeps at 0 or more, with its variables."""
    for link in claim.links() if isinstance(claim, Chain) else ():
        (operator,), (left, right) = link.operators, link.sides
        if operator[0] in "<>":
            gap = left - right if operator[0] == ">" else right - left
            yield compiled(gap if operator[1:] else gap - 1), gap.free


def _bounded_below(claim: Claim) -> str | None:
    if isinstance(claim, Chain) and claim.operators == (">=",):
        left, right = expressions(claim)
        return left.name if isinstance(left, Sym) and isinstance(right, Num) else None
    return None


def _slope(gap: Closure, point: Point, name: str) -> fmpq | None:
    """Over two steps, which also suits floor(n/2). None unless it is constant, and not 0."""
    here, near, beyond = (gap({**point, name: point[name] + step}) for step in (0, 2, 4))
    slope = (near - here) / 2
    return slope if isinstance(slope, fmpq) and slope and beyond - near == near - here else None


def _step_to_zero(gap: Closure, point: Point, name: str) -> fmpq | None:
    """The whole step in one variable that takes a linear gap to 0, or just above."""
    value = gap(point)
    if not isinstance(value, fmpq) or value == 0 or (slope := _slope(gap, point, name)) is None:
        return None
    step = -value / slope
    return fmpq(step.ceil() if slope > 0 else step.floor())


def _mend(gap: Closure, names: Sequence[str], point: Point) -> None:
    """Move one variable to the edge of an inequality that fails; upwards, if one can be."""
    if isinstance(value := gap(point), fmpq) and value < 0:
        steps = [(step, name) for name in names if (step := _step_to_zero(gap, point, name))]
        if steps:
            step, name = min(steps, key=lambda pair: pair[0] < 0)
            point[name] += step
