"""Proving S(m) = f(m) for a family of power series, by induction on the integer m.

A column of Stirling numbers has no recurrence of its own, and log(1 + x)^m no differential equation
of bounded order. But f(m + 1) solves an equation of first order whose right side is a multiple of
f(m). If S(m + 1) and S(m) are related in the same way, and S(m) = f(m), then S(m + 1) and f(m + 1)
solve one equation, and only their first coefficients are left to compare.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from math import inf

from faulhaber_magics.algebra.generic import formal
from faulhaber_magics.algebra.radicals import reduced
from faulhaber_magics.algebra.ratio import Ratio
from faulhaber_magics.algebra.trees import expanded
from faulhaber_magics.domains.linear import Linear
from faulhaber_magics.domains.obstacles import Unproved
from faulhaber_magics.domains.polynomials import plain
from faulhaber_magics.series.generating.differential_equations import equation_of
from faulhaber_magics.series.generating.ground import Ground, related
from faulhaber_magics.series.generating.power_identities import PowerSeries
from faulhaber_magics.series.generating.streams import Streams, require_equal
from faulhaber_magics.syntax.substitution import substitute
from faulhaber_magics.syntax.tree import Add, Div, Mul, Neg, Node, Product, Sym, map_children, node


def inductions(difference: Node, x: Sym, ground: Ground) -> Iterator[Callable[[], None]]:
    """A route for each integer in the difference of the sides."""
    for name in sorted(ground.integers & difference.free):
        yield partial(_require_by_induction, difference, Sym(name), x, ground)


def _require_by_induction(difference: Node, m: Sym, x: Sym, ground: Ground) -> None:
    """That the difference is 0 as a power series, for all m from its least value on."""
    if (least := ground.region.minimum(Linear.variable(m.name))) in (inf, -inf):
        raise Unproved("the parameter has no least value")
    low, others = node(int(least)), ground.without(m)
    ground.say("Use induction on ", m, ". First take ", related(m, "=", low), ".")
    start = PowerSeries(x, others)
    start.require_equal(start.read(substitute(difference, {m.name: low})), Ratio.of(0))
    series = PowerSeries(x, others.over(m, low))
    known, known_form = _solved(series, difference)
    name, form = _solved(series, _at_next(difference, m, series.ground))
    with formal(x):
        equation = equation_of(form, x, given=known_form)
        factor = Ratio.of(reduced(equation.forcing / known_form))
        ground.say("Then go from ", m, " to ", m + 1, ".")
        series.describe(equation, name, form)
        series.require_same_start(equation, name, expanded(form))
        if not factor.is_polynomial():
            raise Unproved("the right side is no multiple of the last function")
        writer = Streams(x, series.ground, series.streams)
        right = writer.of(factor * Ratio.atom(known))
        require_equal(series.applied(equation, name), right, x, series.ground)


def _solved(series: PowerSeries, difference: Node) -> tuple[Sym, Ratio]:
    if (found := series.solved(series.read(difference))) is None:
        raise Unproved("the equation does not give one series")
    name, scale, form = found
    with formal(series.x):
        series.require_nonzero(scale)
        series.require_nonzero(form.denominator)
    return name, form


def _at_next(tree: Node, m: Sym, ground: Ground) -> Node:
    """A product up to m gives up its last factor, so that it can cancel, unless it is reversed."""
    if isinstance(tree, Product) and tree.high.free == {m.name}:
        is_fixed = m.name not in tree.body.free | tree.low.free and tree.index != m.name
        grows = is_fixed and plain(substitute(tree.high, {m.name: m + 1}) - tree.high) == 1
        if grows and ground.shows(related(tree.high + 1, ">=", tree.low)):
            return tree * substitute(tree.body, {tree.index: tree.high + 1})
    if not isinstance(tree, Neg | Add | Mul | Div):
        return substitute(tree, {m.name: m + 1})
    return map_children(tree, lambda child: _at_next(child, m, ground))
