"""A polynomial in k and one rising floor q(k), such as floor(k/m) or floor(sqrt(k)).

Let F(x, j) add the terms up to k = x as if q were j throughout, and let step j begin at t(j).
Summation by parts gives F(high, q(high)) - F(low - 1, q(low)), plus F(t(j) - 1, j - 1) -
F(t(j) - 1, j) for each step in between. That is a power sum over j.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator

from flint import fmpq

from faulhaber_magics.algebra.arithmetic import admit_composition
from faulhaber_magics.algebra.evaluate import evaluate
from faulhaber_magics.algebra.ratio import Ratio, Value, simplest
from faulhaber_magics.algebra.trees import expanded
from faulhaber_magics.core.sizes import factorial_digits
from faulhaber_magics.domains.bounds import at_least_zero
from faulhaber_magics.domains.staircases import Staircase, staircase_of
from faulhaber_magics.sums.floors.rounded_terms import (
    ROUNDING,
    in_floors,
    integers_of,
    moving_calls,
    resolved,
)
from faulhaber_magics.sums.formulas.polynomial_sums import from_one
from faulhaber_magics.sums.problem import Problem
from faulhaber_magics.syntax.claims import Claim, Predicate
from faulhaber_magics.syntax.substitution import fresh_name, substitute
from faulhaber_magics.syntax.tree import Call, Node, Sym, call

InnerSum = Callable[[Problem], Value | None]
"""The value of a sum whose range is not reversed."""


def sum_by_steps(problem: Problem, inner_sum: InnerSum) -> tuple[Value, list[Claim]] | None:
    """The value, and what it needs beyond the problem's own conditions."""
    k, summand = problem.index, Ratio.of(evaluate(in_floors(problem.body)))
    atoms = [atom for atom in summand.used() if k.name in atom.free and atom != k]
    if k.name in summand.denominator.free or not atoms:
        return None
    rest, total, needs = summand, Ratio.of(0), list[Claim]()
    for atom in atoms:
        own, rest = rest - rest.substitute({atom: 0}), rest.substitute({atom: 0})
        if set(own.used()) & set(atoms) - {atom}:
            return None
        if (found := _of_one(problem, own, atom, inner_sum)) is None:
            return None
        total, needs = total + found[0], needs + found[1]
    plain = from_one(problem, rest)
    ends = problem.at(plain, problem.high) - problem.at(plain, problem.low - 1)
    return simplest(total + ends), needs


def _of_one(
    problem: Problem, summand: Ratio, atom: Node, inner_sum: InnerSum
) -> tuple[Value, list[Claim]] | None:
    k, integers = problem.index, integers_of(problem)
    j = Sym(fresh_name("j", integers | problem.body.free))
    step = Ratio.atom(j)
    if (rising := _rising(atom, k)) is None:
        return None
    rounded, stairs, sign = rising
    if (needs := _needs(problem, stairs, integers)) is None:
        return None
    integers |= Ratio.of(stairs.width).free
    partial = from_one(problem, summand.substitute({atom: sign * step}))
    before = stairs.first(step, integers | {j.name}) - 1
    if stairs.root == 1 and any(moving_calls(expanded(before), j, *ROUNDING)):
        return None  # The steps are uneven, and the sum over them would be no simpler.
    low, high = (
        evaluate(resolved(substitute(rounded, {k.name: expanded(end)}), integers))
        for end in (problem.low, problem.high)
    )
    if (edge := _at_an_edge(problem.high, stairs, integers)) is not None:
        high, needs = edge[0], needs + edge[1]
    admit_composition(partial.degree(j), factorial_digits(partial.degree(j)), step - 1)
    jump = (partial.substitute({j: step - 1}) - partial).substitute({k: before})
    if (jumps := inner_sum(Problem(j, expanded(jump), low + 1, high, fmpq(1)))) is None:
        return None
    last = partial.substitute({k: problem.high, j: high})
    return last - partial.substitute({k: problem.low - 1, j: low}) + jumps, needs


def _at_an_edge(
    place: Value, stairs: Staircase, integers: frozenset[str]
) -> tuple[Value, list[Claim]] | None:
    """A root's floor at the first or last place of a step: floor(sqrt(n^2 - 1)) is n - 1."""
    names = Ratio.of(place).free
    is_wide = isinstance(stairs.width, fmpq) and stairs.width >= 1
    if stairs.root == 1 or len(names) != 1 or not is_wide:
        return None
    for height in (Ratio.variable(*names) + lift for lift in (-1, 0, 1)):
        if place in (stairs.first(height, integers), stairs.first(height + 1, integers) - 1):
            least = stairs.offset.ceil() + (not stairs.is_floor)
            return height, at_least_zero(height - least)
    return None


def _rising(atom: Node, k: Sym) -> tuple[Node, Staircase, int] | None:
    """A falling floor is minus a rising ceiling."""
    if not isinstance(atom, Call) or atom.name not in ROUNDING:
        return None
    other = call("ceil" if atom.name == "floor" else "floor", expanded(-evaluate(atom.args[0])))
    for tree, sign in ((atom, 1), (other, -1)):
        if (stairs := staircase_of(tree, k)) is not None:
            return tree, stairs, sign
    return None


def _needs(problem: Problem, stairs: Staircase, integers: frozenset[str]) -> list[Claim] | None:
    if isinstance(stairs.width, Ratio):
        is_known = stairs.width.free <= integers
        kinds = [] if is_known else [Predicate("integer", expanded(stairs.width))]
        return [*kinds, *at_least_zero(stairs.width - 1)]
    if stairs.root == 1:
        return []
    room = simplest(problem.low - stairs.start)
    if isinstance(room, fmpq) and room < 0:
        return None
    if isinstance(room, fmpq) and room >= 1:
        return []
    # Of an empty range the formula would take the root before the first.
    return [*at_least_zero(room), *at_least_zero(simplest(problem.length - 1))]


def with_remainders(value: Ratio) -> Iterator[Ratio]:
    """The same value with n written as m floor(n/m) + (n mod m), for each such floor in it."""
    for atom in value.used():
        if not (isinstance(atom, Call) and atom.name == "floor"):
            continue
        for n in map(Sym, sorted(atom.free)):
            stairs = staircase_of(atom, n)
            if stairs is not None and stairs.root == 1:
                dividend = expanded(Ratio.atom(n) - stairs.start)
                left = Ratio.atom(call("mod", dividend, expanded(stairs.width)))
                yield value.substitute({n: stairs.start + stairs.width * Ratio.atom(atom) + left})
