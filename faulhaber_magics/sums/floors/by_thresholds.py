"""Summands with a comparison that is linear in the index, as in k [k <= m] or f(k) [k = j]."""

from __future__ import annotations

from dataclasses import replace

from flint import fmpq

from faulhaber_magics.algebra.catalogue.facts import Is
from faulhaber_magics.algebra.evaluate import evaluate
from faulhaber_magics.algebra.ratio import Ratio, Value, simplest
from faulhaber_magics.algebra.requirements import requirements
from faulhaber_magics.algebra.trees import expanded
from faulhaber_magics.domains.staircases import floor_of
from faulhaber_magics.errors import UndefinedError
from faulhaber_magics.sums.floors.by_steps import InnerSum
from faulhaber_magics.sums.floors.rounded_terms import integers_of, moving_calls, resolved
from faulhaber_magics.sums.problem import Problem
from faulhaber_magics.syntax.substitution import substitute
from faulhaber_magics.syntax.tree import Binder, Call, Node, Sym, call, map_children, node

COMPARISONS = ("kronecker", "is_unequal", "is_less", "is_at_most", "is_greater", "is_at_least")


def sum_by_threshold(problem: Problem, inner_sum: InnerSum) -> Value | None:
    """Cut the range where the first such comparison changes."""
    k = problem.index
    for part in moving_calls(problem.body, k, *COMPARISONS):
        gap = Ratio.of(evaluate(part.args[0] - part.args[1]))
        slope = gap.derivative(k).constant()
        if slope and k.name not in (root := problem.k - gap / slope).free:
            is_equality = part.name in ("kronecker", "is_unequal")
            split = _at_a_point if is_equality else _on_either_side
            try:
                return split(problem, part, simplest(root), slope, inner_sum)
            except UndefinedError:  # The range may miss the part that has no value.
                return None
    return None


def _with_gap(problem: Problem, comparison: Call, gap: fmpq) -> Problem:
    """Where the left side of the comparison is that much above its right."""
    value = expanded(evaluate(call(comparison.name, gap, 0)))

    def put(tree: Node) -> Node:
        if isinstance(tree, Binder):
            return tree
        return value if tree == comparison else map_children(tree, put)

    return replace(problem, body=resolved(put(problem.body), frozenset()))


def _at_a_point(
    problem: Problem, comparison: Call, root: Value, slope: fmpq, inner_sum: InnerSum
) -> Value | None:
    elsewhere, there = (_with_gap(problem, comparison, gap) for gap in (slope, fmpq(0)))
    if (usual := inner_sum(elsewhere)) is None:
        return None
    place, whole = expanded(root), floor_of(root, integers_of(problem))
    inside: Node = call("is_at_most", place, expanded(problem.high))
    if not _exceeds_minus_one(root - problem.low, problem):
        inside = call("is_at_most", expanded(problem.low), place) * inside
    if whole != root:
        inside = call("kronecker", expanded(whole), place) * inside
    change = there.body - elsewhere.body
    if evaluate(elsewhere.body) == 0:
        change = there.body
    may_fail = any(each.quality is not Is.WHOLE for each in requirements(change)) or whole != root
    change = substitute(change, {problem.index.name: place})
    return usual + evaluate(call("cases", change, inside, 0) if may_fail else change * inside)


def _on_either_side(
    problem: Problem, comparison: Call, root: Value, slope: fmpq, inner_sum: InnerSum
) -> Value | None:
    integers = integers_of(problem)
    at_root, below = (evaluate(call(comparison.name, gap, 0)) for gap in (node(0), -slope))
    last = floor_of(root, integers) if at_root == below else -floor_of(-root, integers) - 1
    cut = expanded(last)
    if not _exceeds_minus_one(problem.high - root, problem):
        cut = call("min", cut, expanded(problem.high))
    if not any(_exceeds_minus_one(end - problem.low, problem) for end in (last + 1, root)):
        cut = call("max", expanded(problem.low - 1), cut)
    end = evaluate(cut)
    first = inner_sum(replace(_with_gap(problem, comparison, -slope), high=end))
    second = inner_sum(replace(_with_gap(problem, comparison, slope), low=simplest(end + 1)))
    return None if first is None or second is None else simplest(first + second)


def _exceeds_minus_one(value: Value, problem: Problem) -> bool:
    """It is a multiple of the range's length, plus terms in other integers, which start at 0."""
    ratio, length = Ratio.of(value), Ratio.of(problem.length)
    is_plain = length.is_polynomial() and all(isinstance(atom, Sym) for atom in length.used())
    if is_plain and length.free & ratio.free:
        n = length.used()[0]
        times = (ratio.derivative(n) / length.derivative(n)).constant()
        if times is None or times < 0:
            return False
        ratio -= times * length
    names = integers_of(problem) - Ratio.of(problem.low).free - Ratio.of(problem.high).free
    is_plain = ratio.is_polynomial() and all(isinstance(atom, Sym) for atom in ratio.used())
    if not is_plain or not ratio.free <= names:
        return False
    return all(c > (0 if any(powers) else -1) for powers, c in ratio.terms())
