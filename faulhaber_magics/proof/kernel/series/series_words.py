"""The method of coefficients in words. Nothing here bears on what is proved."""

from __future__ import annotations

from collections.abc import Iterator

from faulhaber_magics.algebra.ratio import Ratio
from faulhaber_magics.algebra.trees import expanded
from faulhaber_magics.domains.linear import Linear
from faulhaber_magics.domains.polynomials import total
from faulhaber_magics.proof.kernel.goal import Goal
from faulhaber_magics.proof.kernel.series.coefficients import (
    Coefficient,
    Composition,
    Convolution,
    Spelt,
    Term,
)
from faulhaber_magics.proof.kernel.series.laurent_field import Field, T, is_power_of_t
from faulhaber_magics.proof.kernel.settle import tidy
from faulhaber_magics.syntax.claims import Chain, Claim
from faulhaber_magics.syntax.substitution import fresh_name
from faulhaber_magics.syntax.tree import (
    ONE,
    Binder,
    Node,
    Pow,
    Sym,
    call,
    map_children,
    multiply,
    node,
    walk,
)

Part = str | Node | Claim


def in_words(parts: list[tuple[Node, Term, Ratio]], field: Field, goal: Goal) -> Iterator[Part]:
    """All up to the equation that results."""
    trees = [goal.expression, *(term.tree() for _, term, _ in parts)]
    indices = {part.index for tree in trees for part in walk(tree) if isinstance(part, Binder)}
    t = Sym(fresh_name("t", indices | goal.expression.free | goal.region.variables | {*"kjil"}))
    factors = dict.fromkeys(factor for _, term, _ in parts for factor in _factors(term))
    yield "Write each factor as a coefficient of a series: "
    for place, factor in enumerate(factors):
        coefficient = call("coeff", _named(factor.series(), t), t, factor.place.tree())
        yield from (", " if place else "", Chain((tidy(factor.tree()), coefficient), ("=",)))
    yield ". "
    sums = [part for part in parts if isinstance(part[1], Convolution | Composition)]
    for each in dict.fromkeys(term for _, term, _ in sums if isinstance(term, Composition)):
        yield from (
            "The ratio of successive weights ",
            each.weight,
            " gives a differential equation",
        )
        yield from (" for the series of the sum, which ", _named(each.series, t), " solves. ")
    if any(map(_is_inverted, (term for _, term, _ in sums))):
        yield "The series move with the index, so sum by Lagrange's inversion formula: "
    elif sums:
        yield "Summing over the index multiplies the series, or puts one into the other: "
    for place, (weight, term, form) in enumerate(sums):
        series, power = _as_series(form, field)
        coefficient = call("coeff", _named(series, t), t, power.tree())
        yield from (", " if place else "", Chain((tidy(weight * term.tree()), coefficient), ("=",)))
    yield ". " if sums else ""
    if len(parts) > 1:
        yield "Add the series, and drop derivatives, which have no term in "
        yield from (1 / t, ". That gives ")
    else:
        yield "Reading off the coefficient gives "


def _is_inverted(term: Term) -> bool:
    if not isinstance(term, Convolution) or not isinstance(term.first, Coefficient):
        return False
    return any(term.index in argument.free for argument in term.first.args)


def _factors(term: Term) -> Iterator[Coefficient]:
    if isinstance(term, Coefficient):
        yield term
    elif isinstance(term, Spelt):
        yield from _factors(term.term)
    elif isinstance(term, Composition):
        yield term.second
    else:
        yield from (*_factors(term.first), *_factors(term.second))


def _named(tree: Node, t: Sym) -> Node:
    return t if tree == T else map_children(tree, lambda child: _named(child, t))


def _as_series(form: Ratio, field: Field) -> tuple[Node, Linear]:
    """A series in factors, with like powers collected, and the power of t to take from it."""
    constant, factors = form.factors()
    order, exponents, above, below = Linear((), 0), list[Ratio](), list[Node](), list[Node]()
    for factor, power in factors:
        tree = expanded(factor)
        if tree == T:
            order += power
        elif is_power_of_t(tree):
            order += Linear.variable(min(tree.children[1].free)) * power
        elif tree in field.exponents:
            exponents.append(field.exponents[tree] * power)
        else:
            (above if power > 0 else below).append(tree ** abs(power))
    exponent = total(exponents)
    for atom, unit in field.units.items():
        if atom in exponent.used() and exponent.degree(atom) == 1:
            rate = exponent.coefficients(atom)[1]
            exponent -= rate * Ratio.atom(atom)
            above.append(Pow(expanded(unit), expanded(rate)))
    above.append(ONE if exponent.is_zero() else call("exp", expanded(exponent)))
    series = multiply([node(abs(constant.p)), *above]) / multiply([node(constant.q), *below])
    return -series if constant < 0 else series, -order - 1
