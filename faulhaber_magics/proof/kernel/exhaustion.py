"""Checking a proof by trying every case, whose certificate is the list of cases that held.

The search's way through the domain is not trusted. Here the domain is walked again, plainly: fix a
variable that the conditions bound on both sides, and go on with the rest. Each point must be on the
list, or fail a condition.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from math import inf

from flint import fmpq

from faulhaber_magics.algebra.evaluate import Values, evaluate
from faulhaber_magics.budget import spend
from faulhaber_magics.domains.linear import Linear
from faulhaber_magics.domains.obstacles import Unproved
from faulhaber_magics.domains.polynomials import as_linear, in_integers, plain, primitive
from faulhaber_magics.domains.region import Region
from faulhaber_magics.errors import UndefinedError
from faulhaber_magics.syntax.claims import Chain, Claim, expressions
from faulhaber_magics.syntax.substitution import inline
from faulhaber_magics.syntax.tree import Node, Sym

Point = dict[str, fmpq]
Test = Callable[[Values], bool | None]
"""Whether a condition holds at a point."""


def missed_point(
    conditions: Mapping[Claim, Test], integers: frozenset[str], held: Collection[tuple[int, ...]]
) -> Point | None:
    """A point of the domain that is not in `held`, whose coordinates are in order of their names.

    Raises `Unproved` if the domain is not plainly finite.
    """
    region, curved = Region(integers), []
    for small, large, is_strict in _inequalities(list(conditions)):
        if (form := _as_form(large - small, region)) is not None:
            region = region.where(form - int(is_strict))
        else:
            curved.append((small, large))
    needs = [(_names_in(claim) & integers, test) for claim, test in conditions.items()]
    names = sorted(integers)

    def is_excluded(point: Point) -> bool:
        return any(used <= point.keys() and _fails(test, point) for used, test in needs)

    def missed(point: Point, rest: Region) -> Iterator[Point]:
        spend(3)
        if len(point) == len(names):
            if tuple(int(point[name]) for name in names) not in held and not is_excluded(point):
                yield point
        elif not rest.is_empty() and not is_excluded(point):
            name, values = _bounded_variable(rest, curved, point)
            is_last = len(rest.variables) == 1
            for value in values:
                inner = rest if is_last else rest.substitute(name, Linear((), value))
                yield from missed(point | {name: fmpq(value)}, inner)

    return next(missed({}, region), None)


def _names_in(claim: Claim) -> frozenset[str]:
    return frozenset().union(*(tree.free for tree in expressions(claim)))


def _fails(test: Test, point: Point) -> bool:
    try:
        return test(point) is False
    except UndefinedError:
        return True


def _inequalities(conditions: Sequence[Claim]) -> Iterator[tuple[Node, Node, bool]]:
    """The smaller side, the larger, and whether they must differ."""
    chains = (chain for chain in conditions if isinstance(chain, Chain) and chain.modulus is None)
    for link in (link for chain in chains for link in chain.links()):
        (operator,), (left, right) = link.operators, map(inline, link.sides)
        if operator in ("<", "<=", "="):
            yield left, right, operator == "<"
        if operator in (">", ">=", "="):
            yield right, left, operator == ">"


def _as_form(gap: Node, region: Region) -> Linear | None:
    with suppress(Unproved):
        if (value := plain(gap)) is not None and in_integers(value, region):
            return as_linear(primitive(value), region)
    return None


def _bounded_variable(
    region: Region, curved: list[tuple[Node, Node]], point: Point
) -> tuple[str, range]:
    """The one with the fewest values, and a range that holds them all."""
    options = []
    for name in sorted(region.variables):
        variable = Linear.variable(name)
        low, high = region.minimum(variable), region.maximum(variable)
        try:
            for small, large in curved:
                if large == Sym(name) and (limit := _number(small, point)) is not None:
                    low = max(low, int(limit.ceil()))
                if small == Sym(name) and (limit := _number(large, point)) is not None:
                    high = min(high, int(limit.floor()))
        except UndefinedError:
            return name, range(0)
        if low > -inf and high < inf:
            options.append((high - low, name, range(int(low), int(high) + 1)))
    if not options:
        raise Unproved("the domain may be infinite")
    return min(options)[1:]


def _number(tree: Node, point: Point) -> fmpq | None:
    value = evaluate(tree, point) if tree.free <= point.keys() else None
    return value if isinstance(value, fmpq) else None
