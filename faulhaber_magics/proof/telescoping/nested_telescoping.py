"""Creative telescoping of a double sum, through the recurrences of its inner sum.

In go summands t[0], ..., t[J] of the outer sum, each made of inner sums. Out come weights free of
the outer index k, and G, such that in

  w[0] t[0] + ... + w[J] t[J] - G(k+1) + G(k)

the inner sums together telescope, and leave only end terms.

1. Zeilberger's algorithm on the inner index gives the recurrence of an inner sum in k, and writes
   the others by its first few shifts. So each is a vector of rational functions.
2. G is sought among the inner sums and their shifts in k, each times an unknown polynomial. They
   are more than a basis: the spare ones stand in for denominators, so G has no pole in k.
3. Comparing coordinates and powers of k gives a linear system, as in `parametric_gosper`.

The bound on the degree is a guess, so None shows nothing. `Unproved` means that the inner sums
have no short recurrence. The approach is Chyzak's and Schneider's, with an ansatz in the place of
their uncoupling.
"""

from __future__ import annotations

from collections.abc import Iterator

from faulhaber_magics.algebra.ratio import Ratio
from faulhaber_magics.domains import ranges
from faulhaber_magics.domains.memo import memo
from faulhaber_magics.domains.obstacles import Unproved
from faulhaber_magics.domains.polynomials import plain
from faulhaber_magics.domains.region import Region
from faulhaber_magics.proof.kernel.rules.induction import shifted
from faulhaber_magics.proof.kernel.settle import tidy
from faulhaber_magics.proof.telescoping.gosper import moved
from faulhaber_magics.proof.telescoping.parametric_gosper import Candidate, solve_for, telescope
from faulhaber_magics.proof.telescoping.realise import product_of
from faulhaber_magics.proof.telescoping.sum_blocks import factors_of, fraction_of, has_sum
from faulhaber_magics.proof.telescoping.terms import Terms, interior
from faulhaber_magics.syntax.substitution import fresh_name
from faulhaber_magics.syntax.tree import ONE, Add, Div, Node, Sum, Sym, add

_MOST_DIMENSIONS = 4
_DEGREES = (1, 2, 3, 5, 8)
"""Of G's coefficients. A failure is found modulo a prime, and costs little."""

Piece = tuple[Node, Sum]
"""A factor, and the inner sum that it multiplies."""


def pieces(tree: Node) -> tuple[list[Piece], Node]:
    """A tree as multiples of single sums, and the rest. `Unproved` unless it is linear in them."""
    if not has_sum(tree):
        return [], tree
    if isinstance(tree, Sum):
        if has_sum(tree.body):
            raise Unproved("the sums are nested too deeply")
        return [(ONE, tree)], add([])
    if isinstance(tree, Add):
        parts = [pieces(item) for item in tree.items]
        return [piece for found, _ in parts for piece in found], add(rest for _, rest in parts)
    factors = list(factors_of(tree))
    holder, *others = filter(has_sum, factors)
    if others or isinstance(holder, Div) or not isinstance(holder, Sum | Add):
        raise Unproved("the tree is not linear in its sums")
    factors.remove(holder)
    found, rest = pieces(holder)
    outside = fraction_of(factors)
    return [(outside * factor, total) for factor, total in found], outside * rest


def inner_order(summand: Node, index: Sym, region: Region) -> int:
    """The order of the recurrence in the outer index that the first inner sum has."""
    first = pieces(summand)[0][0]
    span = _Span(first[1], index, region)
    span.coordinates(first)
    return span.dimension


@memo
def telescope_nested(
    summands: tuple[Node, ...], index: Sym, region: Region
) -> tuple[list[Ratio], Node] | None:
    """The weights and G. The region is that of the outer sum's terms."""
    split = [[_apart(piece, index, region) for piece in pieces(each)[0]] for each in summands]
    # An induction's step has the highest shift first. From the lowest, the same work is remembered.
    generators = list(dict.fromkeys(piece for parts in split for _, piece in reversed(parts)))
    span = _Span(generators[0][1], index, region)
    vectors = {piece: span.coordinates(piece) for piece in generators}
    rights = [_combined((scale, vectors[piece]) for scale, piece in parts) for parts in split]
    trees, sides = list[Node](), list[tuple[Terms, Terms]]()
    for step in (0, 1):
        for (factor, total), vector in vectors.items():
            vectors[factor, total] = later = span.shifted(vector)
            trees.append(tidy(shifted(factor * total, ((index.name, step),))))
            sides.append((vector, later))
    for degree in _DEGREES:
        candidates = [Candidate(now, later, degree) for now, later in sides]
        if (found := solve_for(rights, candidates, index, None)) is not None:
            weights, polynomials = found
            terms = zip(polynomials, trees, strict=True)
            return weights, add(product_of(p, [tree], []) for p, tree in terms if not p.is_zero())
    return None


def _apart(piece: Piece, index: Sym, region: Region) -> tuple[Ratio, Piece]:
    """The weight that an earlier recurrence gave the piece, and the piece without it."""
    scale, kept = Ratio.of(1), []
    for factor in factors_of(piece[0]):
        if index.name not in factor.free and (value := plain(factor)) is not None:
            scale *= value
        else:
            kept.append(factor)
    return scale, (fraction_of(kept), piece[1])


def _combined(multiples: Iterator[tuple[Ratio, Terms]]) -> Terms:
    result: Terms = {}
    for scale, vector in multiples:
        for key, value in vector.items():
            result[key] = result.get(key, Ratio.of(0)) + scale * value
    return {key: value for key, value in result.items() if not value.is_zero()}


class _Span:
    """Inner summands, apart from what telescopes, as vectors over a basis that grows at need."""

    def __init__(self, first: Sum, index: Sym, region: Region) -> None:
        name = fresh_name(first.index, region.variables | first.free)
        self._outer, self._inner = index, Sym(name)
        self._region = interior(ranges.inside(ranges.reindexed(first, name), region)).irredundant()
        self._basis: list[Node] = []
        self._shifts: dict[Node, Terms] = {}

    @property
    def dimension(self) -> int:
        return len(self._basis)

    def coordinates(self, piece: Piece) -> Terms:
        factor, total = piece
        summand = self._coordinates(tidy(factor * ranges.term_at(total, self._inner)))
        # The shifts in k come into the basis first: they give the simplest coordinates.
        for member in self._basis:
            if member not in self._shifts:
                later = tidy(shifted(member, ((self._outer.name, 1),)))
                self._shifts[member] = self._coordinates(later)
        return summand

    def shifted(self, vector: Terms) -> Terms:
        return _combined(
            (moved(value, self._outer, 1), self._shifts[key[0][0]]) for key, value in vector.items()
        )

    def _coordinates(self, summand: Node) -> Terms:
        weights = _dependence((*self._basis, summand), self._inner, self._region)
        if weights is not None and not weights[-1].is_zero():
            pairs = zip(self._basis, weights, strict=False)
            return {((b, 1),): -w / weights[-1] for b, w in pairs if not w.is_zero()}
        if weights is not None or len(self._basis) == _MOST_DIMENSIONS:
            raise Unproved("the inner sums have no short recurrence")
        self._basis.append(summand)
        return {((summand, 1),): Ratio.of(1)}


@memo
def _dependence(summands: tuple[Node, ...], index: Sym, region: Region) -> list[Ratio] | None:
    relation = telescope(summands, index, region)
    return None if relation is None else relation.weights
