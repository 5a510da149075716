"""The limits of `\\sum_k`, where binomial coefficients make all other terms vanish."""

from __future__ import annotations

from collections.abc import Iterator

from faulhaber_magics.reading.index_algebra import tidy, whole_number
from faulhaber_magics.syntax.substitution import substitute
from faulhaber_magics.syntax.tree import (
    ONE,
    ZERO,
    Add,
    Call,
    Div,
    Mul,
    Neg,
    Node,
    Num,
    Pow,
    Sym,
    call,
    node,
)


def limits_of(body: Node, index: str, low: Node | None) -> tuple[Node, Node] | None:
    """A lower index is at least 0, and at most a top that counts something."""
    rows = [each.args for each in factors_of(body) if each.name == "binomial"]
    # A bound from a lower index holds for every top, so those come first.
    nonnegative = [bottom for _, bottom in rows] + [
        top - bottom for top, bottom in rows if _counts(top) and index not in top.free
    ]
    low, high = ends_from(nonnegative, index, low)
    return None if low is None or high is None else (low, high)


def ends_from(
    nonnegative: list[Node], index: str, low: Node | None = None
) -> tuple[Node | None, Node | None]:
    """The first bound from below, and the first from above, that these put on an index."""
    high = None
    for bound in nonnegative:
        start = substitute(bound, {index: ZERO})
        slope = whole_number(substitute(bound, {index: ONE}) - start)
        if not slope or whole_number(bound - start - slope * Sym(index)) != 0:
            continue
        if slope > 0 and low is None:
            low = _rounded("ceil", tidy(-start), slope)
        elif slope < 0 and high is None:
            high = _rounded("floor", tidy(start), -slope)
    return low, high


def _rounded(name: str, top: Node, bottom: int) -> Node:
    if (number := whole_number(top)) is not None:
        return node(number // bottom if name == "floor" else -(-number // bottom))
    return top if bottom == 1 else call(name, top / bottom)


def factors_of(tree: Node) -> Iterator[Call]:
    """The calls that make a term 0 when they are."""
    if isinstance(tree, Call):
        yield tree
    elif isinstance(tree, Mul | Neg):
        for factor in tree.children:
            yield from factors_of(factor)
    elif isinstance(tree, Div):
        yield from factors_of(tree.top)
    elif isinstance(tree, Pow) and isinstance(tree.exponent, Num) and tree.exponent.value > 0:
        yield from factors_of(tree.base)


def _counts(tree: Node) -> bool:
    """Whether it is a natural number when its variables are."""
    if isinstance(tree, Num):
        return tree.value.q == 1 and tree.value >= 0
    return isinstance(tree, Sym) or (isinstance(tree, Add | Mul) and all(map(_counts, tree.items)))
