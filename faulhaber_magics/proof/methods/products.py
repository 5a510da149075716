"""Products: by their partial products, or by induction with a ratio that is not rational."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from faulhaber_magics.domains.linear import Linear
from faulhaber_magics.domains.obstacles import Unproved
from faulhaber_magics.domains.polynomials import plain, whole
from faulhaber_magics.domains.region import Region
from faulhaber_magics.proof.guessing.guess import guess
from faulhaber_magics.proof.guessing.product_forms import partial_products
from faulhaber_magics.proof.kernel.goal import Goal
from faulhaber_magics.proof.kernel.normal_form import normal_form
from faulhaber_magics.proof.kernel.rules.induction import Induction, shifted
from faulhaber_magics.proof.kernel.rules.single_products import AddExponents, PartialProducts
from faulhaber_magics.proof.kernel.rules.single_sums import places
from faulhaber_magics.proof.kernel.settle import settle, tidy
from faulhaber_magics.proof.methods.attempt import Attempt
from faulhaber_magics.proof.telescoping.realise import realise
from faulhaber_magics.proof.telescoping.sum_blocks import blocks, factors_of
from faulhaber_magics.proof.telescoping.terms import interior
from faulhaber_magics.syntax.substitution import substitute
from faulhaber_magics.syntax.tree import ONE, Call, Div, Node, Pow, Product, Sum, walk


def propose_partial(goal: Goal) -> Iterator[Attempt]:
    """The innermost product that has a formula gives way to it."""
    for path, part, region in places(settle(goal.expression, goal.region), goal.region):
        if not isinstance(part, Product):
            continue
        if any(_has_special_exponent(factor, part.index) for factor in factors_of(part.body)):
            yield Attempt(AddExponents(path))
        for partial in partial_products(part, region, guess):
            if not _leads_back(partial, part, region, is_inner=region != goal.region):
                yield Attempt(PartialProducts(path, partial), is_guess=True)


def _leads_back(partial: Node, product: Product, region: Region, is_inner: bool) -> bool:
    """A formula in `qpochhammer` is written out as a product again, perhaps as the same one.

    Inside a sum no other product is any better, since telescoping cannot use one.
    """
    with suppress(Unproved):
        whole_product = settle(substitute(partial, {product.index: product.high + 1}), region)
        if is_inner:
            return any(isinstance(part, Product) for part in walk(whole_product))
        if isinstance(whole_product, Product):
            return normal_form(whole_product - product, region).is_zero()
    return False


def _has_special_exponent(factor: Node, index: str) -> bool:
    """The normal form adds only the exponents that are polynomials or powers."""
    if isinstance(factor, Div):
        return _has_special_exponent(factor.bottom, index)
    if isinstance(factor, Pow) and index not in factor.base.free:
        return any(isinstance(part, Call | Sum) for part in walk(factor.exponent))
    return isinstance(factor, Call) and factor.name == "exp"


def propose(goal: Goal) -> Iterator[Attempt]:
    """The ratio is the next factor of a product, or a^m along a^(m n)."""
    tree = settle(goal.expression, goal.region)
    for name in sorted(goal.region.variables - _in_summed_products(tree)):
        for ratio in _ratios(tree, name, goal.region):
            if plain(settle(ratio, interior(goal.region))) is None:
                operator = (((name, 1),), ONE), ((), -ratio)
                yield Attempt(Induction(operator, Linear.variable(name)))


def _in_summed_products(tree: Node) -> set[str]:
    """A step in one of these changes each term of a sum by another ratio, so the sum stays."""
    names: set[str] = set()
    for total in (part for part in walk(tree) if isinstance(part, Sum)):
        for part in walk(total.body):
            if isinstance(part, Product) and total.index in part.high.free:
                names |= part.body.free
    return names


def _ratios(tree: Node, name: str, region: Region) -> Iterator[Node]:
    step = ((name, 1),)
    for part in walk(tree):
        if isinstance(part, Product) and part.free <= tree.free:
            later = tidy(shifted(part.high, step))
            if name not in part.body.free | part.low.free and (whole(later - part.high) or 0) > 0:
                yield replace(part, low=tidy(part.high + 1), high=later)
    for block in blocks(tree, region):
        body, where = block.total.body, block.interior(region)
        with suppress(Unproved):
            if name in block.total.high.free:
                ratio = normal_form(shifted(body, step) / body, where)
                if block.index.name not in ratio.free:
                    yield realise(ratio, region)
