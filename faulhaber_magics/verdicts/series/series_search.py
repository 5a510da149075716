"""The search for a counterexample to a claim about series.

It walks outwards from the edge of the domain, as for any claim, but each point costs more. So it
makes three passes, each deeper than the last: one before a proof is tried, one that spot-checks a
proof, and one for a statement that has none.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import islice

from flint import fmpq

from faulhaber_magics.algebra.evaluate import Values
from faulhaber_magics.budget import budget
from faulhaber_magics.domains.deciding import Outcome, decider
from faulhaber_magics.domains.domain import Domain
from faulhaber_magics.domains.lattice import Point, as_values
from faulhaber_magics.domains.variables import Remark, free_in, simple_parts
from faulhaber_magics.errors import FaulhaberError, LimitError, UndefinedError
from faulhaber_magics.syntax.claims import Chain, Claim, map_expressions
from faulhaber_magics.syntax.substitution import inline
from faulhaber_magics.syntax.tree import ZERO, Node, Series, Sym, map_children
from faulhaber_magics.verdicts.counterexamples import Search
from faulhaber_magics.verdicts.effort import Effort
from faulhaber_magics.verdicts.series.comparing import (
    GLANCE,
    Compared,
    Depth,
    at_values,
    by_coefficients,
    by_values,
)
from faulhaber_magics.verdicts.trial import Failure, Passed, Trial

_NEAR_ZERO = (fmpq(1, 10**30), fmpq(1, 10**90))
_SAMPLES = [fmpq(*each) for each in [(1, 3), (3, 1), (-1, 5), (2, 1), (1, 7), (-5, 2), (9, 2)]]


@dataclass(frozen=True)
class _Pass:
    depth: Depth
    real_points: int
    radius: int
    units: int


_SHORT = _Pass(GLANCE, 3, 2, 400_000)
_SPOT_CHECK = _Pass(Depth((8, 16), (128,), 150_000), 8, 3, 500_000)
_LONG = _Pass(Depth((8, 24, 60), (128, 1_200), 700_000, True), 40, 0, 3_000_000)
_LONG_WITH_INTEGERS = _Pass(Depth((8, 20), (128,), 150_000, True), 12, 12, 3_000_000)


def _finite_part(tree: Node) -> Node:
    return ZERO if isinstance(tree, Series) else map_children(tree, _finite_part)


class SeriesTrial(Trial):
    def __init__(self, claim: Claim, domain: Domain, plan: _Pass) -> None:
        super().__init__(map_expressions(claim, lambda t: _finite_part(inline(t))), domain, 0)
        self._whole, self._plan = claim, plan
        self.agreements: list[Compared] = []

    def with_example(self, failure: Failure) -> Failure:
        return failure

    def at(self, point: Point) -> Passed | Failure:
        values, result = as_values(point), Passed.UNDECIDED
        if self._real_points is None:
            return self._with_reals(point, {})
        places = list(islice(self._real_points.at(values), self._plan.real_points))
        with budget(self._plan.units // (4 if point else 2)):
            for reals in places:
                if isinstance(found := self._with_reals(point, reals), Failure):
                    return found
                result = found if found is Passed.AT_SAMPLES else result
        for name in sorted(self._domain.reals) if places else ():
            others = {other: x for other, x in places[-1].items() if other != name}
            if self._reaches_zero(name, {**values, **others}):
                if isinstance(found := self._as_power_series(point, others, [name]), Failure):
                    return found
                result = found if found is Passed.AT_SAMPLES else result
        return result if places else Passed.OUTSIDE

    def _reaches_zero(self, name: str, values: Values) -> bool:
        """Whether the variable ranges over an interval that ends at 0, or holds it."""
        own = [each for each in self._domain.conditions if name in free_in(each)]
        parts = (part for each in own for part in simple_parts(each))
        if any(isinstance(part, Chain) and part.operators == ("=",) for part in parts):
            return False
        with suppress(FaulhaberError):
            return any(
                all(decider(c)({**values, name: side * x}).holds for c in own for x in _NEAR_ZERO)
                for side in (1, -1)
            )
        return False

    def _with_reals(self, point: Point, reals: Values) -> Passed | Failure:
        if not self._names:
            return self._at_numbers(point, reals)
        if (result := self._as_power_series(point, reals, self._names)) is not Passed.UNDECIDED:
            return result
        for sample in self._samples({**as_values(point), **reals}):
            found = self._at_numbers(point, {**reals, **sample})
            # An indeterminate is not said to lie where a series diverges.
            if isinstance(found, Failure) and isinstance(found.cause, Outcome):
                return found
            result = found if found is Passed.AT_SAMPLES else result
        return result

    def _samples(self, numbers: Values) -> Iterator[Values]:
        for turn in range(min(self._plan.real_points, len(_SAMPLES))):
            places = enumerate(self._names)
            sample = {name: _SAMPLES[(turn + 2 * place) % len(_SAMPLES)] for place, name in places}
            with suppress(FaulhaberError):
                if all(exclusion({**numbers, **sample}).holds for exclusion in self._exclusions):
                    yield sample

    def _as_power_series(self, point: Point, sample: Values, names: list[str]) -> Passed | Failure:
        try:
            fixed = at_values(self._whole, {**as_values(point), **sample})
            return self._noted(point, sample, by_coefficients(fixed, names, self._plan.depth))
        except UndefinedError as error:
            return Failure(point, error, sample)
        except LimitError:
            return Passed.UNDECIDED

    def _at_numbers(self, point: Point, sample: Values) -> Passed | Failure:
        depth = self._plan.depth
        if sample:
            is_first = len(self.agreements) < _SHORT.real_points
            closes = depth.uses_closed_forms and is_first
            depth = replace(depth, bits=depth.bits[:1], uses_closed_forms=closes)
        try:
            fixed = at_values(self._whole, {**as_values(point), **sample})
            return self._noted(point, sample, by_values(fixed, depth))
        except UndefinedError as error:
            return Failure(point, error, sample)
        except LimitError:
            return Passed.UNDECIDED

    def _noted(self, point: Point, sample: Values, outcome: Outcome) -> Passed | Failure:
        if outcome.holds is False:
            return Failure(point, outcome, sample)
        if outcome.holds and isinstance(outcome, Compared) and outcome.agreed:
            self.agreements.append(outcome)
        return Passed.AT_SAMPLES if outcome.holds else Passed.UNDECIDED


class SeriesSearch(Search):
    def __init__(self, claim: Claim, domain: Domain, effort: Effort) -> None:
        self._claim, self._domain = claim, domain
        self._agreements: list[Compared] = []
        super().__init__(claim, domain, effort)

    def _first_trial(self, claim: Claim, domain: Domain, symbolic_units: int) -> Trial:
        return SeriesTrial(claim, domain, _SHORT)

    def run_short(self) -> None:
        self._run(_SHORT, 0.1)

    def run_among_reals(self) -> None:
        self._run(_SPOT_CHECK, 0.1)

    def run_long(self) -> None:
        self._run(_LONG_WITH_INTEGERS if self._domain.integers else _LONG, 0.4)

    def shrink(self) -> None:
        """Only near points are tried, so there is nothing to bring nearer."""

    def _run(self, plan: _Pass, share: float) -> None:
        if self.failure is not None:
            return
        before = self._near, self._radius, self._first_gap
        self.trial = trial = SeriesTrial(self._claim, self._domain, plan)
        self._near, self._radius, self._first_gap, self._has_ended = Counter(), -1, None, False
        with budget(plan.units) if plan is _SHORT else self._effort.stage(plan.units, share):
            self._go_outwards(until_radius=plan.radius)
        self.was_cut_short = False
        if self._near[Passed.AT_SAMPLES] >= before[0][Passed.AT_SAMPLES]:
            self._agreements = trial.agreements
        else:
            self._near, self._radius, self._first_gap = before

    @property
    def agreement(self) -> Remark:
        digits = [each.agreed or 0 for each in self._agreements if each.variable is None]
        counts = [each for each in self._agreements if each.variable is not None]
        parts: list[Remark] = []
        if digits:
            is_single = len(digits) == 1 and not free_in(self._claim)
            extent = "" if is_single else "at least "
            places = "" if is_single else f" at {len(digits):,} point{'s' * (len(digits) > 1)}"
            parts.append((f"the sides agree to {extent}{min(digits):,} digits{places}",))
        if counts:
            least = min(counts, key=lambda each: each.agreed or 0)
            variable = Sym(least.variable or "")
            parts.append((f"the first {least.agreed} coefficients in ", variable, " agree"))
        return tuple(piece for part in parts for piece in (", and ", *part))[1:]
