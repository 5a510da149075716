"""Sums along a row of a triangle of the first kind, against the powers of one quantity.

Such a sum is a product. It may first have to be brought out: by exchanging two sums so that the
column runs innermost, or by shifting an index so that it is the column.
"""

from __future__ import annotations

from collections.abc import Iterator

from faulhaber_magics.algebra.trees import expanded
from faulhaber_magics.domains import ranges
from faulhaber_magics.domains.linear import Linear
from faulhaber_magics.domains.polynomials import linear, whole
from faulhaber_magics.domains.region import Region
from faulhaber_magics.proof.kernel.checker import Rule
from faulhaber_magics.proof.kernel.goal import Goal
from faulhaber_magics.proof.kernel.normal_form import normal_form
from faulhaber_magics.proof.kernel.rules.double_sums import Exchange
from faulhaber_magics.proof.kernel.rules.row_polynomial import RowPolynomial, is_first_kind
from faulhaber_magics.proof.kernel.rules.single_sums import Path, Replace, Reverse, Shift, places
from faulhaber_magics.proof.kernel.settle import settle, tidy
from faulhaber_magics.proof.methods.attempt import Attempt
from faulhaber_magics.proof.telescoping.sum_blocks import factors_of, fraction_of
from faulhaber_magics.proof.telescoping.terms import interior, special_atoms
from faulhaber_magics.syntax.substitution import substitute
from faulhaber_magics.syntax.tree import ONE, ZERO, Node, Pow, Sum, Sym, add, walk


def propose(goal: Goal) -> Iterator[Attempt]:
    tree = settle(goal.expression, goal.region)
    if not any(map(is_first_kind, walk(tree))):
        return
    for path, total, region in places(tree, goal.region):
        if isinstance(total, Sum) and (rule := _towards_product(path, total, region)) is not None:
            yield Attempt(rule, is_guess=isinstance(rule, Replace))
            return


def _towards_product(path: Path, total: Sum, region: Region) -> Rule | None:
    factors, index = list(factors_of(total.body)), total.index
    moving = [factor for factor in factors if index in factor.free]
    entries = [factor for factor in moving if is_first_kind(factor)]
    if not entries:
        return _bringing_out(path, total, moving, region)
    entry, terms = entries[0], ranges.inside(total, region)
    row, column = entry.children[0], linear(entry.children[1], terms)
    others = fraction_of([factor for factor in moving if factor is not entry])
    if index in row.free or column is None or (base := _ratio(others, index, terms)) is None:
        return None
    if column.coefficient(index) == -1:
        return Reverse(path)
    if column != Linear.variable(index):
        return (
            Shift(path, column - Linear.variable(index)) if column.coefficient(index) == 1 else None
        )
    before, after = whole(total.low), whole(row - total.high)
    if before is None or after is None or not (0 <= before <= 2 and -2 <= after <= 2):
        return None
    whole_row = Sum(entry if base == ONE else entry * Pow(base, Sym(index)), index, ZERO, row)
    if total == settle(whole_row, region):
        return RowPolynomial(path)
    missing = [*(ZERO + place for place in range(before)), *(row - step for step in range(after))]
    ends = add(ranges.term_at(whole_row, place) for place in missing)
    first = tidy(substitute(others, {index: ZERO}))
    fixed = fraction_of([factor for factor in factors if index not in factor.free])
    return Replace(path, fixed * first * (whole_row - ends))


def _ratio(term: Node, index: str, region: Region) -> Node | None:
    """Of a geometric term."""
    if any(isinstance(part, Sum) for part in walk(term)):
        return None
    later = substitute(term, {index: Sym(index) + 1})
    ratio = normal_form(later / term, interior(region))
    is_geometric = not (ratio.is_zero() or index in ratio.free or special_atoms(ratio))
    return expanded(ratio) if is_geometric else None


def _bringing_out(path: Path, outer: Sum, moving: list[Node], region: Region) -> Rule | None:
    """The index of the outer sum stands in the column of an entry inside another sum."""
    inner_sums = [factor for factor in moving if isinstance(factor, Sum)]
    if len(inner_sums) != 1:
        return None
    (inner,), terms = inner_sums, ranges.inside(outer, region)
    entry = next(filter(is_first_kind, factors_of(inner.body)), None)
    if entry is None or outer.index in entry.children[0].free:
        return None
    if entry.children[1] == Sym(outer.index):
        return Exchange(path) if inner.index in entry.children[0].free else None
    if entry.children[1] == Sym(inner.index):
        is_tied = outer.index in inner.low.free | inner.high.free
        return Exchange(path) if is_tied and inner.index not in entry.children[0].free else None
    column = linear(entry.children[1], ranges.inside(inner, terms))
    if column is None or column.coefficient(inner.index) != 1 or outer.index not in column.names:
        return None
    where = next(place for place, part, _ in places(outer, region) if part == inner)
    return Shift((*path, *where), column - Linear.variable(inner.index))
