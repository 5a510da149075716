"""Sums whose summand has an antidifference, with harmonic numbers allowed in it."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations_with_replacement

from faulhaber_magics.algebra.ratio import Ratio, common_denominator
from faulhaber_magics.domains import ranges
from faulhaber_magics.domains.linear import Linear
from faulhaber_magics.domains.polynomials import as_linear, linear, primitive, whole
from faulhaber_magics.domains.region import Region
from faulhaber_magics.proof.kernel.normal_form import normal_form
from faulhaber_magics.proof.kernel.settle import tidy
from faulhaber_magics.proof.telescoping.parametric_gosper import is_hypergeometric, telescope
from faulhaber_magics.proof.telescoping.realise import realise
from faulhaber_magics.proof.telescoping.terms import interior, special_atoms, terms_of
from faulhaber_magics.syntax.substitution import substitute
from faulhaber_magics.syntax.tree import Call, Node, Sum, Sym, add, call, multiply

_TRIMS = sorted(((before, after) for before in range(4) for after in range(3)), key=sum)
_MOST_PRODUCTS = 24


def telescoped(total: Sum, summand: Node, region: Region) -> Iterator[Node]:
    """Guesses at the sum, whose body equals `summand` except perhaps at a few end terms."""
    index, terms = Sym(total.index), interior(ranges.inside(total, region))
    if (found := _antidifference(summand, index, terms)) is None:
        return
    value, products = found
    for before, after in _TRIMS:
        low, end = tidy(total.low + before), tidy(total.high + 1 - after)
        through_end = ranges.inside(replace(total, low=low, high=end), interior(region))
        function = realise(value, through_end) + products
        last, first = (substitute(function, {index.name: place}) for place in (end, low))
        yield add([last, -first, *(ranges.terms_outside(total, low, end - 1) or ())])


def has_no_hypergeometric_antidifference(summand: Node, index: Sym, region: Region) -> bool:
    """Gosper's algorithm decides this for a single hypergeometric term."""
    value = normal_form(summand, region)
    moving = [atom for atom in special_atoms(value) if index.name in atom.free]
    is_one_term = (
        len(value.numerator.collect(moving)) == len(value.denominator.collect(moving)) == 1
    )
    if not (is_one_term and all(is_hypergeometric(atom, index, region) for atom in moving)):
        return False
    return len(terms_of(value)) == 1 and telescope([summand], index, region) is None


def _antidifference(summand: Node, index: Sym, region: Region) -> tuple[Ratio, Node] | None:
    """A part found by telescoping, and a combination of products of harmonic numbers."""
    products: list[Node] = []
    relation = telescope([summand], index, region)
    if relation is None:
        products = _harmonic_products(normal_form(summand, region), index, region)
    while products:
        steps = [substitute(product, {index.name: index + 1}) - product for product in products]
        relation = telescope([*steps, summand], index, region)
        if relation is None or not relation.weights[-1].is_zero():
            break
        del products[max(i for i, weight in enumerate(relation.weights) if not weight.is_zero())]
        relation = None
    if relation is None:
        return None
    pairs = zip(relation.weights, products, strict=False)
    return relation.antidifference, add(realise(-w, region) * p for w, p in pairs if w != 0)


def _harmonic_products(summand: Ratio, index: Sym, region: Region) -> list[Node]:
    """The products that weigh no more than a term can: H(k)/k^2 and H(k, 3) both weigh 3."""
    terms = terms_of(summand)
    slopes: dict[Linear, None] = {}
    pole = 0
    for factor, power in common_denominator(terms.values()).factors()[1]:
        form = as_linear(primitive(factor), region)
        if form is not None and index.name in form.names:
            slopes[form.slope if region.implies(form) else -form.slope] = None
            pole = max(pole, power)
    heaviest = 0
    for monomial in terms:
        harmonics = [(a, p) for a, p in monomial if isinstance(a, Call) and a.name == "harmonic"]
        heaviest = max(heaviest, sum(_order(atom) * power for atom, power in harmonics))
        for atom, _ in harmonics:
            if (form := linear(atom.args[0], region)) is not None and index.name in form.names:
                slopes[form.slope] = None
    slopes.update({slope.tightened(): None for slope in slopes if slope.content == 2})
    most = heaviest + pole
    numbers = [
        call("harmonic", slope.tree(), order)
        for slope in slopes
        if region.implies(slope)
        for order in range(1, most + 1)
    ]
    products = (
        multiply(chosen)
        for count in range(1, min(heaviest + 1, 3) + 1)
        for chosen in combinations_with_replacement(numbers, count)
        if sum(map(_order, chosen)) <= most
    )
    return list(products)[:_MOST_PRODUCTS]


def _order(harmonic: Call) -> int:
    return whole(harmonic.args[1]) or 1 if harmonic.args[1:] else 1
