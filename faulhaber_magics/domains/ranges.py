"""The ranges of sums and products."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from math import gcd
from typing import TypeVar

from faulhaber_magics.domains.linear import Linear
from faulhaber_magics.domains.memo import memo
from faulhaber_magics.domains.obstacles import NeedsCases, Residue, Split, Threshold, Unproved
from faulhaber_magics.domains.polynomials import linear, whole
from faulhaber_magics.domains.region import Region
from faulhaber_magics.syntax.substitution import fresh_name, substitute
from faulhaber_magics.syntax.tree import (
    Binder,
    Node,
    Product,
    Sym,
    add,
    call,
    map_children,
    multiply,
)

_Binder = TypeVar("_Binder", bound=Binder)

MAX_UNROLLED = 300


def reindexed(tree: _Binder, index: str) -> _Binder:
    if index == tree.index:
        return tree
    return replace(tree, index=index, body=term_at(tree, Sym(index)))


def with_fresh_index(tree: _Binder, region: Region) -> _Binder:
    return reindexed(tree, fresh_name(tree.index, region.variables | tree.free))


def with_standard_indices(tree: Node) -> Node:
    """Trees that differ only in the names of their indices become equal."""
    if isinstance(tree, Binder):
        tree = reindexed(tree, fresh_name("k", tree.free))
    return map_children(tree, with_standard_indices)


def term_at(tree: Binder, place: Node) -> Node:
    return substitute(tree.body, {tree.index: place})


@memo
def inside(tree: Binder, region: Region) -> Region:
    """A region that holds every point at which the body is evaluated. The index must be fresh."""
    if tree.index in region.variables or tree.index in tree.free:
        raise Unproved("an index is not fresh")
    index = Linear.variable(tree.index)
    low, high = linear(tree.low, region), linear(tree.high, region)
    bounds = ([] if low is None else [index - low]) + ([] if high is None else [high - index])
    return region.with_variable(tree.index).where(*bounds)


def joined(tree: Binder, parts: Iterable[Node]) -> Node:
    return multiply(parts) if isinstance(tree, Product) else add(parts)


def terms_outside(tree: Binder, low: Node, high: Node) -> list[Node] | None:
    """The terms left over when the range shrinks to low..high, if they are few."""
    before, after = whole(low - tree.low), whole(tree.high - high)
    if before is None or after is None or min(before, after) < 0 or before + after > MAX_UNROLLED:
        return None
    places = [tree.low + i for i in range(before)] + [high + (i + 1) for i in range(after)]
    return [term_at(tree, place) for place in places]


def cut(tree: Binder, split: Split, region: Region) -> Node:
    """The same sum or product in pieces, each of which lies in one case of the split."""
    if isinstance(split, Residue):
        return joined(tree, (_residue_class(tree, split.modulus, i) for i in range(split.modulus)))
    low, high = linear(tree.low, region), linear(tree.high, region)
    if low is None or high is None:
        raise Unproved("a range with limits that are not linear cannot be cut")
    second = _start_of_second_piece(split.form, tree.index)
    for gap in (second - low, high + 1 - second):
        if region.implies(-gap - 1):
            raise Unproved("the cut lies outside the range")
        if not region.implies(gap):
            raise NeedsCases(Threshold(gap))
    pieces = replace(tree, high=(second - 1).tree()), replace(tree, low=second.tree())
    return joined(tree, pieces)


def _start_of_second_piece(form: Linear, index: str) -> Linear:
    if form.coefficient(index) < 0:
        form = -form - 1
    step = form.coefficient(index)
    for name, value in form.terms:
        if value % step:
            raise NeedsCases(Residue(name, step // gcd(step, value)))
    others = {name: -value // step for name, value in form.terms if name != index}
    return Linear.of(others, -(form.constant // step))


def _residue_class(tree: Binder, modulus: int, residue: int) -> Node:
    low, high = ((limit - residue) / modulus for limit in (tree.low, tree.high))
    body = term_at(tree, modulus * Sym(tree.index) + residue)
    return replace(tree, body=body, low=call("ceil", low), high=call("floor", high))
