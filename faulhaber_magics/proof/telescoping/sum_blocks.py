"""The sums of a goal, gathered by range."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from faulhaber_magics.domains import ranges
from faulhaber_magics.domains.memo import memo
from faulhaber_magics.domains.polynomials import whole
from faulhaber_magics.domains.region import Region
from faulhaber_magics.proof.kernel.rules.single_sums import gather
from faulhaber_magics.proof.kernel.settle import tidy
from faulhaber_magics.proof.telescoping.terms import interior
from faulhaber_magics.syntax.substitution import fresh_name
from faulhaber_magics.syntax.tree import (
    ONE,
    Add,
    Div,
    Mul,
    Neg,
    Node,
    Sum,
    Sym,
    multiply,
    node,
    walk,
)


@dataclass(frozen=True)
class Block:
    """All the sums whose limits differ by constants, as one sum over the range that they share."""

    total: Sum
    members: tuple[Sum, ...]
    rest: Node

    @property
    def index(self) -> Sym:
        return Sym(self.total.index)

    def interior(self, region: Region) -> Region:
        return interior(ranges.inside(self.total, region))

    def trimmed(self, before: int, after: int) -> Sum:
        return replace(
            self.total, low=tidy(self.total.low + before), high=tidy(self.total.high - after)
        )


@memo
def has_sum(tree: Node) -> bool:
    return any(isinstance(part, Sum) for part in walk(tree))


def factors_of(tree: Node) -> Iterator[Node]:
    if isinstance(tree, Mul):
        for item in tree.items:
            yield from factors_of(item)
    elif isinstance(tree, Neg):
        yield from (node(-1), *factors_of(tree.operand))
    elif isinstance(tree, Div):
        yield from factors_of(tree.top)
        yield from (1 / factor for factor in factors_of(tree.bottom))
    else:
        yield tree


def with_constants_outside(total: Sum) -> tuple[Node, Sum]:
    factors = list(factors_of(total.body))
    moving = fraction_of([factor for factor in factors if total.index in factor.free])
    return fraction_of([f for f in factors if total.index not in f.free]), replace(
        total, body=moving
    )


def fraction_of(factors: list[Node]) -> Node:
    below = [factor for factor in factors if isinstance(factor, Div) and factor.top == ONE]
    above = [factor for factor in factors if factor not in below and factor != node(-1)]
    tree = multiply(above) / multiply(factor.bottom for factor in below)
    return -tree if factors.count(node(-1)) % 2 else tree


def linear_sums(tree: Node) -> Iterator[Sum]:
    """The sums in which a settled tree is linear, with the inner ones that can move out."""
    if isinstance(tree, Sum):
        yield tree
        for inner in linear_sums(tree.body):
            if tree.index not in inner.low.free | inner.high.free:
                yield inner
    elif isinstance(tree, Add | Neg):
        for child in tree.children:
            yield from linear_sums(child)
    elif isinstance(tree, Mul | Div):
        holders = [child for child in tree.children if has_sum(child)]
        if len(holders) == 1 and (isinstance(tree, Mul) or holders[0] is tree.top):
            yield from linear_sums(holders[0])


@memo
def blocks(tree: Node, region: Region) -> Sequence[Block]:
    groups: list[list[Sum]] = []
    for total in linear_sums(tree):
        group = next((group for group in groups if _are_near(group[0], total)), None)
        if group is None:
            groups.append([total])
        else:
            group.append(total)
    found = []
    for group in groups:
        first = group[0]
        low = max((member.low for member in group), key=lambda low: whole(low - first.low) or 0)
        high = min(
            (member.high for member in group), key=lambda high: whole(high - first.high) or 0
        )
        index = fresh_name(first.index, tree.free | region.variables)
        summand, rest = gather(tree, index, low, high)
        found.append(Block(Sum(summand, index, low, high), tuple(group), rest))
    return found


def _are_near(first: Sum, second: Sum) -> bool:
    gaps = whole(first.low - second.low), whole(first.high - second.high)
    return all(gap is not None and abs(gap) < ranges.MAX_UNROLLED // 2 for gap in gaps)
