"""Judging one case as a kind reader would, under a small counted budget.

1. If one of its readings holds, it passes.
2. If one holds once a small edge is left out, it passes with a note.
3. Otherwise it is false at a point inside its domain. That is an alarm unless its role is in doubt.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from faulhaber_magics.budget import budget
from faulhaber_magics.documents.edges import Edges, as_positive, first_failure, narrowed
from faulhaber_magics.documents.meaning import reasons
from faulhaber_magics.documents.meaning.glance import seems_true, whole_domain
from faulhaber_magics.documents.meaning.links import is_substantial
from faulhaber_magics.documents.meaning.manuscript import Case
from faulhaber_magics.documents.meaning.readings import Reading
from faulhaber_magics.documents.rulings import Skip
from faulhaber_magics.domains.variables import (
    Remark,
    is_divisibility,
    is_inequality,
    refuse_reals_as_indices,
)
from faulhaber_magics.errors import FaulhaberError, LimitError
from faulhaber_magics.syntax.arbitrary import sequences_in
from faulhaber_magics.syntax.claims import Claim, Statement, expressions, map_expressions
from faulhaber_magics.syntax.substitution import inline
from faulhaber_magics.syntax.tree import ZERO, Node, Pow, call, map_children
from faulhaber_magics.syntax.writer import to_text
from faulhaber_magics.verdicts.effort import Effort
from faulhaber_magics.verdicts.judge import Hearing
from faulhaber_magics.verdicts.judgement import Judgement
from faulhaber_magics.verdicts.repairs.offers import repairs_of
from faulhaber_magics.verdicts.series.routing import is_about_series

_EFFORT = Effort(portion=0.04)
_PROOF_UNITS = 250_000
_REPAIR_UNITS = 700_000
_UNITS_A_CASE = 4_000_000
_NO_VALUE = Skip(reasons.NO_VALUE, "it fails only where a side has no value")
_ONLY_AT_ZERO = Skip(reasons.UNSURE, "it fails only where a letter is 0")
_NOT_CLAIMS = (reasons.HYPOTHESIS, reasons.EQUATION, reasons.DEFINITION, reasons.FRAGMENT)


def outcome_of(case: Case) -> Judgement | Skip:
    try:
        with budget(_UNITS_A_CASE):
            return _outcome(case)
    except LimitError as error:
        return Skip(reasons.TOO_LARGE, error.message)
    except FaulhaberError as error:
        return case.doubt or Skip(reasons.NOT_READ, error.message)
    return Skip(reasons.TOO_LARGE, "it would take more than its share of the work")


def _outcome(case: Case) -> Judgement | Skip:
    if case.doubt is not None and all(_is_lopsided(each.statement) for each in case.readings):
        return case.doubt
    for reading in _all_readings(case):
        judgement = _heard(reading.statement)
        if judgement.failure is None and judgement.coverage.points:
            return _remarked(judgement, reading.remarks)
    if case.doubt is not None:
        return case.doubt
    judgement = _heard(case.accused.statement)
    if judgement.failure is None:
        return Skip(reasons.TOO_LARGE, "it could be decided at no point")
    if case.is_strict:
        return _remarked(replace(judgement, repairs=_repairs(judgement)), case.accused.remarks)
    if (other := _with_zero_powers(case.accused.statement)) and not first_failure(other):
        return Skip(reasons.UNSURE, "it holds if 0^0 is 0")
    return _accusation(case, judgement)


def _is_lopsided(statement: Statement) -> bool:
    """A series with an unknown sequence on one side only. It is dear to try, and cannot hold."""
    left, right = (side.free for side in map(inline, expressions(statement.claim)[:2]))
    unknown = sequences_in(statement.claim)
    return bool(unknown & (left ^ right)) and is_about_series(statement.claim)


def _with_zero_powers(statement: Statement) -> Statement | None:
    """As it reads to an author for whom 0^0 is 0. None if it has no such power."""

    def changed(tree: Node) -> Node:
        tree = map_children(tree, changed)
        if isinstance(tree, Pow) and all(each.free or each == ZERO for each in tree.children):
            base, exponent = (call("kronecker", each, ZERO) for each in tree.children)
            return tree - base * exponent
        return tree

    claim = map_expressions(statement.claim, changed)
    if claim == statement.claim or not seems_true(other := replace(statement, claim=claim)):
        return None
    return other


def _all_readings(case: Case) -> Iterator[Reading]:
    yield from [case.accused] if case.is_strict else case.readings
    is_plain = not any(map(is_substantial, expressions(case.accused.statement.claim)))
    if case.is_strict or (is_plain and case.doubt and case.doubt.reason in _NOT_CLAIMS):
        return
    if is_plain and not any(side.children for side in expressions(case.accused.statement.claim)):
        return  # Any edge would make `0 < k` true.
    for reading in case.readings:
        for kinds in ([], *filter(None, [as_positive(reading.statement)])):
            edges = Edges(statement := narrowed(reading.statement, *kinds))
            added = None if first_failure(edges.inside()) else edges.left_out()
            if added is not None and (kinds or added):
                remarks = (*reading.remarks, _on_edges([*kinds, *added]))
                yield Reading(narrowed(statement, *added), remarks)


def _on_edges(added: list[Claim]) -> Remark:
    listed = tuple(part for each in added for part in (" and ", each))[1:]
    return ("it needs ", *listed, ", which the text does not say")


def _heard(statement: Statement) -> Judgement:
    refuse_reals_as_indices(statement)
    # An author's "divides" and "less than" are about numbers, and never about polynomials in n.
    is_of_numbers = is_divisibility(statement.claim) or is_inequality(statement.claim)
    hearing = Hearing(statement, _EFFORT, whole_domain(statement) if is_of_numbers else None)
    with hearing.assumptions.allowed():
        hearing.search.run_short()
        hearing.try_to_prove(int(_PROOF_UNITS / _EFFORT.portion), 0)
        hearing.search_further()
        hearing.search.shrink()
        return hearing.judgement()


def _accusation(case: Case, judgement: Judgement) -> Judgement | Skip:
    statement = case.accused.statement
    inside = (edges := Edges(statement)).inside()
    inner = first_failure(inside, only_false=True)
    if inner is None and (judgement.verdict == "undefined" or first_failure(inside)):
        return _NO_VALUE
    if (order := edges.order_that_mends()) is not None:
        return Skip(reasons.UNDER_HYPOTHESIS, f"it may be meant for {to_text(order)}")
    # With several letters the first failure is at a corner, which the author may not have meant.
    off_the_corner = edges.from_one()
    attempts = (
        [off_the_corner] if len(judgement.domain.integers) > 1 else [statement, off_the_corner]
    )
    found = [each for each in map(_refuted, dict.fromkeys(attempts)) if each is not None]
    if not found and inner is not None:
        found = [replace(judgement, verdict="refuted", failure=inner, is_smallest=False)]
    if not found:
        return _NO_VALUE if judgement.verdict == "undefined" else _ONLY_AT_ZERO
    repairs = next(filter(None, map(_repairs, found)), ())
    if case.doubt_unless_repaired and not any(_mends(each, statement) for each in repairs):
        return case.doubt_unless_repaired
    return _remarked(replace(found[0], repairs=repairs), case.accused.remarks)


def _refuted(statement: Statement) -> Judgement | None:
    """A mistake can hide behind a point where a side has no value."""
    judgement = _heard(statement)
    if judgement.verdict == "undefined":
        judgement = _heard(
            narrowed(statement, *Edges(statement).left_out(only_undefined=True) or [])
        )
    return judgement if judgement.verdict == "refuted" else None


def _mends(repair: Judgement, original: Statement) -> bool:
    """Whether it changes the formula, and leaves no letter that stood on one side only."""
    before, after = (expressions(each.claim)[:2] for each in (original, repair.statement))
    is_balanced = after[0].free == after[1].free or not (before[0].free and before[1].free)
    return before != after and is_balanced and inline(after[0]) != inline(after[1])


def _repairs(judgement: Judgement) -> tuple[Judgement, ...]:
    return repairs_of(judgement, Effort(), _REPAIR_UNITS)


def _remarked(judgement: Judgement, remarks: tuple[Remark, ...]) -> Judgement:
    return replace(judgement, remarks=(*judgement.remarks, *remarks))
