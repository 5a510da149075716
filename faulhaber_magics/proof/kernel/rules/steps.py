"""Floors that rise with a variable n, such as floor(sqrt(n)), taken one step at a time."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from flint import fmpq

from faulhaber_magics.algebra.ratio import Ratio
from faulhaber_magics.algebra.trees import expanded
from faulhaber_magics.domains.linear import Linear
from faulhaber_magics.domains.obstacles import Unproved
from faulhaber_magics.domains.polynomials import is_integer_valued, whole
from faulhaber_magics.domains.region import Region
from faulhaber_magics.domains.staircases import Staircase, staircase_of
from faulhaber_magics.proof.kernel.checker import Prose, Rule
from faulhaber_magics.proof.kernel.defined import require_defined
from faulhaber_magics.proof.kernel.goal import Goal
from faulhaber_magics.proof.kernel.positivity import is_nonnegative
from faulhaber_magics.syntax.substitution import substitute
from faulhaber_magics.syntax.tree import Binder, Call, Node, Sym, map_children, walk

_LIFTS = (0, 1, -1, 2, -2)
_MOST_LAG = 12
_LATEST_FIRST_STEP = 30


@dataclass(frozen=True)
class _Copy:
    """A floor whose step j + lift begins at t(j) + lag."""

    atom: Node
    stairs: Staircase
    lift: int
    lag: int


@dataclass(frozen=True)
class Steps(Rule):
    """Write n = t(j) + r, where the floors are shifted copies of one whose step j begins at t(j).

    If no step is shorter than the greatest lag, a copy is j + lift where r is at least its lag,
    and one less before that. So there is a goal for each r below the greatest lag, one for all
    later r, in which n stays, and one for the n before the first step that is long enough.
    """

    name: str
    step: str
    method = "the steps of the floor"

    def premises(self, goal: Goal) -> list[Goal]:
        region, n = goal.region, Sym(self.name)
        if self.step in region.variables | goal.expression.free or n.name not in region.variables:
            raise Unproved("the name is taken")
        if any(
            isinstance(p, Binder) or (isinstance(p, Call) and p.bound)
            for p in walk(goal.expression)
        ):
            raise Unproved("a sum is left")
        start, copies = self._copies(goal)
        most = max(copy.lag for copy in copies)
        steps, early = region.with_variable(self.step), []
        if copies[0].stairs.root > 1:
            first = self._first_step(start, copies, most)
            steps = steps.where(Linear.variable(self.step) - first)
            early = [goal.where(-Linear.variable(n.name) + (self._at(start, first) - 1))]
        elif not is_nonnegative(expanded(copies[0].stairs.width - max(most, 1)), region):
            raise Unproved("a step may be too short")
        goals = []
        for rest in range(most + 1):
            heights = {c.atom: Sym(self.step) + (c.lift - (rest < c.lag)) for c in copies}
            expression, where = _replaced(goal.expression, heights), steps
            if rest < most:
                expression = substitute(expression, {n.name: expanded(start + rest)})
                where = steps.without(n.name)
            require_defined(expression, where)
            goals.append(Goal(expression, where, goal.aim).simplified())
        return [*goals, *early]

    def _copies(self, goal: Goal) -> tuple[Ratio, list[_Copy]]:
        """t(j), and the floors, of which the earliest has no lag."""
        n, j = Sym(self.name), Ratio.variable(self.step)
        plane = goal.region.with_variable(self.step)
        parts = dict.fromkeys(walk(goal.expression))
        found = [(part, stairs) for part in parts if (stairs := staircase_of(part, n))]
        if not found:
            raise Unproved("no floor rises with the variable")
        start = Ratio.of(found[0][1].first(j, plane.variables))
        if not is_integer_valued(start, plane):
            raise Unproved("the steps are uneven")
        copies = [self._copy(part, stairs, start, plane) for part, stairs in found]
        least = min(copy.lag for copy in copies)
        return start + least, [_Copy(c.atom, c.stairs, c.lift, c.lag - least) for c in copies]

    def _copy(self, atom: Node, stairs: Staircase, start: Ratio, plane: Region) -> _Copy:
        j, lags = Ratio.variable(self.step), {}
        for lift in _LIFTS:
            lag = whole(expanded(stairs.first(j + lift, plane.variables) - start))
            if lag is not None and abs(lag) <= _MOST_LAG:
                lags[lift] = lag
        if not lags:
            raise Unproved("two floors have different steps")
        lift = min(lags, key=lambda each: abs(lags[each]))
        return _Copy(atom, stairs, lift, lags[lift])

    def _first_step(self, start: Ratio, copies: list[_Copy], most: int) -> int:
        """From which each root may be inverted. Its steps then never get shorter."""
        lowest = max(int(copy.stairs.offset.floor()) + 3 - copy.lift for copy in copies)
        for first in range(lowest, lowest + _LATEST_FIRST_STEP):
            if self._at(start, first) - self._at(start, first - 1) >= max(most, 1):
                return first
        raise Unproved("the steps are too short")

    def _at(self, start: Ratio, step: int) -> int:
        place = whole(expanded(start.substitute({Sym(self.step): fmpq(step)})))
        if place is None:
            raise Unproved("a step begins at no fixed place")
        return place

    def explain(self, goal: Goal) -> Prose:
        start, copies = self._copies(goal)
        earliest = min(copies, key=lambda copy: copy.lag)
        step = ("Let ", earliest.atom, " be ", Sym(self.step) + earliest.lift)
        return (*step, ", as it is from ", Sym(self.name), " = ", expanded(start), " on.")

    def caption(self, goal: Goal, place: int) -> str:
        return "Case"


def _replaced(tree: Node, heights: Mapping[Node, Node]) -> Node:
    return heights.get(tree) or map_children(tree, lambda child: _replaced(child, heights))
