"""Sequences at an index such as m n or 2^n, which a new variable makes linear."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress

from flint import fmpq

from faulhaber_magics.algebra.ratio import Ratio
from faulhaber_magics.algebra.trees import expanded
from faulhaber_magics.domains.obstacles import Threshold, Unproved
from faulhaber_magics.domains.polynomials import linear, plain
from faulhaber_magics.proof.kernel.goal import Goal
from faulhaber_magics.proof.kernel.normal_form import normal_form
from faulhaber_magics.proof.kernel.positivity import is_positive
from faulhaber_magics.proof.kernel.rules.basic import (
    Abbreviate,
    Cases,
    ClearDenominators,
    index_form,
)
from faulhaber_magics.proof.kernel.sequences import is_recurrent
from faulhaber_magics.proof.methods.attempt import Attempt, seems_true
from faulhaber_magics.proof.telescoping.sum_blocks import has_sum
from faulhaber_magics.syntax.substitution import fresh_name
from faulhaber_magics.syntax.tree import Binder, Node, Pow, Sym, walk

_MOST_FACTORS = 3
"""Enough to show that 2^n is even, or a multiple of 4."""


def propose(goal: Goal) -> Iterator[Attempt]:
    parts, region = list(walk(goal.expression)), goal.region
    terms = [part for part in parts if is_recurrent(part) and part.children]
    for part in parts:
        # A power needs a base that is 0 everywhere or nowhere, and F(0) is 0.
        if isinstance(part, Pow) and part.base in terms and part.exponent.free:
            index = linear(part.base.children[0], region)
            is_at_edge = index is not None and region.minimum(index) == 0 < region.maximum(index)
            if index is not None and is_at_edge and not is_positive(part.base, region):
                yield Attempt(Cases(Threshold(index - 1)), final=True)
    taken = {part.index for part in parts if isinstance(part, Binder)} | goal.expression.free
    name = fresh_name("N", taken | region.variables)
    units = (unit for term in terms for unit in _units(term.children[0]))
    for unit in dict.fromkeys(unit for unit in units if unit.free <= region.variables):
        # Only without divisors do the terms have a linear recurrence in the new variable.
        divisors = normal_form(goal.expression, region).denominator.used()
        if not has_sum(goal.expression) and any(map(is_recurrent, divisors)):
            yield Attempt(ClearDenominators(), final=True)
        yield from _naming(goal, unit, name)


def _units(index: Node) -> Iterator[Node]:
    """The monomials of an index that are not linear."""
    if (value := index_form(index)) is not None:
        for powers, _ in value.terms():
            unit = expanded(Ratio.from_terms(value.atoms, {powers: fmpq(1)}))
            if unit.free and not isinstance(unit, Sym):
                yield unit


def _naming(goal: Goal, unit: Node, name: str) -> Iterator[Attempt]:
    """2^n is named as twice 2^(n - 1) where that is whole, since its parity may matter."""
    exponent = linear(unit.exponent, goal.region) if isinstance(unit, Pow) else None
    if exponent is None or plain(unit) is not None:
        if _seems_enough(Abbreviate(unit, name), goal):
            yield Attempt(Abbreviate(unit, name), is_guess=True)
        return
    assert isinstance(unit, Pow)
    for drop in range(_MOST_FACTORS):
        rule = Abbreviate(Pow(unit.base, (exponent - drop).tree()), name)
        if goal.region.implies(exponent - drop):
            if _seems_enough(rule, goal):
                yield Attempt(rule, is_guess=True)
                return
        elif _seems_enough(rule, Goal(goal.expression, goal.region.where(exponent - drop))):
            yield Attempt(Cases(Threshold(exponent - drop)))
            return


def _seems_enough(rule: Abbreviate, goal: Goal) -> bool:
    with suppress(Unproved):
        (general,) = rule.premises(goal)
        return rule.name in general.expression.free and seems_true(general)
    return False
