"""`--digits`: a number to so many significant digits, each of which an enclosure has proved."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from flint import fmpq

from faulhaber_magics.algebra.answers import Written
from faulhaber_magics.algebra.evaluate import evaluate
from faulhaber_magics.algebra.ratio import Ratio, Value
from faulhaber_magics.algebra.trees import expanded
from faulhaber_magics.budget import budget, is_for_time
from faulhaber_magics.errors import FaulhaberError, LimitError
from faulhaber_magics.expressions.digits.decimals import decimal_of
from faulhaber_magics.limits import check_limit
from faulhaber_magics.sums.solution import Solution
from faulhaber_magics.syntax.substitution import inline
from faulhaber_magics.syntax.tree import Binder, Node, has_series, walk

MOST_DIGITS = 100_000
_UNITS_FOR_THE_EXACT_VALUE = 300_000
"""Past this the exact value is too long to read, and only the digits are shown."""
_UNITS_TO_SETTLE_A_DOUBT = 5_000_000
_MOST_TERMS_SHOWN = 40
_FIRST_TERMS = 128


def with_digits(question: Node, solve: Callable[[], Solution], digits: int) -> Solution:
    """The exact solution with its digits, or the digits alone if that is out of reach."""
    check_limit(digits, MOST_DIGITS, "--digits is {}")
    if question.free:
        raise FaulhaberError(f"--digits needs a number, but {min(question.free)} has no value")
    tree = inline(question)
    units = _UNITS_TO_SETTLE_A_DOUBT if has_series(tree) else _UNITS_FOR_THE_EXACT_VALUE
    exact = _within(units, solve)
    try:
        decimal = decimal_of(tree if exact is None else inline(exact.answer.tree()), digits, tree)
    except LimitError as error:
        if exact is not None or (is_for_time(error) and _has_unlike_terms(tree)):
            raise
        # Only exact arithmetic can tell a pole, a 0 or a tie from a number that is near one.
        # It may also join many dear terms into a few.
        if (exact := _within(_UNITS_TO_SETTLE_A_DOUBT, solve)) is None:
            raise
        decimal = decimal_of(inline(exact.answer.tree()), digits, tree)
    if exact is None or (exact.answer.terms() or (0,))[0] > _MOST_TERMS_SHOWN:
        return Solution(question, Written(decimal), is_approximate=True, decimal=decimal)
    return replace(exact, decimal=decimal)


def cell_to_digits(digits: int, value: Value) -> Node:
    """For a table. A cell with a variable in it stays exact."""
    check_limit(digits, MOST_DIGITS, "--digits is {}")
    tree = expanded(value)
    return tree if tree.free else decimal_of(tree, digits)


def _has_unlike_terms(tree: Node) -> bool:
    """Whether the first terms of a long range nearly all bring a new constant into its value."""
    for part in walk(tree):
        if isinstance(part, Binder) and not part.free:
            with budget(_UNITS_FOR_THE_EXACT_VALUE), suppress(FaulhaberError):
                count = evaluate(part.high - part.low)
                if isinstance(count, fmpq) and count > _FIRST_TERMS:
                    head = evaluate(replace(part, high=part.low + _FIRST_TERMS))
                    if len(Ratio.of(head).used()) > _FIRST_TERMS * 3 // 4:
                        return True
    return False


def _within(units: int, solve: Callable[[], Solution]) -> Solution | None:
    with budget(units):
        try:
            return solve()
        except LimitError:
            return None
    return None
