"""General terms that no last term spells: a middle term, or a pattern in the first terms.

These only propose. A guess counts once it gives every written term.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from math import factorial, lcm

from flint import fmpq, fmpq_poly

from faulhaber_magics.reading.index_algebra import constant, same_value, tidy, whole_number
from faulhaber_magics.syntax.claims import Chain, Claim, Predicate
from faulhaber_magics.syntax.substitution import substitute
from faulhaber_magics.syntax.tree import ONE, ZERO, Add, Mul, Node, Num, Pow, Sym, add, node, walk

USUAL_STARTS = (ONE, ZERO, node(2), node(3))

_HIGHEST_DEGREE = 3
_MOST_IRREGULAR = 2
"""First terms that may hide the shape, as in 1 + 2x + 3x^2."""
_LONGEST_STEP = 1_000


@dataclass(frozen=True)
class Guess:
    body: Node
    low: Node
    high: Node


@dataclass(frozen=True)
class _Column:
    """A part that is `start + growth(k)` in term k."""

    start: Node
    growth: fmpq_poly

    def at(self, k: Sym) -> Node:
        if self.growth.degree() <= 1:
            return tidy(self.start + self.growth[0] + Num(self.growth[1]) * k)
        bottom = int(self.growth.denom())
        powers = (
            tidy(Num(self.growth[i] * bottom) * k**i) for i in range(self.growth.degree(), 0, -1)
        )
        return add([*powers, tidy((self.start + self.growth[0]) * bottom)]) / bottom

    def places_of(self, value: Node) -> Iterator[Node]:
        if self.growth.degree() == 1:
            yield tidy((value - self.start - self.growth[0]) / self.growth[1])
        elif (wanted := constant(value - self.start)) is not None:
            yield from (Num(root) for root, _ in (self.growth - wanted).roots())


def from_middle_term(first: Node, general: Node, last: Node, index: str) -> Iterator[Guess]:
    """The `k C(n,k)` between two runs of dots. Its limits are sought in the outer terms."""

    def places(term: Node, usual: Sequence[Node]) -> list[Node]:
        parts = [*usual, *walk(term), *map(Sym, sorted(general.free - {index}))]
        near = (tidy(part + step) for step in (0, -1, 1) for part in parts)
        found = dict.fromkeys(near)
        return [at for at in found if same_value(substitute(general, {index: at}), term)]

    highs = places(last, ())
    for low in places(first, USUAL_STARTS):
        yield from (Guess(general, low, high) for high in highs if is_whole(high - low))


def from_columns(head: Sequence[Node], tail: Sequence[Node], index: Sym) -> Iterator[Guess]:
    """Terms of one shape, in which each part that changes is a polynomial in the term's number.

    Equal steps need two terms, as people write them. A degree of 2 or 3 needs a term to spare,
    besides the one that fixes the length, since any d + 1 numbers have a polynomial of degree d.
    """
    highest = min(_HIGHEST_DEGREE, max(1, len(head) + len(tail) - 3))
    for skipped in range(min(_MOST_IRREGULAR, len(head) - 2) + 1):
        columns: list[_Column] = []
        body = _general(head[skipped:], skipped + 1, index, columns)
        if body is None or any(column.growth.degree() > highest for column in columns):
            continue
        values = dict.fromkeys([*walk(tail[-1]), ONE])
        highs = [high for each in columns for value in values for high in each.places_of(value)]
        highs += (Sym(name) + step for name in sorted(tail[-1].free) for step in (0, -1, 1))
        for high in dict.fromkeys(highs):
            if is_whole(high) or whole_when(high) is not None:
                yield Guess(body, ONE, _over_one_denominator(high))


def from_first_terms(head: Sequence[Node], length: Node, index: Sym) -> Iterator[Guess]:
    """As `from_columns`. With no last term, one of the first must be to spare."""
    for skipped in range(min(_MOST_IRREGULAR, len(head) - 2) + 1):
        columns: list[_Column] = []
        body = _general(head[skipped:], skipped + 1, index, columns)
        highest = min(_HIGHEST_DEGREE, len(head) - 2)
        if body is not None and all(column.growth.degree() <= highest for column in columns):
            yield Guess(body, ONE, length)


def from_first_ratio(head: Sequence[Node], length: Node, index: Sym) -> Iterator[Guess]:
    if constant(head[0]) != 0:
        yield Guess(head[0] * Pow(tidy(head[1] / head[0]), index - 1), ONE, length)


def _general(parts: Sequence[Node], first: int, index: Sym, columns: list[_Column]) -> Node | None:
    """What is `parts[i]` at the index `first + i`. The columns that it uses join the list."""
    model = parts[-1]
    if all(part == model for part in parts):
        return model
    gaps = [constant(part - parts[0]) for part in parts]
    numbers = [gap for gap in gaps if gap is not None]
    shaped = [_shaped_like(part, model) for part in parts]
    is_alike = all(
        len(part.children) == len(model.children) and part.with_children(model.children) == model
        for part in shaped
    )
    is_column = len(numbers) == len(parts)
    if model.children and is_alike and not (is_column and isinstance(model, Add)):
        rows = zip(*(part.children for part in shaped), strict=True)
        children = [_general(row, first, index, columns) for row in rows]
        found = tuple(child for child in children if child is not None)
        return model.with_children(found) if len(found) == len(children) else None
    if not is_column:
        return None
    column = _Column(parts[0], _through(numbers, first))
    columns += [column] * (column.growth.degree() > 0)
    return column.at(index)


def _shaped_like(part: Node, model: Node) -> Node:
    """With the exponent or the factor 1 that nobody writes."""
    if isinstance(model, Pow) and part == model.base and not isinstance(part, Num):
        return Pow(part, ONE)
    if isinstance(model, Mul) and not isinstance(part, Mul) and part.free:
        return Mul((ONE, part))
    return part


def _through(values: Sequence[fmpq], first: int) -> fmpq_poly:
    """Newton's forward formula."""
    total, falling = fmpq_poly(0), fmpq_poly(1)
    for order in range(len(values)):
        total += falling * values[0] / factorial(order)
        falling *= fmpq_poly([-first - order, 1])
        values = [after - before for before, after in pairwise(values)]
    return total


def _denominator(tree: Node) -> int:
    numbers = (part for part in walk(tidy(tree)) if isinstance(part, Num))
    return lcm(*(int(number.value.q) for number in numbers))


def _over_one_denominator(tree: Node) -> Node:
    return tidy(tree * _denominator(tree)) / _denominator(tree)


def is_whole(count: Node) -> bool:
    """Whether no fraction stands in it."""
    return _denominator(count) == 1


def whole_when(count: Node) -> Claim | None:
    """The one class of remainders in which a linear count such as (n + 1)/2 is an integer."""
    if len(count.free) != 1 or not 1 < (modulus := _denominator(count)) <= _LONGEST_STEP:
        return None
    (name,) = count.free
    start, after = (substitute(count, {name: at}) for at in (ZERO, ONE))
    if not same_value(count, start + (after - start) * Sym(name)):
        return None
    values = (substitute(count, {name: node(rest)}) for rest in range(modulus))
    rests = [rest for rest, value in enumerate(values) if whole_number(value) is not None]
    if len(rests) != 1:
        return None
    if modulus == 2:
        return Predicate("odd" if rests[0] else "even", Sym(name))
    return Chain((Sym(name), node(rests[0])), ("=",), node(modulus))
