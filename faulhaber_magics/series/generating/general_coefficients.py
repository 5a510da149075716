"""Proving a claim about `[x^n] f`, where n is symbolic.

If f is a product of series whose coefficients are known, its coefficient is written out. An
equation `[x^n] f = a(n)` for n >= m also follows if f is its own first terms plus the sum of
a(n) x^n, which `power_identities` can prove from a differential equation.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from math import inf

from faulhaber_magics.algebra.generic import formal
from faulhaber_magics.algebra.trees import expanded
from faulhaber_magics.domains.linear import Linear
from faulhaber_magics.domains.obstacles import Unproved
from faulhaber_magics.proof.kernel.settle import tidy
from faulhaber_magics.series.generating.differential_equations import rationalised
from faulhaber_magics.series.generating.ground import Ground, related
from faulhaber_magics.series.generating.leading_terms import expand
from faulhaber_magics.series.generating.parameter_induction import inductions
from faulhaber_magics.series.generating.power_identities import PowerSeries
from faulhaber_magics.series.generating.streams import Streams, coefficient_of
from faulhaber_magics.syntax.claims import Chain, Claim, map_expressions
from faulhaber_magics.syntax.substitution import substitute
from faulhaber_magics.syntax.tree import (
    ONE,
    Add,
    Call,
    Div,
    Mul,
    Neg,
    Node,
    Product,
    Series,
    Sum,
    Sym,
    add,
    map_children,
    multiply,
    node,
    walk,
)


def has_coefficient(tree: Node) -> bool:
    return any(isinstance(part, Call) and part.name == "coeff" for part in walk(tree))


def require_coefficients(claim: Claim, ground: Ground) -> None:
    """For an inlined claim."""
    for part in claim.links() if isinstance(claim, Chain) else [claim]:
        ground.first_of(_routes(part, ground))


def _routes(claim: Claim, ground: Ground) -> Iterator[Callable[[], None]]:
    if isinstance(claim, Chain) and claim.operators == ("=",) and claim.modulus is None:
        for side, other in (claim.sides, claim.sides[::-1]):
            if has_coefficient(side) and not has_coefficient(other):
                yield partial(_by_generating_function, side, other, ground)
    yield partial(_by_writing_out, claim, ground)


def _opened(tree: Call, ground: Ground) -> tuple[Node, Sym]:
    """The function, in a variable that nothing outside it uses."""
    if tree.bound is None:
        raise Unproved("a coefficient has no variable")
    is_taken = tree.bound in ground.integers | ground.reals | tree.args[2].free
    x = ground.fresh(tree.bound) if is_taken else Sym(tree.bound)
    return substitute(tree.args[0], {tree.bound: x}), x


def _by_writing_out(claim: Claim, ground: Ground) -> None:
    finite = map_expressions(claim, partial(_written_out, ground=ground))
    shown = map_expressions(finite, tidy)
    ground.require(finite, "Multiplying out the known series leaves ", shown, ".")


def _written_out(tree: Node, ground: Ground) -> Node:
    if not has_coefficient(tree):
        return tree
    if isinstance(tree, Sum | Product):
        ground.require(related(tree.high + 1, ">=", tree.low))
        index = ground.fresh(tree.index)
        inner = ground.over(index, tree.low, tree.high)
        body = _written_out(substitute(tree.body, {tree.index: index}), inner)
        return type(tree)(body, index.name, tree.low, tree.high)
    if not isinstance(tree, Call) or tree.name != "coeff":
        if hasattr(tree, "index") or (isinstance(tree, Call) and tree.bound):
            raise Unproved("a coefficient stands under a bound variable")
        return map_children(tree, partial(_written_out, ground=ground))
    function, x = _opened(tree, ground)
    series = PowerSeries(x, ground.without(x))
    with formal(x):
        value = rationalised(series.read(_written_out(function, ground)), x)
        series.require_nonzero(value.denominator)
        streams = Streams(x, series.ground, series.streams).of(value)
    return coefficient_of(streams, ground.linear(tree.args[2]), ground)


def _isolated(side: Node, other: Node) -> tuple[Call, Node]:
    """The coefficient, and what it must be. That has no value where a factor of the side is 0."""
    match side:
        case Call("coeff"):
            return side, other
        case Neg():
            return _isolated(side.operand, -other)
        case Div() if not has_coefficient(side.bottom):
            return _isolated(side.top, other / Div(ONE, side.bottom))
        case Mul() if len(inner := list(filter(has_coefficient, side.items))) == 1:
            return _isolated(inner[0], other / multiply(i for i in side.items if i != inner[0]))
    raise Unproved("the side is no multiple of a coefficient")


def _by_generating_function(side: Node, other: Node, ground: Ground) -> None:
    tree, formula = _isolated(side, other)
    function, x = _opened(tree, ground)
    place = ground.linear(tree.args[2])
    names = [name for name, slope in place.terms if slope > 0 and name not in function.free]
    if not names or x.name in formula.free:
        raise Unproved("the function moves with the index")
    n = Sym(names[0])
    if (least := -ground.region.maximum(-Linear.variable(n.name))) in (inf, -inf):
        raise Unproved("the index has no least value")
    low = node(int(least))
    start = ground.linear(substitute(place.tree(), {n.name: low}))
    if start.terms:
        raise Unproved("the first exponent is no number")
    series = PowerSeries(x, ground.without(n).without(x))
    with formal(x):
        closed = series.read(function)
        head = _terms_before(start.constant, function, x)
        whole = head + Series(Sum, formula * x ** place.tree(), n.name, low)
        ground.say("It is enough that ", related(whole, "=", function), ", as power series.")
        difference, within = Add((whole, Neg(function))), series.ground
        series.require_equal(series.read(whole), closed, inductions(difference, x, within))


def _terms_before(end: int, function: Node, x: Sym) -> Node:
    """Any terms below x^end would do, since the equation that holds them is proved."""
    if (found := expand(function, x, end - 1)) is None:
        return add([])
    terms = enumerate(found.terms, found.start)
    return add(expanded(term) * x**place for place, term in terms if term != 0 and place < end)
