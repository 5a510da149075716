"""Whether a finite tree is a Laurent series at 0, for all values of its parameters.

It is read as written, before anything cancels. On the way, the trees at whose zeros it may stop
being analytic are collected, for `discs`.
"""

from __future__ import annotations

from dataclasses import dataclass

from flint import fmpq

from faulhaber_magics.algebra.atoms import as_power
from faulhaber_magics.algebra.evaluate import evaluate
from faulhaber_magics.algebra.ratio import Ratio, Value
from faulhaber_magics.algebra.signs import is_zero
from faulhaber_magics.algebra.trees import expanded
from faulhaber_magics.domains.linear import Linear
from faulhaber_magics.domains.obstacles import Unproved
from faulhaber_magics.domains.polynomials import linear
from faulhaber_magics.series.generating.ground import Ground, related
from faulhaber_magics.series.generating.leading_terms import ENTIRE, expand, leading_term
from faulhaber_magics.syntax.substitution import substitute
from faulhaber_magics.syntax.tree import (
    Add,
    Call,
    Div,
    Mul,
    Neg,
    Node,
    Pow,
    Product,
    Series,
    Sum,
    Sym,
    call,
    walk,
)

_DIVISORS = {"tan": "cos", "cot": "sin", "tanh": "cosh"}


@dataclass(frozen=True)
class Hazard:
    tree: Node
    is_branch: bool = False
    """A zero is a branch point, and the function's value is that of the principal branch."""


def require_germ(tree: Node, x: Sym, ground: Ground) -> list[Hazard]:
    """The caller answers for the infinite series in the tree."""
    if isinstance(tree, Series) or tree == x:
        return []
    if x.name not in tree.free:
        powers = (part for part in walk(tree) if isinstance(part, Pow))
        if any(power.exponent.free & ground.reals for power in powers):
            raise Unproved("the evaluator takes a variable in an exponent to be an integer")
        ground.require_value(tree)
        return []
    if isinstance(tree, Sum | Product):
        body, within = _opened(tree, ground)
        return require_germ(body, x, within)
    inner = [hazard for child in tree.children for hazard in require_germ(child, x, ground)]
    return inner + _own_hazards(tree, x, ground)


def _opened(tree: Sum | Product, ground: Ground) -> tuple[Node, Ground]:
    """The body, in a fresh index that runs over a range of integers which is not reversed."""
    index = ground.fresh(tree.index)
    if not ground.is_nonnegative(ground.linear(tree.high) + 1 - ground.linear(tree.low)):
        raise Unproved("a range may be reversed")
    return substitute(tree.body, {tree.index: index}), ground.over(index, tree.low, tree.high)


def _own_hazards(tree: Node, x: Sym, ground: Ground) -> list[Hazard]:
    match tree:
        case Neg() | Add() | Mul():
            return []
        case Div():
            return _divisor(tree.bottom, x, ground)
        case Pow() if x.name not in tree.exponent.free:
            if (form := linear(tree.exponent, ground.region)) is None:
                return _branch(tree.base, x, ground)
            return [] if ground.is_nonnegative(form) else _divisor(tree.base, x, ground)
        case Call("sqrt" | "log", (base,)):
            return _branch(base, x, ground)
        case Call(name, (*orders, argument)) if not any(x.name in each.free for each in orders):
            for order in orders:
                ground.linear(order)
            start = _value_at_zero(argument, x)
            if name in ENTIRE:
                return []
            if name in _DIVISORS:
                return _divisor(call(_DIVISORS[name], argument), x, ground)
            if name == "atan" and is_zero(start):
                return [Hazard(1 + argument**2, True)]
            if name == "asin" and is_zero(start):
                return [Hazard(1 - argument**2, True)]
            # On other sheets, polylog is singular at 0 too.
            if name == "polylog" and is_zero(start):
                return [Hazard(1 - argument, True), Hazard(argument)]
    raise Unproved("a function is not known to be analytic")


def _divisor(tree: Node, x: Sym, ground: Ground) -> list[Hazard]:
    require_nonzero_series(tree, x, ground)
    return [Hazard(tree)]


def _branch(base: Node, x: Sym, ground: Ground) -> list[Hazard]:
    ground.require(related(expanded(_value_at_zero(base, x)), ">", 0))
    return [Hazard(base, is_branch=True)]


def _value_at_zero(tree: Node, x: Sym) -> Value:
    found = expand(tree, x, 0)
    if found is None or not all(map(is_zero, found.terms[: -found.start])):
        raise Unproved("an argument has a pole at 0")
    return found.at(0)


def require_nonzero_series(tree: Node, x: Sym, ground: Ground) -> None:
    """For a tree that is known to be a Laurent series."""
    if x.name not in tree.free:
        ground.require_nonzero(evaluate(tree))
    elif isinstance(tree, Neg | Mul | Div):
        for child in tree.children:
            require_nonzero_series(child, x, ground)
    elif isinstance(tree, Product):
        body, within = _opened(tree, ground)
        require_nonzero_series(body, x, within)
    elif (power := as_power(tree)) is not None:
        if power.base is not None:
            require_nonzero_series(power.base, x, ground)
    else:
        ground.require_nonzero(leading_term(tree, x)[1])


def order_of(tree: Node, x: Sym, ground: Ground) -> Linear:
    """The exponent of its leading term, for a product of powers that is not 0."""
    if x.name not in tree.free:
        return Linear((), 0)
    match tree:
        case Neg() | Mul():
            return sum((order_of(child, x, ground) for child in tree.children), Linear((), 0))
        case Div():
            return order_of(tree.top, x, ground) - order_of(tree.bottom, x, ground)
        case Pow() if not (inner := order_of(tree.base, x, ground)).terms:
            return ground.linear(tree.exponent) * inner.constant
    order, coefficient = leading_term(tree, x)
    ground.require_nonzero(coefficient)
    return Linear((), order)


def factors_of(value: Value) -> list[tuple[Ratio, int]]:
    """Its irreducible factors and its constant, with multiplicities."""
    constant, found = Ratio.of(value).factors()
    return [(Ratio.of(fmpq(constant)), 1), *found]
