"""Judging a statement: a short search, a proof, and then a longer try at each."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import nullcontext, suppress
from dataclasses import replace
from functools import cached_property, partial
from math import inf
from typing import TYPE_CHECKING

from flint import fmpq

from faulhaber_magics.algebra.generic import Assumptions
from faulhaber_magics.budget import budget
from faulhaber_magics.disagreements import DisagreementError
from faulhaber_magics.domains.deciding import decider, has_two_readings, is_about_values
from faulhaber_magics.domains.domain import Domain, domain_of
from faulhaber_magics.domains.obstacles import Unproved
from faulhaber_magics.domains.provisos import provisos_of
from faulhaber_magics.domains.variables import (
    formal_variables,
    is_inequality,
    kinds_of,
    refuse_reals_as_indices,
    remarks_on_variables,
)
from faulhaber_magics.errors import LimitError, UndefinedError
from faulhaber_magics.proof.kernel.exhaustion import Test, missed_point
from faulhaber_magics.proof.prover import DEFAULT_UNITS, Proof, prove
from faulhaber_magics.proof.spot_checks import disagreement_at
from faulhaber_magics.syntax.claims import Claim, Statement, expressions, map_expressions
from faulhaber_magics.syntax.substitution import substitute
from faulhaber_magics.syntax.tree import node
from faulhaber_magics.verdicts.breaking_sequences import with_sequences_shown
from faulhaber_magics.verdicts.effort import Effort
from faulhaber_magics.verdicts.judgement import Judgement, Slices, Verdict
from faulhaber_magics.verdicts.other_readings import (
    divisibility_remarks,
    fraction_remarks,
    likely_domain,
)
from faulhaber_magics.verdicts.series.routing import is_about_series, search_for, series_proof
from faulhaber_magics.verdicts.sign_changes import with_roots_sought

if TYPE_CHECKING:
    from faulhaber_magics.series.generating.ground import SeriesProof

_QUICK_PROOF_UNITS = 300_000
_SLICE_UNITS = 700_000
_LAST_SLICE = 20
_FEWEST_SLICES = 3
_MOST_ASSUMPTIONS = 8
"""Past these a degree or a gcd is tried at numbers, since no reader wants more provisos."""


class Hearing:
    """The work on one statement, in stages that a caller may cut short."""

    def __init__(self, statement: Statement, effort: Effort, domain: Domain | None = None) -> None:
        self.statement, self.domain = statement, domain or likely_domain(statement, effort)
        self.search = search_for(statement.claim, self.domain, effort)
        loose = self.domain.indeterminates
        self.assumptions = Assumptions(loose, loose, _MOST_ASSUMPTIONS)
        self._effort = effort
        self._proof: Proof | None = None
        self._series_proof: SeriesProof | None = None
        self._may_yet_be_proved = True
        self.disagreement: DisagreementError | None = None

    @property
    def is_settled(self) -> bool:
        return self.search.failure is not None or self._is_proved

    @property
    def _is_proved(self) -> bool:
        claim, loose = self.statement.claim, self.domain.indeterminates
        if has_two_readings(claim, loose) or self.search.trial.may_have_no_value:
            return False
        if self.assumptions.has_doubtful_call:
            return False
        has_ended = self.search.has_exhausted_domain and self.search.coverage.points > 0
        return self._proof is not None or (has_ended and self._has_missed_no_point)

    @cached_property
    def _has_missed_no_point(self) -> bool:
        """The kernel checks the search's claim to have tried every case."""
        tests = {c: _test_of(c, self.domain) for c in self.domain.conditions}
        with budget(self._effort.scaled(DEFAULT_UNITS)), suppress(Unproved, LimitError):
            if (point := missed_point(tests, self.domain.integers, self.search.held)) is None:
                return True
            self.disagreement = disagreement_at(point, "the search left out a case")
        return False

    def try_to_prove(self, units: int, share: float) -> None:
        if self.is_settled or self.disagreement or not self._may_yet_be_proved:
            return
        claim, domain = self.statement.claim, self.domain
        with self._effort.stage(units, share):
            # Only real numbers can be compared, so that is what an indeterminate stands for there.
            if is_inequality(claim) and not formal_variables(claim):
                domain = domain.with_reals(domain.indeterminates)
            try:
                self._series_proof = series_proof(claim, domain)
                self._proof = self._series_proof or prove(
                    claim, domain.conditions, domain.integers, domain.reals
                )
            except DisagreementError as found:
                self.disagreement = found
            self._may_yet_be_proved = False
        proof = self._proof
        if proof is not None and (proof.reals or proof.arguments or self._series_proof):
            self._confirm_among_reals(domain)

    def _confirm_among_reals(self, domain: Domain) -> None:
        """The second engine for an argument about reals or series, which has no goals to try."""
        search = search_for(self.statement.claim, domain, self._effort)
        search.run_among_reals()
        if search.failure is None:
            self.domain = domain
            return
        point = {name: x for name, x in search.failure.values.items() if isinstance(x, fmpq)}
        subject = "as one of series" if self._series_proof else "for real numbers"
        self._proof = self._series_proof = None
        self.disagreement = disagreement_at(point, f"a statement proved {subject} fails")

    def search_further(self) -> None:
        if not self.is_settled:
            self.search.run_long()

    def judgement(self) -> Judgement:
        failure, domain = self.search.failure, self.domain
        verdict: Verdict = "proved" if self._is_proved else "checked"
        claim, loose, provisos = self.statement.claim, domain.indeterminates, list[Statement]()
        if failure is not None:
            verdict = "undefined" if isinstance(failure.cause, UndefinedError) else "refuted"
            failure = with_sequences_shown(claim, self.search.trial.with_example(failure))
        elif domain.indeterminates:
            assumed = (1 / factor for factor in self.assumptions.nonzero)
            finite = () if is_about_series(claim) else expressions(claim)
            found = provisos_of([*finite, *assumed], loose, domain.region)
            found += self._series_proof.provisos if self._series_proof else ()
            provisos = [each for each in dict.fromkeys(found) if each.claim not in domain.stated]
        remarks = remarks_on_variables(self.statement, failure is not None)
        if has_two_readings(claim, loose) and not is_about_values(claim, loose):
            remarks.append(("each side is read as a statement about polynomials, not values",))
        if self.search.trial.may_have_no_value and failure is None:
            remarks.append(("a side has no value at the numbers that were tried",))
        of_series = self._series_proof if verdict == "proved" else None
        remarks += of_series.remarks if of_series else ()
        if self.disagreement is not None:
            remarks.append((self.disagreement.sentence,))
        return Judgement(
            self.statement,
            domain,
            verdict,
            self.search.coverage,
            self._proof if failure is None else None,
            tuple(provisos),
            failure,
            self.search.is_smallest,
            remarks=tuple(remarks),
            agreement=self.search.agreement,
            series_variable=of_series.variable if of_series else None,
        )


def _test_of(condition: Claim, domain: Domain) -> Test:
    decide = decider(condition, domain.indeterminates)
    return lambda values: decide(values).holds


def judge(statement: Statement, effort: Effort, report: Callable[[str], None]) -> Judgement:
    """A letter from i to n with no condition is an indeterminate if it can be, else an integer."""

    def heard(domain: Domain) -> Judgement:
        hearing = Hearing(statement, effort, domain)
        with hearing.assumptions.allowed():
            return _heard(hearing, effort, report)

    refuse_reals_as_indices(statement)
    judgement, counters = heard(domain_of(statement)), kinds_of(statement).counters
    if counters and judgement.verdict != "proved":
        with nullcontext() if judgement.failure else suppress(LimitError):
            whole = heard(domain_of(statement, counters))
            judgement = whole if _says_more(whole, judgement, counters) else judgement
    judgement = with_roots_sought(judgement)
    if judgement.failure is not None:
        return judgement
    remarks = (*fraction_remarks(judgement, effort), *divisibility_remarks(judgement, effort))
    return replace(judgement, remarks=(*judgement.remarks, *remarks))


def _says_more(whole: Judgement, loose: Judgement, counters: frozenset[str]) -> bool:
    """Whether the verdict for integers is the one to give, and not that for indeterminates."""
    if loose.failure is None:
        return whole.verdict in ("proved", "refuted")
    if whole.failure is None:
        return True
    numbers = [x for name, x in loose.failure.values.items() if name in counters]
    if whole.verdict == "refuted":  # Sides in which the letter stayed symbolic show more.
        return bool(numbers) or not loose.failure.point
    # A failure at an integer tells more than a pole does: 1/n = 1/(n + 1) is false, at n = 1.
    return not all(isinstance(x, fmpq) and x.q == 1 and x >= 0 for x in numbers)


def _heard(hearing: Hearing, effort: Effort, report: Callable[[str], None]) -> Judgement:
    statement = hearing.statement
    hearing.search.run_short()
    report("looking for a proof")
    hearing.try_to_prove(_QUICK_PROOF_UNITS, 0.08)
    report("looking for a counterexample")
    hearing.search_further()
    report("looking for a proof")
    hearing.try_to_prove(DEFAULT_UNITS, 0.4)
    hearing.search.shrink()
    judgement, obstacle = hearing.judgement(), hearing.search.trial.obstacle
    if judgement.verdict != "checked" or hearing.disagreement is not None:
        return judgement
    if obstacle is not None and not judgement.coverage.points:
        raise LimitError(obstacle.message, obstacle.span or statement.span)
    if hearing.search.was_cut_short and not judgement.coverage.points and effort.is_ample:
        message = "the statement is too large to try at any point; --seconds allows more work"
        raise LimitError(message, statement.span)
    report("proving special cases")
    try:
        return replace(judgement, slices=_proved_slices(statement, hearing, effort))
    except DisagreementError as found:
        return replace(judgement, remarks=(*judgement.remarks, (found.sentence,)))


def _proved_slices(statement: Statement, hearing: Hearing, effort: Effort) -> Slices | None:
    """Fix the variable that lets the most cases be proved."""
    domain, lattice = hearing.domain, hearing.search.lattice
    names = sorted(name for name in domain.integers if lattice.extent(name).low > -inf)
    if len(domain.integers) < 2 or not hearing.search.coverage.points:
        return None
    best: Slices | None = None
    # Cases of an order, such as m, say more than cases of the upper limit n.
    for name in sorted(names, key=lambda name: name == "n"):
        extent = lattice.extent(name)
        first = reached = int(extent.low)
        with effort.stage(_SLICE_UNITS // len(names), 0.1 / len(names)):
            last = min(extent.high, max(_LAST_SLICE, first + _FEWEST_SLICES))
            while reached <= last and _is_proved_at(statement, domain, name, reached):
                reached += 1
        if reached - first >= (_FEWEST_SLICES if best is None else 2 * (best.last - best.first)):
            best = Slices(name, first, reached - 1)
    return best


def _is_proved_at(statement: Statement, domain: Domain, name: str, value: int) -> bool:
    fix = partial(substitute, values={name: node(value)})
    claim, *conditions = (map_expressions(c, fix) for c in (statement.claim, *domain.conditions))
    return prove(claim, conditions, domain.integers - {name}, domain.reals) is not None
