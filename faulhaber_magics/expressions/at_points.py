"""A solution at given values: by its answer where that holds, and otherwise from its question."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace

from flint import fmpq

from faulhaber_magics.algebra.answers import Expanded
from faulhaber_magics.algebra.closures import with_values
from faulhaber_magics.algebra.evaluate import Values
from faulhaber_magics.algebra.integers import integers_in
from faulhaber_magics.algebra.ratio import Ratio
from faulhaber_magics.algebra.trees import expanded
from faulhaber_magics.domains.deciding import decider
from faulhaber_magics.domains.variables import free_in
from faulhaber_magics.errors import UndefinedError
from faulhaber_magics.expressions.closing import has_sum, quick_value, solve_expression
from faulhaber_magics.expressions.modulo import solve_modulo
from faulhaber_magics.sums.solution import Solution
from faulhaber_magics.sums.special_values import solved_generically
from faulhaber_magics.sums.validity import with_provisos
from faulhaber_magics.syntax.claims import Claim, Statement, map_expressions
from faulhaber_magics.syntax.substitution import inline, substitute
from faulhaber_magics.syntax.tree import Call, Node, Product, has_series, walk


def solution_at(solution: Solution, values: Values) -> Solution:
    question = with_values(solution.question, values)
    return solved_generically(question, lambda: _solution_at(solution, values))


def _solution_at(solution: Solution, values: Values) -> Solution:
    whole = inline(solution.question)
    values = {name: value for name, value in values.items() if name in whole.free}
    if not values:
        return solution
    trees = {name: expanded(value) for name, value in values.items()}
    question = substitute(whole, trees)
    if solution.modulus is not None:
        return solve_modulo(question, solution.modulus)
    integers = integers_in(whole)
    if not has_sum(whole) or has_series(whole):
        return solve_expression(question)
    if (
        _could_lose_a_fault(whole)
        and not question.free
        and (value := quick_value(question)) is not None
    ):
        return Solution(question, Expanded(value))
    if _is_ordinary(solution, values, integers):
        with suppress(UndefinedError, ZeroDivisionError):
            if (found := _from_answer(solution, question, values)) is not None:
                return found
    loose = {name: tree for name, tree in trees.items() if name not in integers}
    if 0 < len(loose) < len(values) and quick_value(question) is None:
        # Parameters first, so that the limits stay symbolic for the closed form.
        with suppress(UndefinedError):
            return _solution_at(solve_expression(substitute(whole, loose)), values)
    return solve_expression(question)


def _could_lose_a_fault(question: Node) -> bool:
    """0 (n-3)! is 0, and no proviso says that it needs n >= 3."""
    return any(isinstance(part, Call | Product) for part in walk(question))


def _is_ordinary(solution: Solution, values: Values, integers: frozenset[str]) -> bool:
    """An answer is trusted at natural numbers. Elsewhere a term may have no value."""
    is_exact = not (solution.is_truncated or solution.is_approximate)
    return is_exact and all(
        name in integers and isinstance(value, fmpq) and value.q == 1 and value >= 0
        for name, value in values.items()
    )


def _from_answer(solution: Solution, question: Node, values: Values) -> Solution | None:
    trees = {name: expanded(value) for name, value in values.items()}

    def moved(claim: Claim) -> Claim:
        return map_expressions(claim, lambda tree: substitute(tree, trees))

    conditions = [moved(claim) for claim in solution.conditions]
    provisos = [
        Statement(moved(proviso.claim), tuple(map(moved, proviso.conditions)))
        for proviso in solution.provisos
    ]
    settled = (c for c in (*conditions, *(p.claim for p in provisos)) if not free_in(c))
    if not all(decider(claim)({}).holds for claim in settled):
        return None
    is_open = any(free_in(p.claim) and free_in(p.claim).isdisjoint(question.free) for p in provisos)
    if is_open or (solution.answer.terms() is None and has_sum(solution.answer.tree())):
        return None
    value = solution.answer.at(values)
    remaining = Solution(question, Expanded(value), tuple(c for c in conditions if free_in(c)))
    if not isinstance(value, Ratio) and not question.free:
        return remaining
    remaining = replace(remaining, provisos=tuple(p for p in provisos if free_in(p.claim)))
    is_plain = Ratio.of(value).is_polynomial() and not _could_lose_a_fault(question)
    return remaining if is_plain else with_provisos(remaining, integers_too=True)
