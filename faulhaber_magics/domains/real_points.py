"""The values of the real variables at which a claim is tried, once the integers have theirs.

The bounds, the claim and its divisors change sign only at certain roots. Each variable in turn
takes those roots, irrational ones too, the simplest fraction between each two, and then fractions
near the ends. All this only suggests: a point is used if the conditions, worked out exactly, hold.
"""

from __future__ import annotations

import heapq
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import combinations, count, islice

from flint import fmpq

from faulhaber_magics.algebra.evaluate import Closure, Values, compiled, evaluate
from faulhaber_magics.algebra.radicals import reduced, relation
from faulhaber_magics.algebra.ratio import Ratio, Value, simplest
from faulhaber_magics.algebra.signs import approximately
from faulhaber_magics.budget import budget, spend
from faulhaber_magics.domains.cells import (
    Root,
    along,
    ends_of,
    irreducible_factors,
    projection,
    real_roots,
    resultant,
    simplest_between,
)
from faulhaber_magics.domains.deciding import Decider, decider
from faulhaber_magics.domains.domain import Domain
from faulhaber_magics.domains.obstacles import Unproved
from faulhaber_magics.domains.variables import free_in, simple_parts
from faulhaber_magics.errors import FaulhaberError
from faulhaber_magics.syntax import tree as syntax
from faulhaber_magics.syntax.claims import Chain, Claim, expressions
from faulhaber_magics.syntax.substitution import inline
from faulhaber_magics.syntax.tree import Call, Node, Sym, call, walk

_Mark = tuple[fmpq, fmpq, Value | None]
"""Bounds on a root, and the root itself if it can be written."""

_UNITS_A_TREE, _UNITS_TO_PROJECT, _UNITS_FOR_ROOTS = 10_000, 150_000, 20_000
_MOST_BRANCHES = 16
_MOST_ROOTS_NESTED = 4
_SHARES = [fmpq(*f) for f in [(1, 2), (1, 3), (5, 7), (1, 100), (99, 100), (1, 5), (9, 10)]]
_STEPS = [fmpq(*f) for f in [(1, 2), (2, 1), (7, 3), (1, 100), (5, 4), (10, 1), (3, 1), (1000, 1)]]
_LANDMARKS = [fmpq(value) for value in (0, 1, -1)]
"""Where powers change their ways."""
_UNITS_A_CANDIDATE = 5


class RealPoints:
    def __init__(self, claim: Claim, domain: Domain) -> None:
        self._variables = [Sym(name) for name in sorted(domain.reals)]
        numbers = domain.integers | domain.reals
        bounds = [c for c in domain.conditions if c not in domain.on_integers]
        self._tests: dict[str, list[Decider]] = {name: [] for name in domain.reals}
        for condition in bounds:
            if free_in(condition) <= numbers:
                self._tests[max(free_in(condition) & domain.reals)].append(decider(condition))

        def prepared(claims: Sequence[Claim]) -> list[Closure]:
            trees = dict.fromkeys(tree for each in claims for tree in _turning_points(each))
            return [compiled(t) for t in trees if t.free & domain.reals and t.free <= numbers]

        self._of_bounds, self._of_claim = prepared(bounds), prepared([claim])

    def at(self, integers: Values) -> Iterator[dict[str, Value]]:
        """Simple values first. There may be none."""
        bounds = self._polynomials(self._of_bounds, integers)
        both = bounds + self._polynomials(self._of_claim, integers)
        levels = self._levels(both) or self._levels(bounds) or [both] * len(self._variables)
        queue: list[tuple[int, int, int, dict[str, Value], tuple[int, int], int, list[Value]]] = []
        arrivals = count()

        def offer(
            start: dict[str, Value], size: tuple[int, int], rank: int, all_: list[Value]
        ) -> None:
            if rank < len(all_):
                order = max(size[0], rank), size[1] + rank, next(arrivals)
                heapq.heappush(queue, (*order, start, size, rank, all_))

        offer({}, (0, 0), 0, self._allowed(levels[0], integers, {}))
        while queue:
            highest, total, _, start, size, rank, values = heapq.heappop(queue)
            offer(start, size, rank + 1, values)
            point = {**start, self._variables[len(start)].name: values[rank]}
            if len(point) == len(self._variables):
                yield point
            else:
                offer(
                    point, (highest, total), 0, self._allowed(levels[len(point)], integers, point)
                )

    def _polynomials(self, closures: list[Closure], integers: Values) -> list[Ratio]:
        found: list[Ratio] = []
        for closure in closures:
            with budget(_UNITS_A_TREE), suppress(FaulhaberError, Unproved):
                value = Ratio.of(closure(integers))
                for part in (value.denominator, value.numerator):
                    found += irreducible_factors(_without_roots(part, constants_too=False))
        return [p for p in found if all(isinstance(a, Sym) or not a.free for a in p.used())]

    def _levels(self, polynomials: list[Ratio]) -> list[list[Ratio]] | None:
        constants = dict.fromkeys(a for each in polynomials for a in each.used() if not a.free)
        with budget(_UNITS_TO_PROJECT), suppress(Unproved, FaulhaberError):
            return projection(polynomials, [*constants, *self._variables])[len(constants) :]
        return None

    def _allowed(self, polynomials: list[Ratio], integers: Values, point: Values) -> list[Value]:
        """The values of the next variable that meet the conditions which it completes."""
        variable, marks = self._variables[len(point)], list[_Mark]()
        for polynomial in polynomials:
            if polynomial.free <= {*point, variable.name}:
                with budget(_UNITS_FOR_ROOTS), suppress(FaulhaberError, Unproved):
                    fixed = polynomial.substitute({Sym(name): point[name] for name in point})
                    marks += _marks(Ratio.of(reduced(fixed)).numerator, variable)
        allowed = []
        for value in dict.fromkeys(_candidates(marks)):
            spend(_UNITS_A_CANDIDATE)
            with suppress(FaulhaberError):
                values = {**integers, **point, variable.name: value}
                if all(test(values).holds for test in self._tests[variable.name]):
                    allowed.append(value)
        return allowed


def _turning_points(claim: Claim) -> Iterator[Node]:
    """Trees at whose zeros and poles the claim may change its truth, or lose its value."""
    trees = [inline(tree) for tree in expressions(claim)]
    for link in simple_parts(claim):
        if isinstance(link, Chain):
            trees.append(inline(link.sides[0] - link.sides[1]))
    for part in [part for tree in expressions(claim) for part in walk(inline(tree))]:
        if isinstance(part, syntax.Div):
            trees.append(part.bottom)
        elif isinstance(part, syntax.Pow):
            trees.append(part.base)
        elif isinstance(part, Call):
            trees += (argument for argument in part.args if not isinstance(argument, syntax.Items))
            trees += (a - b for a, b in combinations(_options(part), 2))
    for tree in trees:
        yield from islice(_branches(tree), _MOST_BRANCHES)


def _options(tree: Node) -> tuple[Node, ...]:
    if not isinstance(tree, Call) or tree.name not in ("abs", "min", "max"):
        return ()
    return (tree.args[0], -tree.args[0]) if tree.name == "abs" else tree.args


def _branches(tree: Node) -> Iterator[Node]:
    """The tree with each choice for its `abs`, `min` and `max`."""
    choice = next((part for part in walk(tree) if _options(part)), None)
    if choice is None:
        yield tree
        return

    def chosen(part: Node, option: Node) -> Node:
        return option if part == choice else syntax.map_children(part, lambda c: chosen(c, option))

    for option in _options(choice):
        yield from _branches(chosen(tree, option))


def _without_roots(polynomial: Ratio, constants_too: bool) -> Ratio:
    """A polynomial that is 0 wherever this one is."""
    for _ in range(_MOST_ROOTS_NESTED):
        atoms = sorted(polynomial.used(), key=lambda atom: -len(atom.key))
        laws = ((a, law) for a in atoms if (constants_too or a.free) and (law := relation(a)))
        if (found := next(laws, None)) is None:
            break
        atom, (order, image) = found
        polynomial = resultant(polynomial, (Ratio.atom(atom) ** order - image).numerator, atom)
    return polynomial


def _marks(polynomial: Ratio, variable: Sym) -> list[_Mark]:
    if polynomial.degree(variable) == 1 and polynomial.used() != (variable,):
        parts = polynomial.coefficients(variable)
        if (
            ball := approximately(root := reduced(-parts.get(0, Ratio.of(0)) / parts[1]))
        ).is_finite():
            return [(*ends_of(ball), simplest(root))]
        return []
    polynomial = _without_roots(polynomial, constants_too=True)
    if polynomial.used() != (variable,):
        return []
    return [(r.low, r.high, _written(r)) for r in real_roots([along(polynomial, variable, {})])]


def _written(root: Root) -> Value | None:
    """A root of degree 1 or 2, or of x^n = c."""
    polynomial, degree = root.polynomial, root.polynomial.degree()
    if degree == 1:
        return root.low
    if degree == 2:
        middle = -polynomial[1] / 2
        distance = call("sqrt", middle**2 - polynomial[0])
        return evaluate(middle + (distance if root.low > middle else -distance))
    if any(polynomial[place] for place in range(1, degree)):
        return None
    size = syntax.node(abs(polynomial[0])) ** fmpq(1, degree)
    return evaluate(size if root.low > 0 else -size)


def _candidates(marks: list[_Mark]) -> Iterator[Value]:
    gaps: list[tuple[fmpq | None, fmpq | None]] = []
    reached: fmpq | None = None
    for low, high, _ in sorted([*marks, *((x, x, x) for x in _LANDMARKS)], key=lambda m: m[0]):
        if reached is None or reached < low:
            gaps.append((reached, low))
        reached = high if reached is None else max(reached, high)
    gaps.append((reached, None))
    roots = [root for _, _, root in marks if root is not None]
    fractions = [*_LANDMARKS, *(root for root in roots if isinstance(root, fmpq))]
    fractions += (simplest_between(*gap) for gap in gaps)
    yield from sorted(fractions, key=lambda x: (abs(x.p) + x.q, x.q, x < 0))
    yield from roots
    for row in zip(*map(_within, gaps), strict=False):
        yield from reversed(row)


def _within(gap: tuple[fmpq | None, fmpq | None]) -> list[fmpq]:
    low, high = gap
    if low is None or high is None:
        start, side = (-high, -1) if high is not None else (low or fmpq(0), 1)
        return [side * (start.ceil() + step) for step in _STEPS]
    width = high - low
    places = (low + share * width for share in _SHARES)
    return [simplest_between(x - width / 1000, x + width / 1000) for x in places]
