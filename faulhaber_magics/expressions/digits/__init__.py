"""`--digits`: a number to so many significant digits, each of which an enclosure has proved."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from faulhaber_magics.algebra.answers import Written
from faulhaber_magics.algebra.ratio import Value
from faulhaber_magics.algebra.trees import expanded
from faulhaber_magics.budget import budget
from faulhaber_magics.errors import FaulhaberError, LimitError
from faulhaber_magics.expressions.digits.decimals import decimal_of
from faulhaber_magics.limits import check_limit
from faulhaber_magics.sums.solution import Solution
from faulhaber_magics.syntax.substitution import inline
from faulhaber_magics.syntax.tree import Node, has_series

MOST_DIGITS = 100_000
_UNITS_FOR_THE_EXACT_VALUE = 300_000
"""Past this the exact value is too long to read, and only the digits are shown."""
_UNITS_TO_SETTLE_A_DOUBT = 5_000_000
_MOST_TERMS_SHOWN = 40


def with_digits(question: Node, solve: Callable[[], Solution], digits: int) -> Solution:
    """The exact solution with its digits, or the digits alone if that is out of reach."""
    check_limit(digits, MOST_DIGITS, "--digits is {}")
    if question.free:
        raise FaulhaberError(f"--digits needs a number, but {min(question.free)} has no value")
    tree = inline(question)
    units = _UNITS_TO_SETTLE_A_DOUBT if has_series(tree) else _UNITS_FOR_THE_EXACT_VALUE
    exact = _within(units, solve)
    try:
        decimal = decimal_of(tree if exact is None else inline(exact.answer.tree()), digits)
    except LimitError:
        # Only exact arithmetic can tell a pole, a 0 or a tie from a number that is near one.
        if exact is not None or (exact := _within(_UNITS_TO_SETTLE_A_DOUBT, solve)) is None:
            raise
        decimal = decimal_of(inline(exact.answer.tree()), digits)
    if exact is None or (exact.answer.terms() or (0,))[0] > _MOST_TERMS_SHOWN:
        return Solution(question, Written(decimal), is_approximate=True, decimal=decimal)
    return replace(exact, decimal=decimal)


def cell_to_digits(digits: int, value: Value) -> Node:
    """For a table. A cell with a variable in it stays exact."""
    check_limit(digits, MOST_DIGITS, "--digits is {}")
    tree = expanded(value)
    return tree if tree.free else decimal_of(tree, digits)


def _within(units: int, solve: Callable[[], Solution]) -> Solution | None:
    with budget(units):
        try:
            return solve()
        except LimitError:
            return None
    return None
