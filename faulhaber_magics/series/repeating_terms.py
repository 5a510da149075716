"""Terms that follow a repeating pattern, taken in blocks of one period.

A series converges exactly if its blocks do and its terms tend to 0. Nothing is reordered.
"""

from __future__ import annotations

from math import lcm

from flint import fmpq

from faulhaber_magics.algebra.columns import univariate
from faulhaber_magics.series.exactly import is_polynomial_in, tree_of, value, whole
from faulhaber_magics.series.outcomes import require
from faulhaber_magics.syntax.substitution import substitute
from faulhaber_magics.syntax.tree import Call, Node, Pow, Sym, call, map_children, node

_LONGEST_PERIOD = 60
_ROUNDINGS = ("floor", "ceil", "round")


def members_of(term: Node, k: Sym) -> list[Node]:
    """The terms at p k, p k + 1, ..., p k + p - 1, in which nothing repeats any more."""
    members = [term]
    while (period := lcm(*(_period(each, k) for each in members))) > 1:
        require(period * len(members) <= _LONGEST_PERIOD)
        members = [
            _settled(substitute(member, {k.name: period * k + rest}), k)
            for rest in range(period)
            for member in members
        ]
    return [_settled(member, k) for member in members]


def _period(tree: Node, k: Sym) -> int:
    if k.name not in tree.free:
        return 1
    turns = _turns(tree, k)
    plain = None if turns is None else univariate(value(turns), k)
    own = 1 if plain is None else lcm(*(int(c.q) for c in plain.coeffs()[1:]))
    return lcm(own, *(_period(child, k) for child in tree.children))


def _turns(tree: Node, k: Sym) -> Node | None:
    """A polynomial in k whose fractional part settles the tree, or what rounding takes off."""
    turns: Node | None = None
    if isinstance(tree, Pow) and not tree.base.free and is_polynomial_in(tree.exponent, k):
        is_curved = value(tree.exponent).degree(k) > 1
        turns = tree.exponent / 2 if is_curved and value(tree.base) == -1 else None
    elif isinstance(tree, Call):
        match tree.name, tree.args:
            case "is_congruent", (left, right, modulus):
                turns = (left - right) / modulus
            case ("mod", (top, bottom)) | ("is_divisor", (bottom, top)):
                turns = top / bottom
            case "sin" | "cos", (angle,):
                turns = angle / (2 * call("pi"))
            case name, (argument,) if name in _ROUNDINGS:
                turns = argument
        if tree.name in ("is_congruent", "mod", "is_divisor"):
            modulus = tree.args[0 if tree.name == "is_divisor" else -1]
            turns = turns if not modulus.free and whole(value(modulus)) else None
    return turns if turns is not None and is_polynomial_in(turns, k) else None


def _settled(tree: Node, k: Sym) -> Node:
    if k.name not in tree.free:
        return tree
    tree = map_children(tree, lambda child: _settled(child, k))
    turns = _turns(tree, k)
    plain = None if turns is None else univariate(value(turns), k)
    if plain is None or any(c.q != 1 for c in plain.coeffs()[1:]):
        return tree
    first = tree_of(value(substitute(tree, {k.name: node(0)})))
    if isinstance(tree, Call) and tree.name in _ROUNDINGS:
        # A half is rounded by its sign, which may change.
        require(tree.name != "round" or (plain[0] - fmpq(1, 2)).q != 1)
        return tree_of(value(tree.args[0]) - plain[0] + value(first))
    return first
