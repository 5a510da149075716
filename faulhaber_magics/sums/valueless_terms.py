"""Terms that never have a value, as k/0 has none, in ranges that may be empty.

Their faults hold no variable, so they are no requirement, and the evaluator meets them only when
a range is added up. 0 sum(k/0, k=1..n) would be 0 without a word.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress

from flint import fmpq

from faulhaber_magics.algebra.evaluate import evaluate
from faulhaber_magics.budget import budget
from faulhaber_magics.domains.bounds import at_least_zero
from faulhaber_magics.errors import LimitError, UndefinedError
from faulhaber_magics.syntax.claims import Chain, Statement
from faulhaber_magics.syntax.tree import Binder, Div, Node, Sym

_UNITS_A_CONSTANT = 5_000


def empty_ranges(question: Node, answer: Callable[[], Node]) -> Iterator[Statement]:
    """That the range around each such term is empty, unless the answer shows it in as many."""
    for part, around in _valueless(question, ()):
        shown = _valueless(answer(), ())
        if not any(each == part and len(ranges) >= len(around) for each, ranges in shown):
            yield from _emptiness(around)


def _valueless(tree: Node, around: tuple[Binder, ...]) -> Iterator[tuple[Node, tuple[Binder, ...]]]:
    if not tree.children:
        return
    if around and not tree.free:
        if _is_undefined(tree):
            yield tree, around
        return
    if around and isinstance(tree, Div) and not tree.bottom.free and _is_undefined(1 / tree.bottom):
        yield tree, around
    inside = (*around, tree) if isinstance(tree, Binder) else around
    for place, child in enumerate(tree.children):
        yield from _valueless(child, around if place else inside)


def _is_undefined(constant: Node) -> bool:
    try:
        with budget(_UNITS_A_CONSTANT), suppress(LimitError):
            evaluate(constant)
    except UndefinedError:
        return True
    return False


def _emptiness(around: tuple[Binder, ...]) -> Iterator[Statement]:
    """Of the innermost range whose length is not known."""
    for place, total in reversed([*enumerate(around)]):
        gap = evaluate(total.low - total.high - 1)
        if claims := at_least_zero(gap):
            names, limits = (total.low - total.high).free, []
            for each in reversed(around[:place]):
                if each.index in names:
                    limits.append(Chain((each.low, Sym(each.index), each.high), ("<=", "<=")))
                    names |= each.low.free | each.high.free
            yield Statement(claims[0], tuple(reversed(limits)))
        if not isinstance(gap, fmpq) or gap >= 0:
            return
