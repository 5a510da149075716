"""Derivatives in an indeterminate, written out."""

from __future__ import annotations

from dataclasses import replace

from faulhaber_magics.algebra.catalogue import CATALOGUE
from faulhaber_magics.budget import spend
from faulhaber_magics.domains.obstacles import Unproved
from faulhaber_magics.domains.polynomials import whole
from faulhaber_magics.domains.region import Region
from faulhaber_magics.syntax.signature import Kind
from faulhaber_magics.syntax.substitution import substitute
from faulhaber_magics.syntax.tree import (
    ONE,
    ZERO,
    Add,
    Call,
    Div,
    Fold,
    Mul,
    Neg,
    Node,
    Pow,
    Sum,
    Sym,
    add,
    map_children,
)

_HIGHEST_ORDER = 6
"""The product rule multiplies the size of the tree at each order."""
_UNITS_A_NODE = 10


def written_out(tree: Call, region: Region) -> Node:
    """A call of `diff` as a tree that equals it wherever both are defined."""
    function, name = tree.args[0], tree.bound
    if name is None or tree.point is None or name in region.variables:
        raise Unproved("only an indeterminate can vary")
    times = whole(tree.args[2]) if tree.args[2:] else 1
    if times is None or not 0 <= times <= _HIGHEST_ORDER:
        raise Unproved("the order of a derivative is not a small number")
    for _ in range(times):
        function = _derivative(function, name)
    return substitute(function, {name: tree.point})


def _derivative(tree: Node, name: str) -> Node:
    spend(_UNITS_A_NODE)
    if name not in tree.free:
        return ZERO
    if isinstance(tree, Sym):
        return ONE
    if isinstance(tree, Add | Neg):
        return map_children(tree, lambda child: _derivative(child, name))
    if isinstance(tree, Mul):
        return add(
            tree.with_children((*tree.items[:i], _derivative(item, name), *tree.items[i + 1 :]))
            for i, item in enumerate(tree.items)
        )
    if isinstance(tree, Div):
        top, bottom = tree.children
        return (_derivative(top, name) * bottom - top * _derivative(bottom, name)) / bottom**2
    if isinstance(tree, Call) and tree.name == "diff":
        return _derivative(written_out(tree, Region(frozenset())), name)
    first, *others = tree.children
    if isinstance(tree, Call) and (slope := CATALOGUE[tree.name].derivative) is not None:
        *fixed, last = tree.args
        is_moving = CATALOGUE[tree.name].signature.kind(len(fixed)) is Kind.ANY
        if is_moving and all(name not in argument.free for argument in fixed):
            return slope(*tree.args) * _derivative(last, name)
    if all(name not in other.free for other in others):
        if isinstance(tree, Pow):
            return tree.exponent * Pow(first, tree.exponent - 1) * _derivative(first, name)
        if isinstance(tree, Sum | Fold):
            return replace(tree, body=_derivative(first, name))
    raise Unproved("the derivative is not known")
