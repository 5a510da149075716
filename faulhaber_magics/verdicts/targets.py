"""Where to look once the points near the edge of a domain have all passed."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress

from flint import fmpq

from faulhaber_magics.algebra.evaluate import evaluate
from faulhaber_magics.domains.lattice import Lattice, Point
from faulhaber_magics.domains.obstacles import Unproved
from faulhaber_magics.domains.polynomials import plain
from faulhaber_magics.domains.staircases import staircase_of
from faulhaber_magics.errors import FaulhaberError
from faulhaber_magics.syntax.claims import Claim, expressions
from faulhaber_magics.syntax.substitution import inline
from faulhaber_magics.syntax.tree import Add, Call, Node, Num, Pow, Sym, walk

Ray = Iterator[Point]
"""Targets that cost more and more, so that the first to be too costly ends it."""

_FARTHEST = 10**15
_MOST_LANDMARKS = 12
_HIGHEST_DEGREE = 6
_RISES = (1, 2, 3)
"""Two floors may part only at the steps of one parity."""


def landmark_rays(lattice: Lattice, claims: tuple[Claim, ...], radius: int) -> list[Ray]:
    """At the large numbers that the claims mention, where a term may first appear or vanish."""
    trees = (inline(tree) for claim in claims for tree in expressions(claim))
    parts = [part for tree in trees for part in walk(tree)]
    numbers = {number for part in parts for number in _landmarks(part)}
    large = sorted(number for number in numbers if number >= radius)[:_MOST_LANDMARKS]
    large += _next_steps(parts, large[-1] if large else 0)

    def ray(names: list[str], side: int) -> Ray:
        for number in large:
            for value in (side * (number + step) for step in (0, 1, -1, 2)):
                if all(lattice.extent(name).holds(value) for name in names):
                    yield _near_edge(lattice, 1) | dict.fromkeys(names, value)

    return [ray(names, side) for names in _directions(lattice) for side in (1, -1)]


def _next_steps(parts: list[Node], beyond: int) -> list[int]:
    """Where the floor of a root next rises. Far out, its steps are too long to meet by chance."""
    places: list[int] = []
    for part in dict.fromkeys(parts) if beyond else ():
        if len(part.free) != 1 or not isinstance(part, Call) or part.name not in ("floor", "ceil"):
            continue
        (name,) = part.free
        with suppress(FaulhaberError, Unproved):
            if (stairs := staircase_of(part, Sym(name))) is not None and stairs.root > 1:
                height = evaluate(part, {name: fmpq(beyond)})
                firsts = (stairs.first(height + rise, frozenset()) for rise in _RISES)
                places += (int(first.p) for first in firsts if isinstance(first, fmpq))
    return places[:_MOST_LANDMARKS]


def sparse_rays(lattice: Lattice, radius: int) -> list[Ray]:
    """Along each axis and a slanting line, in growing strides that meet both parities."""

    def ray(names: list[str], side: int) -> Ray:
        distance, turn = radius, 0
        while distance < _FARTHEST:
            distance, turn = distance * (3 + turn // 3) // 2 + 3, turn + 1
            distance += (distance + turn) % 2
            target = _near_edge(lattice, 1 + turn % 3)
            for place, name in enumerate(names):
                target[name] += side * (2 * distance // (2 + place))
            if not any(lattice.extent(name).holds(target[name]) for name in names):
                return
            yield target

    return [ray(names, side) for names in _directions(lattice) for side in (1, -1)]


def _directions(lattice: Lattice) -> list[list[str]]:
    alone = [[name] for name in lattice.names]
    return [*alone, lattice.names] if len(alone) > 1 else alone


def _near_edge(lattice: Lattice, distance: int) -> dict[str, int]:
    return {name: lattice.extent(name).nearest(0) + distance for name in lattice.names}


def _landmarks(tree: Node) -> Iterator[int]:
    """The sizes of a constant's terms, or of the rational roots of a polynomial."""
    if len(tree.free) > 1 or not isinstance(tree, Num | Add | Pow):
        return
    with suppress(Unproved):
        if (isinstance(tree, Pow) and tree.free) or (value := plain(tree)) is None:
            return
        if (constant := value.constant()) is not None:
            yield from (abs(int(constant.p)), int(constant.q))
            return
        variable = Sym(*tree.free)
        if value.degree(variable) <= _HIGHEST_DEGREE:
            for factor, _ in value.factors()[1]:
                parts = factor.coefficients(variable)
                if set(parts) == {0, 1} and (root := (parts[0] / parts[1]).constant()):
                    yield int(abs(root).floor())
