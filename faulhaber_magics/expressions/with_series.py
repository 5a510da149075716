"""The answer to a question that holds infinite sums or products."""

from __future__ import annotations

from collections.abc import Callable

from faulhaber_magics.algebra.answers import Written
from faulhaber_magics.algebra.ratio import Ratio
from faulhaber_magics.expressions.digits.decimals import certain_digits
from faulhaber_magics.series.closed.showing_values import shown
from faulhaber_magics.series.convergence import convergence, divergence_note
from faulhaber_magics.series.enclosing import enclose
from faulhaber_magics.series.outcomes import Closed
from faulhaber_magics.sums.series_sums import closed_series
from faulhaber_magics.sums.solution import Note, Solution, SpecialCase
from faulhaber_magics.syntax.substitution import inline
from faulhaber_magics.syntax.tree import ZERO, Node, Product, Series

_DIGITS = 15
_BITS = 64


def solve_with_series(question: Node, solve_finite: Callable[[Node], Solution]) -> Solution:
    """Each closed form has passed the door already."""
    tree = inline(question)
    if (closed := closed_series(tree)) is None:
        return _left_open(question, tree)
    if isinstance(tree, Series):
        cases = tuple(SpecialCase(*each) for each in closed.special_cases)
        answer = Written(closed.value)
        notes = _on_zero(tree, closed)
        return Solution(question, answer, closed.conditions, special_cases=cases, notes=notes)
    rest = solve_finite(closed.value)
    value = rest.answer.at({})
    conditions = tuple(dict.fromkeys((*closed.conditions, *rest.conditions)))
    implied = {proviso for part in closed.parts for proviso in solve_finite(part).provisos}
    provisos = tuple(each for each in rest.provisos if each not in implied)
    return Solution(question, Written(shown(Ratio.of(value))), conditions, provisos)


def _on_zero(series: Series, closed: Closed) -> tuple[Note, ...]:
    if series.kind is not Product or closed.value != ZERO:
        return ()
    return (("The partial products tend to 0; with no factor of 0, books call that divergence.",),)


def _left_open(question: Node, tree: Node) -> Solution:
    if not tree.free and (ball := enclose(tree, {}, _BITS)) is not None:
        if (digits := certain_digits(ball, _DIGITS)) is not None:
            note = "No closed form was found. A bound on the tail proves the digits."
            return Solution(question, Written(question), notes=((note,),), decimal=digits)
        return _open(question, ("No closed form was found, but it converges.",))
    if not isinstance(tree, Series):
        return _open(question, ("No closed form was found.",))
    if (known := convergence(tree)) is not None:
        where = [part for claim in known.conditions for part in (" and ", claim)][1:]
        words = "No closed form was found. It converges"
        return _open(question, (words, " where ", *where, ".") if where else (f"{words}.",))
    unknown = "No closed form was found, and it is not known whether it converges."
    return _open(question, (divergence_note(tree) or unknown,))


def _open(question: Node, note: Note) -> Solution:
    return Solution(question, Written(question), notes=(note,))
