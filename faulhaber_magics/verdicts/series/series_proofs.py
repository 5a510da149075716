"""Proving a claim about series on its whole domain, convergence included.

Each link of a chain is tried by these routes, in turn.

1. As an equation of power series in a variable. For an indeterminate that is all. For a real
   variable the domain must lie in a disc in which the closed form is analytic; at the edge, the
   series must converge, and Abel's theorem applies.
2. With a proved closed form in the place of each series, under the conditions of that form.
3. Term by term, between two series that converge.
4. With no variable, by enclosures that are apart.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from itertools import islice, product

from flint import fmpq

from faulhaber_magics.algebra.catalogue.facts import Is
from faulhaber_magics.algebra.radicals import reduced
from faulhaber_magics.algebra.ratio import Ratio
from faulhaber_magics.algebra.requirements import own_requirements
from faulhaber_magics.algebra.trees import expanded
from faulhaber_magics.domains.deciding import decider
from faulhaber_magics.domains.domain import Domain
from faulhaber_magics.domains.obstacles import Unproved
from faulhaber_magics.domains.variables import Remark, free_in, is_inequality
from faulhaber_magics.errors import FaulhaberError
from faulhaber_magics.series.convergence import convergence
from faulhaber_magics.series.generating.discs import Disc, disc_of
from faulhaber_magics.series.generating.general_coefficients import (
    has_coefficient,
    require_coefficients,
)
from faulhaber_magics.series.generating.germs import Hazard
from faulhaber_magics.series.generating.ground import Ground, SeriesProof, related
from faulhaber_magics.series.generating.leading_terms import with_coefficients
from faulhaber_magics.series.generating.parameter_induction import inductions
from faulhaber_magics.series.generating.power_identities import PowerSeries, names_in
from faulhaber_magics.sums.series_sums import closed_series
from faulhaber_magics.syntax.claims import Chain, Claim, Statement, expressions, map_expressions
from faulhaber_magics.syntax.substitution import inline, substitute, term_of
from faulhaber_magics.syntax.tree import (
    ONE,
    ZERO,
    Add,
    Neg,
    Node,
    Pow,
    Series,
    Sum,
    Sym,
    call,
    has_series,
    map_children,
    walk,
)
from faulhaber_magics.verdicts.series.comparing import enclosures_compared

_PRECISIONS = (64, 256, 1_200)
_WITNESSES = [fmpq(*each) for each in [(1, 100), (100, 1), (1, 2), (3, 2), (-1, 2), (-100, 1)]]
_MOST_WITNESSES = 300


def prove_series(claim: Claim, domain: Domain) -> SeriesProof | None:
    claim = map_expressions(claim, inline)
    trees = [tree for each in (claim, *domain.conditions) for tree in expressions(each)]
    ground = Ground(
        domain.conditions,
        domain.integers,
        domain.reals,
        domain.indeterminates - domain.reals,
        names_in(*trees),
    )
    argument = _Argument(ground)
    with suppress(Unproved):
        parts = claim.links() if isinstance(claim, Chain) else [claim]
        methods = [ground.first_of(argument.routes(part)) for part in parts]
        return SeriesProof(
            (),
            entries=tuple(ground.record),
            name=next(filter(None, methods), "normal form"),
            variable=argument.variable,
            provisos=tuple(dict.fromkeys(ground.provisos)),
            remarks=tuple(dict.fromkeys(argument.remarks)),
        )
    return None


def series_in(*trees: Node) -> list[Series]:
    return list(dict.fromkeys(p for tree in trees for p in walk(tree) if isinstance(p, Series)))


def conditions_to_converge(claim: Claim) -> list[Claim]:
    """Those that are known, for the series that use no index of an outer sum."""
    needed: list[Claim] = []
    for series in series_in(*map(inline, expressions(claim))):
        with suppress(FaulhaberError):
            if series.free <= free_in(claim) and (found := convergence(series)) is not None:
                needed += found.conditions
    return list(dict.fromkeys(needed))


def _without_series(tree: Node) -> Node:
    """A tree that has a value only if this one has, wherever its series converge."""
    if isinstance(tree, Series):
        return ONE
    return map_children(tree, _without_series)


@dataclass
class _Argument:
    """Each route returns the name of its method."""

    ground: Ground
    variable: str | None = None
    """The indeterminate in which the claim is one of power series."""
    remarks: list[Remark] = field(default_factory=list)

    def routes(self, link: Claim) -> Iterator[Callable[[], str]]:
        sides, ground = expressions(link), self.ground
        if any(map(has_coefficient, sides)):
            yield partial(self._of_coefficients, link)
        if not (series := series_in(*sides)):
            yield partial(self._finite, link)
            return
        if isinstance(link, Chain) and link.operators == ("=",) and link.modulus is None:
            names = frozenset.intersection(*(each.free for each in series)) - ground.integers
            yield from (partial(self._as_power_series, link, Sym(name)) for name in sorted(names))
        if not free_in(link):
            yield partial(self._by_enclosures, link)
        yield partial(self._by_closed_forms, link)
        yield partial(self._term_by_term, link)

    def _finite(self, link: Claim) -> str:
        self.ground.require(link, "To show: ", link, ".")
        for side in expressions(link):
            self.ground.note_divisors(side)
        return ""

    def _of_coefficients(self, link: Claim) -> str:
        # With a variable, working a coefficient out could cancel a pole unseen.
        worked = link if free_in(link) else map_expressions(link, with_coefficients)
        if worked == link:
            require_coefficients(link, self.ground)
            return "generating functions"
        for series in series_in(*expressions(link)):
            k = self.ground.fresh(series.index)
            self.ground.over(k, series.low).require(
                related(term_of(series, k), "=", term_of(series, k))
            )
        self.ground.say("Only finitely many terms of a series reach the coefficient.")
        self._finite(worked)
        return "exact evaluation"

    def _as_power_series(self, link: Chain, x: Sym) -> str:
        is_real = x.name in self.ground.reals
        if not is_real and self.variable not in (None, x.name):
            raise Unproved("the links are series in different variables")
        series = PowerSeries(x, self.ground.without(x))
        left, right = map(series.read, link.sides)
        if is_real and series.is_rearranged:
            raise Unproved("the terms are no powers")
        difference = Add((link.sides[0], Neg(link.sides[1])))
        series.require_equal(left, right, inductions(difference, x, series.ground))
        solved = series.solved(Ratio.of(reduced(left - right)))
        hazards = list(series.hazards)
        # A series that has cancelled, or that is one of several, must be shown to converge.
        is_single = solved is not None and len(series.sums) == 1 and not series.is_rearranged
        if solved is not None and is_single:
            hazards.append(Hazard(expanded(solved[1])))

        def disc() -> Disc:
            if not all(hazard.tree.free <= free_in(link) for hazard in hazards):
                raise Unproved("a singularity moves with the index of a sum")
            return disc_of(hazards, x, series.ground)

        if is_real:
            self._require_within(link, x, disc(), series, is_single)
            return "comparing coefficients"
        with suppress(Unproved, FaulhaberError):
            if is_single:
                limits = disc().conditions(x)
                where = [part for each in limits for part in (" and ", each)][1:]
                everywhere: Remark = ("all ", x)
                self.remarks.append(("the series converges to it for ", *(where or everywhere)))
        self.variable = x.name
        return "comparing coefficients"

    def _require_within(
        self, link: Chain, x: Sym, disc: Disc, series: PowerSeries, is_single: bool
    ) -> None:
        ground = self.ground
        for bound in disc.bounds:
            ground.require(bound)
        places = [ZERO]
        if disc.radius is not None and not ground.shows(related(call("abs", x), "<", disc.radius)):
            ground.require(related(call("abs", x), "<=", disc.radius))
            places += [disc.radius, -disc.radius]
        limits = [part for each in disc.conditions(x) for part in (" and ", each)][1:]
        ground.say(
            "Apart from the series, the sides are analytic ",
            *(["where ", *limits] if limits else ["everywhere"]),
            ", except perhaps at 0.",
            " So the series converges there, and the equation holds." * is_single,
        )
        if not is_single:
            for each in series.sums.values():
                self._require_convergence(each, ground)
        for place in places:
            if not ground.shows(related(x, "!=", place)):
                self._require_value_at(link, x, place, series)

    def _require_value_at(self, link: Chain, x: Sym, place: Node, series: PowerSeries) -> None:
        """The sides are continuous wherever they have a value: at the edge, by Abel's theorem."""
        ground, fixed = series.ground, {x.name: place}
        if any(has_series(hazard.tree) for hazard in series.hazards):
            raise Unproved("a series stands below the line")
        for side in link.sides:
            ground.require_value(substitute(_without_series(side), fixed))
        for each in series_in(*link.sides):
            k = ground.fresh(each.index)
            ground.over(k, each.low).require_value(substitute(term_of(each, k), fixed))
        if place != ZERO:
            ground.say("At ", related(x, "=", place), ", Abel's theorem applies.")
            for tree in series.sums.values():
                self._require_convergence(substitute(tree, fixed), ground)

    def _require_convergence(self, tree: Node, ground: Ground) -> None:
        if not isinstance(tree, Series) or (found := convergence(tree)) is None:
            raise Unproved("a series is not known to converge")
        _require_no_real_count(tree, ground)
        self._require_conditions(found.conditions, ground)
        ground.say("The series ", tree, " converges.")

    def _require_conditions(self, conditions: Sequence[Claim], ground: Ground) -> None:
        """One on an indeterminate becomes a proviso. Some numbers must meet them all."""
        numbers = ground.integers | ground.reals
        for condition in conditions:
            if free_in(condition) <= numbers:
                ground.require(condition)
            elif free_in(condition) & numbers:
                raise Unproved("a condition ties an indeterminate to a number")
            else:
                ground.provisos.append(Statement(condition))
        provisos = [each.claim for each in ground.provisos if not each.conditions]
        if conditions and not _can_be_met([c for c in provisos if not free_in(c) & numbers]):
            raise Unproved("the conditions may exclude each other")

    def _by_enclosures(self, link: Claim) -> str:
        if isinstance(link, Chain) and link.operators != ("=",):
            for found in enclosures_compared(link, _PRECISIONS):
                if found.holds and found.agreed is None:
                    self.ground.say("With a bound on each tail, ", *found.account, ".")
                    return "enclosure"
        raise Unproved("the enclosures meet")

    def _by_closed_forms(self, link: Claim) -> str:
        values, method = dict[Node, Node](), ""
        for side in filter(has_series, expressions(link)):
            if (closed := closed_series(side)) is None:
                raise Unproved("a series has no closed form")
            for each in series_in(side):
                _require_no_real_count(each, self.ground)
            self._require_conditions(closed.conditions, self.ground)
            where = [part for each in closed.conditions for part in (" and ", each)][1:]
            equation = related(side, "=", closed.value)
            self.ground.say(
                f"By {closed.method}, ", equation, *[" for "] * bool(where), *where, "."
            )
            values[side], method = closed.value, method or closed.method
        self._finite(map_expressions(link, lambda side: values.get(side, side)))
        return method

    def _term_by_term(self, link: Claim) -> str:
        is_plain = isinstance(link, Chain) and link.modulus is None
        if not isinstance(link, Chain) or not is_plain or link.operators[0] in ("!=", "|"):
            raise Unproved("the relation does not pass to a sum")
        left, right = link.sides
        if not (isinstance(left, Series) and isinstance(right, Series)):
            raise Unproved("a side is no series")
        if left.kind is not right.kind or (left.kind is not Sum and is_inequality(link)):
            raise Unproved("the relation does not pass to a product")
        j = self.ground.fresh("j")
        terms = Chain((term_of(left, j + left.low), term_of(right, j + right.low)), link.operators)
        self.ground.over(j, ZERO).require(terms, "For ", related(j, ">=", 0), ", ", terms, ".")
        for side in (left, right):
            self._require_convergence(side, self.ground)
        return "comparing terms"


def _require_no_real_count(series: Series, ground: Ground) -> None:
    """The routes for series take a variable in a limit, an index or an exponent to be an integer.

    A real one is harmless only in the exponent of a positive base that no law of powers splits.
    """
    k = ground.fresh(series.index)
    counts, powers = [series.low], list[Pow]()
    for part in walk(term_of(series, k)):
        if isinstance(part, Pow) and part.exponent.free & ground.reals:
            powers.append(part)
        counts += (each.tree for each in own_requirements(part) if each.quality is Is.WHOLE)
    if any(each.free & ground.reals for each in counts):
        raise Unproved("a real variable stands where an integer must")
    for base in (power.base for power in powers):
        is_known = base.free <= ground.integers | ground.reals | {k.name}
        if not is_known or not (isinstance(base, Sym) or base.free <= {k.name}):
            raise Unproved("a real power may not obey the laws of whole ones")
        ground.over(k, series.low).require(related(base, ">", 0))


def _can_be_met(conditions: Sequence[Claim]) -> bool:
    names, tests = sorted(free_in(*conditions)), [decider(each) for each in conditions]
    for numbers in islice(product(_WITNESSES, repeat=len(names)), _MOST_WITNESSES):
        with suppress(FaulhaberError):
            if all(test(dict(zip(names, numbers, strict=True))).holds for test in tests):
                return True
    return False
