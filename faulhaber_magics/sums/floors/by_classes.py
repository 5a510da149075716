"""Summands that are power sums on each residue class of the index, as k floor(k^2/3) is.

With k = L j + r no floor holds j, so the sum is L power sums. If the upper limit is n plus a
constant, the same substitution for n turns their total into one polynomial for each residue of
n, and those often fit one short formula.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from math import lcm

from flint import fmpq, fmpq_poly

from faulhaber_magics.algebra.columns import univariate
from faulhaber_magics.algebra.evaluate import evaluate
from faulhaber_magics.algebra.ratio import Ratio, Value, simplest
from faulhaber_magics.algebra.trees import expanded, factored
from faulhaber_magics.domains.staircases import floor_of
from faulhaber_magics.sums.floors.by_steps import InnerSum
from faulhaber_magics.sums.floors.rounded_terms import (
    ROUNDING,
    in_floors,
    integers_of,
    moving_calls,
    resolved,
)
from faulhaber_magics.sums.problem import Problem
from faulhaber_magics.syntax.substitution import substitute
from faulhaber_magics.syntax.tree import Node, Pow, Sym, call, walk
from faulhaber_magics.syntax.truths import Branch, by_cases

_MOST_BRANCHES = 12


def period_of(tree: Node, k: Sym) -> int | None:
    """A modulus on whose classes each floor is a polynomial and each sign constant."""
    period, floors = 1, in_floors(tree)
    for part in moving_calls(floors, k, *ROUNDING):
        argument = Ratio.of(evaluate(part.args[0]))
        inner = [atom for atom in argument.used() if k.name in atom.free and atom != k]
        if not argument.is_polynomial():
            return None
        moving = argument - argument.substitute(dict.fromkeys([k, *inner], 0))
        if moving.free != {k.name}:
            return None
        periods = [period_of(atom, k) for atom in inner]
        if None in periods:
            return None
        own = lcm(*(int(c.q) for c in moving.num.coeffs())) * lcm(*filter(None, periods))
        period = lcm(period, own)
    if period == 1:
        return None
    signs = [part.exponent for part in walk(floors) if isinstance(part, Pow) and _is_sign(part, k)]
    if any(any(moving_calls(exponent, k, *ROUNDING)) for exponent in signs):
        return 2 * period
    return lcm(period, 2) if signs else period


def _is_sign(power: Pow, k: Sym) -> bool:
    return k.name in power.exponent.free and not power.base.free and evaluate(power.base) == -1


def sum_by_classes(problem: Problem, period: int, inner_sum: InnerSum) -> Value | None:
    k, integers, total = problem.index, integers_of(problem), Ratio.of(0)
    for residue in range(period):
        term = resolved(substitute(problem.body, {k.name: period * k + residue}), k.free)
        if any(moving_calls(in_floors(term), k, *ROUNDING)):
            return None
        before, last = (
            floor_of((end - residue) / period, integers) for end in (problem.low - 1, problem.high)
        )
        if (part := inner_sum(Problem(k, term, before + 1, last, fmpq(1)))) is None:
            return None
        total += part
    return simplest(total)


def tidy_forms(value: Ratio, n: Sym, period: int) -> Iterator[Node]:
    """Other ways to write a value that is a polynomial on each class of the integer n."""
    tree, variable, branches = expanded(value), Ratio.atom(n), []
    for residue in range(period):
        own = evaluate(resolved(substitute(tree, {n.name: period * n + residue}), n.free))
        if any(n.name in atom.free and atom != n for atom in Ratio.of(own).used()):
            return
        branches.append(Ratio.of(own).substitute({n: (variable - residue) / period}))
    if all(branch == branches[0] for branch in branches):
        yield factored(branches[0])
        return
    polynomials = [p for branch in branches if (p := univariate(branch, n)) is not None]
    if len(polynomials) == period:
        yield from _as_one_floor(branches[0], polynomials)
    period = next(p for p in range(2, period + 1) if branches == branches[:p] * (period // p))
    if period <= _MOST_BRANCHES:
        usual = max(reversed(branches[:period]), key=branches.count)
        rows = [
            Branch(factored(branch), call("is_congruent", n, residue, period))
            for residue, branch in enumerate(branches[:period])
            if branch != usual
        ]
        yield by_cases([*rows, Branch(factored(usual), None)])


def _as_one_floor(first: Ratio, polynomials: Sequence[fmpq_poly]) -> Iterator[Node]:
    """Whole values that differ from one polynomial by less than 1 are its floor or ceiling."""
    period, gaps = len(polynomials), [each - polynomials[0] for each in polynomials]
    if any(gap.degree() > 0 for gap in gaps):
        return
    for residue, each in enumerate(polynomials):
        if any(each(residue + period * step).q != 1 for step in range(each.length())):
            return
    offsets = [gap[0] for gap in gaps]
    least, most = min(offsets), max(offsets)
    for shift in dict.fromkeys([most, least, -polynomials[0][0]]):
        if most <= shift < least + 1:
            yield call("floor", factored(first + shift))
        if most - 1 < shift <= least:
            yield call("ceil", factored(first + shift))
