"""Inner sums that run up to the outer index, such as the partial sums of a row of binomials.

With no closed form, such a sum is a generator, as a harmonic number is: a shift adds one term.

1. An inner sum whose terms hold the outer index in a polynomial factor is written as a multiple of
   the sum without that factor, plus end terms.
2. The outer summand, now a polynomial in generators, telescopes down to a single sum.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from faulhaber_magics.domains import ranges
from faulhaber_magics.domains.obstacles import Unproved
from faulhaber_magics.domains.polynomials import plain
from faulhaber_magics.domains.region import Region
from faulhaber_magics.proof.kernel.goal import Goal
from faulhaber_magics.proof.kernel.rules.single_sums import Replace, places
from faulhaber_magics.proof.kernel.settle import settle, tidy
from faulhaber_magics.proof.methods.attempt import Attempt, away_from_edges
from faulhaber_magics.proof.methods.telescoping import fitted
from faulhaber_magics.proof.telescoping.parametric_gosper import telescope, telescope_all_depths
from faulhaber_magics.proof.telescoping.realise import product_of, realise
from faulhaber_magics.proof.telescoping.sum_blocks import blocks, factors_of, fraction_of, has_sum
from faulhaber_magics.proof.telescoping.terms import interior
from faulhaber_magics.syntax.substitution import substitute
from faulhaber_magics.syntax.tree import Node, Sum, Sym, walk


def propose(goal: Goal) -> Iterator[Attempt]:
    tree, region = settle(goal.expression, goal.region), goal.region
    for path, part, where in places(tree, region):
        indices = where.variables - region.variables
        if isinstance(part, Sum) and (value := _separated(part, indices, where)) is not None:
            rule = Replace(path, value)
            yield from (Attempt(a.rule) for a in away_from_edges(goal, lambda _: rule))  # noqa: B023
            return
    for block in blocks(tree, region):
        inner = [part for part in walk(block.total.body) if isinstance(part, Sum)]
        moving = [part for part in inner if block.index.name in part.free]
        if moving and not any(block.index.name in p.body.free or has_sum(p.body) for p in moving):
            terms = block.interior(region)
            if all(_is_generator(part, terms) for part in moving):
                relation = telescope_all_depths(block.total.body, block.index, terms)
                if relation is not None:
                    yield from fitted(goal, block, relation)


def _is_generator(total: Sum, region: Region) -> bool:
    """Harmonic sums and those that telescope are left to the methods that know them."""
    terms = interior(ranges.inside(total, region))
    return plain(total.body) is None and telescope([total.body], Sym(total.index), terms) is None


def _separated(total: Sum, indices: frozenset[str], region: Region) -> Node | None:
    """An equal tree whose only sum has terms free of the outer indices."""
    if indices.isdisjoint(total.body.free) or indices.isdisjoint(total.low.free | total.high.free):
        return None
    factors = list(factors_of(total.body))
    outside = [f for f in factors if total.index not in f.free]
    inside = [f for f in factors if total.index in f.free]
    generator = replace(total, body=fraction_of([f for f in inside if plain(f) is None]))
    if has_sum(total.body) or not indices.isdisjoint(generator.body.free):
        return None
    with suppress(Unproved):
        if not _is_generator(generator, region):
            return None
        index, terms = Sym(total.index), interior(ranges.inside(total, region))
        relation = telescope([generator.body, fraction_of(inside)], index, terms)
        if relation is not None:
            through_end = ranges.inside(replace(total, high=total.high + 1), region)
            function = realise(relation.antidifference, through_end)
            last, first = (
                substitute(function, {index.name: x}) for x in (total.high + 1, total.low)
            )
            multiple = product_of(-relation.weights[0], [generator], [])
            return fraction_of(outside) * tidy(multiple + last - first)
    return None
