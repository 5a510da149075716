"""A tree with no sum in it that seems equal to a given one on most of a region."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import reduce

from faulhaber_magics.domains import ranges
from faulhaber_magics.domains.linear import Linear
from faulhaber_magics.domains.obstacles import NeedsCases, Residue, Threshold, Unproved
from faulhaber_magics.domains.region import Region
from faulhaber_magics.domains.samples import where_equal
from faulhaber_magics.errors import UndefinedError
from faulhaber_magics.proof.guessing import definite, indefinite
from faulhaber_magics.proof.guessing.appell_shifts import convolved
from faulhaber_magics.proof.guessing.parity import interleaved
from faulhaber_magics.proof.guessing.presentation import presented
from faulhaber_magics.proof.guessing.product_forms import closed_products
from faulhaber_magics.proof.kernel.normal_form import is_sign
from faulhaber_magics.proof.kernel.settle import settle
from faulhaber_magics.proof.telescoping.sum_blocks import (
    blocks,
    has_sum,
    linear_sums,
    with_constants_outside,
)
from faulhaber_magics.proof.telescoping.terms import interior
from faulhaber_magics.syntax.substitution import substitute
from faulhaber_magics.syntax.tree import Binder, Fold, Node, Product, Sum, Sym, map_children, walk

_MOST_SPLITS = 3


def guess(tree: Node, region: Region, splits: int = _MOST_SPLITS) -> Node | None:
    try:
        found = _without_sums(tree, region)
        return None if found is None else presented(found, region)
    except NeedsCases as needed:
        if not splits or not needed.split.names <= region.variables:
            return None
        if isinstance(needed.split, Threshold):
            sides = map(region.where, (needed.split.form, -needed.split.form - 1))
            guesses = (guess(tree, side, splits - 1) for side in sides if not side.is_empty())
            return _first_that_fits(tree, (g for g in guesses if g is not None), region)
        return _by_parity(tree, needed.split, region, splits - 1)
    except (Unproved, UndefinedError):
        return None


def _without_sums(tree: Node, region: Region) -> Node | None:
    inner = interior(region)
    tree = _without_products(settle(tree, inner), inner)
    if any(isinstance(part, Fold) for part in walk(tree)):
        return None
    if not has_sum(tree):
        return tree
    if not (found := blocks(tree, inner)):
        tree = map_children(tree, lambda child: _without_sums(child, region) or child)
        return None if has_sum(tree) else tree
    left = {ranges.with_standard_indices(each) for each in linear_sums(found[0].rest)}
    if ranges.with_standard_indices(next(linear_sums(tree))) in left:
        return None  # Its limits could not be compared, so none of it was gathered.
    constant, total = with_constants_outside(found[0].total)
    where = reduce(Region.without, sorted(region.variables - total.free), region)
    value = _first_that_fits(total, _values(total, where), where)
    if value is None:
        if not any(is_sign(part) and total.index in part.free for part in walk(total.body)):
            return None
        # Alternating terms may have a closed form in pairs.
        pairs = settle(ranges.cut(total, Residue(total.index, 2), inner), inner)
        if (value := _without_sums(pairs, region)) is None:
            return None
    rest = _without_sums(found[0].rest, region)
    return None if rest is None else constant * value + rest


def _without_products(tree: Node, region: Region) -> Node:
    """Those that have a formula, the inner first. The tree is settled, and stays so."""
    if not any(isinstance(part, Product) for part in walk(tree)):
        return tree
    if not isinstance(tree, Binder):
        return settle(map_children(tree, lambda child: _without_products(child, region)), region)
    tree = replace(tree, body=_without_products(tree.body, interior(ranges.inside(tree, region))))
    if not isinstance(tree, Product):
        return tree
    return settle(next(closed_products(tree, region, guess), tree), region)


def _values(total: Sum, region: Region) -> Iterator[Node]:
    summand = total.body
    if has_sum(summand):
        summand = guess(summand, ranges.inside(total, region)) or summand
    closed = Sum(summand, total.index, total.low, total.high)
    is_definite = not total.body.free.isdisjoint(region.variables)
    by_recurrence = definite.solved(closed, region) if is_definite else iter(())
    yield from _summed_out(convolved(total, region), region)
    if is_definite and definite.covers_its_support(closed, region):
        yield from by_recurrence  # Such a sum seldom telescopes, unless it is 0.
    yield from _summed_out(indefinite.telescoped(total, summand, region), region)
    yield from by_recurrence


def _summed_out(values: Iterable[Node], region: Region) -> Iterator[Node]:
    for value in values:
        with suppress(Unproved, UndefinedError):
            if not has_sum(value := guess(value, region) or value):
                yield value


def _by_parity(tree: Node, split: Residue, region: Region, splits: int) -> Node | None:
    if split.modulus != 2:
        return None
    halves = []
    for residue in (0, 1):
        value = Linear.variable(split.name) * 2 + residue
        half = substitute(tree, {split.name: value.tree()})
        if (found := guess(half, region.substitute(split.name, value), splits)) is None:
            return None
        halves.append(found)
    joined = _first_that_fits(tree, interleaved(halves[0], halves[1], Sym(split.name)), region)
    with suppress(Unproved, UndefinedError):
        return joined and presented(joined, region)
    return joined


def _first_that_fits(tree: Node, guesses: Iterable[Node], region: Region) -> Node | None:
    return next((found for found in guesses if where_equal(tree, found, region)), None)
