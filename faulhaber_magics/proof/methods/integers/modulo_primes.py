"""Congruences modulo a power of a prime: longer series, paired terms, then closed forms."""

from __future__ import annotations

from collections.abc import Iterator

from faulhaber_magics.algebra.catalogue.entry import Expansion
from faulhaber_magics.budget import budget
from faulhaber_magics.domains.linear import Linear
from faulhaber_magics.domains.polynomials import whole
from faulhaber_magics.proof.guessing.guess import guess
from faulhaber_magics.proof.kernel.arithmetic.congruences import ModuloPrime, congruence_in
from faulhaber_magics.proof.kernel.goal import Goal
from faulhaber_magics.proof.kernel.rules.basic import Enumerate
from faulhaber_magics.proof.kernel.sequences import law_of
from faulhaber_magics.proof.methods import multiplying_out
from faulhaber_magics.proof.methods.attempt import Attempt, FalseGoal, seems_true
from faulhaber_magics.proof.telescoping.sum_blocks import has_sum
from faulhaber_magics.syntax.tree import Binder, Call, Div, Node, walk

_SPARE_TERMS = 2
"""Each division by p costs a term of the series."""
_DEEPEST = 6
_UNITS_TO_GUESS = 200_000
_FEW_PRIMES = 120


def propose(goal: Goal) -> Iterator[Attempt]:
    if (claim := congruence_in(goal)) is None:
        return
    if not seems_true(goal):
        raise FalseGoal
    if whole(claim.prime) is not None:
        yield Attempt(ModuloPrime(1))
        return
    for variable in map(Linear.variable, claim.prime.free):
        if goal.region.maximum(variable) < goal.region.minimum(variable) + _FEW_PRIMES:
            yield Attempt(Enumerate(variable), final=True)
    sums = has_sum(claim.difference)
    spare = _SPARE_TERMS if any(map(_may_divide_by_p, walk(claim.difference))) else 0
    for depth in range(claim.order, min(claim.order + spare, _DEEPEST) + 1):
        for is_paired in (False, True) if sums else (False,):
            yield Attempt(ModuloPrime(depth, is_paired))
    closed = None
    with budget(_UNITS_TO_GUESS):
        closed = guess(claim.difference, goal.region) if _has_binder(claim.difference) else None
    if closed is not None and not _has_binder(closed):
        yield Attempt(ModuloPrime(1, closed_form=closed), is_guess=True)


def _may_divide_by_p(tree: Node) -> bool:
    if isinstance(tree, Call):
        return isinstance(law_of(tree), Expansion) or tree.name == "harmonic"
    return isinstance(tree, Div) and bool(tree.bottom.free)


def _has_binder(tree: Node) -> bool:
    return any(isinstance(part, Binder) for part in walk(tree))


FOR_PRIMES = (multiplying_out.propose, propose)
"""No other method can see into such a goal."""
