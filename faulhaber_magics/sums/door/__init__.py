"""The door through which every answer leaves: a second engine compares it with direct addition.

A `Formula` takes its solution through `released`, so no engine can go round. Work that builds on
an answer, as an expression does on its sums, gets it through `vouched`.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from math import inf

from faulhaber_magics.algebra.answers import Answer, Expanded, Written
from faulhaber_magics.algebra.evaluate import Values
from faulhaber_magics.algebra.ratio import Ratio, Value
from faulhaber_magics.algebra.signs import is_zero
from faulhaber_magics.algebra.trees import expanded, factored
from faulhaber_magics.budget import budget
from faulhaber_magics.disagreements import DisagreementError, disagreement
from faulhaber_magics.errors import LimitError, UndefinedError
from faulhaber_magics.sums.door.comparison import Comparison
from faulhaber_magics.sums.door.long_answers import Guarded, long_length
from faulhaber_magics.sums.solution import Solution, Stamp
from faulhaber_magics.syntax.substitution import inline
from faulhaber_magics.syntax.tree import Binder, Node, has_series, walk

_UNITS_A_POINT = 100_000
"""Enough for the first terms of a summand of the highest degree."""
_UNITS_A_RESIDUE = 5_000
"""A longer sum was checked by a witness while it was worked out."""
_SHARE_OF_THE_ENGINE = 3
"""A point may also cost a third of what the answer did, so a sum just added is not added again."""


@dataclass(frozen=True)
class _Withheld(Answer):
    question: Node
    reason: str

    def tree(self) -> Node:
        return self.question

    def at(self, values: Values) -> Value:
        raise DisagreementError(self.reason)


def released(question: Node, solve: Callable[[], Solution], modulus: int | None = None) -> Solution:
    """The solution, or on a disagreement the question as it stands and a request for a report."""
    try:
        return vouched(solve)
    except DisagreementError as error:
        answer = _Withheld(question, error.message)
        return _stamped(Solution(question, answer, modulus=modulus, notes=((error.message,),)), 0)


def vouched(solve: Callable[[], Solution]) -> Solution:
    """The solution once it has been compared. Raises `DisagreementError`."""
    with budget() as engine:
        solution = solve()
    if solution.points_compared is not None:
        return solution
    if (reference := _reference(solution)) is None:
        return _stamped(solution, 0)
    units = _UNITS_A_RESIDUE
    if solution.modulus is None or solution.question.free:
        units = _UNITS_A_POINT + engine.spent // _SHARE_OF_THE_ENGINE
    comparison, answer = Comparison(solution, reference, units), solution.answer
    count = comparison.run(_shown(solution))
    if not isinstance(answer, Guarded) and (length := long_length(answer)):
        answer = Guarded(answer, length, comparison.prime, comparison.points.generic())
    return _stamped(replace(solution, answer=answer), count)


def vouched_factors(value: Value) -> Node:
    """The factored shape of a cell of a table, which is no `Formula`."""
    tree = factored(value)
    if isinstance(value, Ratio):
        vouched(lambda: Solution(expanded(value), Written(tree, Expanded(value))))
    return tree


def require_instance(general: Solution, values: Values, particular: Solution) -> None:
    """The particular answer must be the general one at these values.

    A formula that is wanted only for its residue is not worked out at any great cost.
    """
    units = inf if isinstance(particular.answer, Expanded) else _UNITS_A_POINT
    with budget(units), suppress(LimitError, UndefinedError):
        if is_zero(general.answer.at(values) - particular.answer.at({})) is False:
            raise disagreement("a value differs from the formula for every upper limit")


def _reference(solution: Solution) -> Answer | None:
    """What the answer must equal. None if it is the evaluator's own value, or only near it."""
    answer = solution.answer
    if solution.is_truncated or solution.is_approximate:
        return None
    question = inline(solution.question)
    if has_series(question):  # `series_check` has compared each of them.
        return None
    if solution.modulus or any(isinstance(part, Binder) for part in walk(question)):
        return Written(question)
    if not isinstance(answer, Written) and not solution.steps:
        return None
    if solution.special_cases:  # There the general value is not the question's.
        return Written(question)
    if not isinstance(answer, Written):
        return answer
    while isinstance(answer, Written) and answer.equal is not None:
        answer = answer.equal
    return Written(question) if answer is solution.answer else answer


def _shown(solution: Solution) -> list[Answer]:
    answer = solution.answer
    own = answer.written if isinstance(answer, Written) else None
    steps = (Written(step.tree) for step in solution.steps if step.tree is not own)
    return [*([] if own is solution.question else [answer]), *steps]


def _stamped(solution: Solution, count: int) -> Solution:
    return replace(solution, stamp=Stamp(solution.claims, solution.modulus, count))
