"""The ways to write a product whose partial products have been guessed, the best first."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from faulhaber_magics.algebra.evaluate import evaluate
from faulhaber_magics.algebra.trees import expanded, factored
from faulhaber_magics.budget import budget
from faulhaber_magics.domains import ranges
from faulhaber_magics.domains.linear import Linear
from faulhaber_magics.domains.obstacles import Unproved
from faulhaber_magics.domains.polynomials import linear, plain
from faulhaber_magics.domains.region import Region
from faulhaber_magics.errors import UndefinedError
from faulhaber_magics.proof.guessing.partial_products import (
    Summer,
    partial_product,
    with_factorials,
)
from faulhaber_magics.proof.guessing.presentation import presented
from faulhaber_magics.proof.kernel.normal_form import normal_form
from faulhaber_magics.proof.kernel.settle import tidy
from faulhaber_magics.proof.telescoping.realise import realise
from faulhaber_magics.proof.telescoping.sum_blocks import factors_of, fraction_of, has_sum
from faulhaber_magics.proof.telescoping.terms import interior
from faulhaber_magics.syntax.substitution import fresh_name, substitute
from faulhaber_magics.syntax.tree import (
    ONE,
    ZERO,
    Call,
    Div,
    Node,
    Pow,
    Product,
    Sum,
    Sym,
    map_children,
    walk,
)

_UNITS_TO_SIMPLIFY = 500_000
_HIGHEST_DEGREE = 40
"""Past this, as for ff(365, n), the normal form has written a long shift out."""


def partial_products(product: Product, region: Region, summed: Summer) -> Iterator[Node]:
    """The product of the factors before the index: in factorials, then in rising factorials."""
    if has_sum(product.body) or (found := partial_product(product, region, summed)) is None:
        return
    powers, rest = found
    factors = ranges.inside(product, region)
    short = None
    with budget(_UNITS_TO_SIMPLIFY), suppress(Unproved, UndefinedError):
        value = normal_form(rest, interior(factors))
        if (joined := with_factorials(value, interior(factors))) != value:
            short = realise(joined, factors)
    if short is not None:
        yield powers * short
    yield powers * rest


def closed_products(product: Product, region: Region, summed: Summer) -> Iterator[Node]:
    """As a textbook writes it, then in rising factorials, which hold at a zero factor too."""
    product = ranges.with_fresh_index(product, region)
    if any(isinstance(part, Product | Sum) for part in walk(product.body)):
        body = summed(product.body, ranges.inside(product, region)) or product.body
        product = product.with_children((body, product.low, product.high))
    if linear(product.high, region) is None and (low := linear(product.low, region)) is not None:
        # A limit such as 2^n may as well be any integer.
        name = fresh_name("n", region.variables | product.free | {product.index})
        wider = region.with_variable(name).where(Linear.variable(name) - low + 1)
        for form in closed_products(replace(product, high=Sym(name)), wider, summed):
            yield substitute(form, {name: product.high})
        return

    def over_the_whole_range(exponents: Node, _: Region) -> Node | None:
        """A definite sum may have a closed form although its partial sums have none."""
        total = exponents.with_children((*exponents.children[:2], product.high))
        return summed(total, region)

    if (found := partial_product(product, region, over_the_whole_range)) is None:
        return
    powers, rest = (_neat(substitute(part, {product.index: product.high + 1})) for part in found)
    short = None
    with budget(_UNITS_TO_SIMPLIFY), suppress(Unproved, UndefinedError):
        short = _cancelled(rest, region)
    for form in filter(None, (short, rest)):
        yield ZERO if form == ZERO else fraction_of([*factors_of(powers), *factors_of(form)])


def _cancelled(tree: Node, region: Region) -> Node:
    factors, inner = list(factors_of(tree)), interior(region)
    kept = [factor for factor in factors if not _is_hypergeometric(factor)]
    value = normal_form(fraction_of([f for f in factors if f not in kept]), inner)
    if value.is_zero():
        return ZERO
    if value.num.total_degree() + value.den.total_degree() > _HIGHEST_DEGREE:
        return tree
    short = presented(expanded(with_factorials(value, inner)), region)
    return short * factored(evaluate(fraction_of(kept)))


def _is_hypergeometric(factor: Node) -> bool:
    """The normal form would take F(n + 2) apart, and 1 - q^(n + 1) is best left whole."""
    if isinstance(factor, Div) and factor.top == ONE:
        return _is_hypergeometric(factor.bottom)
    if isinstance(factor, Pow):
        if factor.exponent.free:
            return plain(factor.base) is not None
        return _is_hypergeometric(factor.base)
    is_factorial = isinstance(factor, Call) and factor.name in ("rf", "ff", "factorial")
    return is_factorial or plain(factor) is not None


def _neat(tree: Node) -> Node:
    """With its exponents factored: x^(n(n + 1)/2)."""

    def exponent(part: Node) -> Node:
        value = evaluate(part)
        return tidy(expanded(value) if plain(part) is None else factored(value))

    if isinstance(tree, Pow):
        return _neat(tree.base) ** exponent(tree.exponent)
    if isinstance(tree, Call) and tree.name == "exp":
        return tree.with_children((exponent(tree.args[0]),))
    return tidy(map_children(tree, _neat))
