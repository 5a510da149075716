"""The value of any expression, with its sums and products in closed form."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace

from faulhaber_magics.algebra.answers import Answer, Expanded, Written
from faulhaber_magics.algebra.evaluate import evaluate
from faulhaber_magics.algebra.ratio import Ratio, Value
from faulhaber_magics.algebra.trees import expanded
from faulhaber_magics.budget import TooDear, budget
from faulhaber_magics.errors import LimitError, UndefinedError
from faulhaber_magics.sums.solution import Solution
from faulhaber_magics.sums.solve import solve_sum
from faulhaber_magics.sums.validity import strongest, with_provisos
from faulhaber_magics.syntax.substitution import inline
from faulhaber_magics.syntax.tree import (
    Binder,
    Fold,
    Node,
    Product,
    Sum,
    has_series,
    map_children,
    walk,
)

_UNITS_TO_EVALUATE = 30_000
FEW_TERMS = 3_000


def solve_expression(question: Node) -> Solution:
    """The answer is expanded, unless it has a product whose own shape is shorter."""
    tree = inline(question)
    if has_series(tree):
        from faulhaber_magics.expressions.with_series import solve_with_series

        return solve_with_series(question, solve_expression)
    value = quick_value(tree) if _has_binder(tree) else evaluate(question)
    parts: list[Solution] = []
    closed: Node | None = None
    if value is not None and any(map(_has_binder, Ratio.of(value).used())):
        tree, value = expanded(value), None
    if value is None and isinstance(lone := inline(question), Product):
        return replace(solve_sum(lone), question=question)
    if value is None and isinstance(tree, Sum | Fold):
        parts = [solve_sum(tree, "expanded")]
        is_expanded = isinstance(parts[0].answer, Expanded) or parts[0].answer.terms() is not None
        if is_expanded and tree == inline(question):
            return replace(parts[0], question=question)
        value = parts[0].answer.at({})
    elif value is None:
        closed = _with_closed_sums(tree, parts)
        try:
            value = evaluate(closed)
        except UndefinedError:
            if not any(part.needs for part in parts):
                raise
            # A divisor that is 0 where its closed form holds need not be 0 elsewhere.
            value, closed, parts = evaluate(tree), None, []
    solution = Solution(
        question,
        _shorter(closed, value, parts) if closed else Expanded(value),
        strongest(tuple(condition for part in parts for condition in part.conditions)),
        tuple(dict.fromkeys(proviso for part in parts for proviso in part.provisos)),
        special_cases=parts[0].special_cases if isinstance(tree, Sum | Fold) and parts else (),
        notes=tuple(note for part in parts[:1] if len(parts) == 1 for note in part.notes),
    )
    return with_provisos(solution, integers_too=True, parts=parts)


def _shorter(closed: Node, value: Value, parts: list[Solution]) -> Answer:
    """The formula of a product has powers, which expanding may take apart at great length."""
    if any(isinstance(part.question, Product) for part in parts) and not _has_binder(closed):
        written, spread = (sum(1 for _ in walk(tree)) for tree in (closed, expanded(value)))
        if written < spread:
            return Written(closed)
    return Expanded(value)


def value_of(tree: Node) -> Value:
    return solve_expression(tree).answer.at({})


def quick_value(tree: Node) -> Value | None:
    """The value with every sum added up, or None unless that is quick."""
    with budget(_UNITS_TO_EVALUATE), suppress(LimitError, TooDear):
        return evaluate(tree)
    return None


def has_sum(tree: Node) -> bool:
    return any(isinstance(part, Sum | Fold) for part in walk(tree))


def _has_binder(tree: Node) -> bool:
    return any(isinstance(part, Binder) for part in walk(tree))


def _with_closed_sums(tree: Node, parts: list[Solution]) -> Node:
    if isinstance(tree, Binder):
        parts.append(solve_sum(tree, "expanded"))
        return parts[-1].answer.tree()
    return map_children(tree, lambda child: _with_closed_sums(child, parts))
