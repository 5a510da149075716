"""Rules that rewrite sums."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

from faulhaber_magics.domains import ranges
from faulhaber_magics.domains.linear import Linear
from faulhaber_magics.domains.memo import memo
from faulhaber_magics.domains.obstacles import Split, Unproved
from faulhaber_magics.domains.polynomials import is_integer_valued, linear, plain
from faulhaber_magics.domains.region import Region
from faulhaber_magics.proof.kernel.checker import Prose, Rule
from faulhaber_magics.proof.kernel.defined import require_defined
from faulhaber_magics.proof.kernel.goal import Goal
from faulhaber_magics.proof.kernel.positivity import decide, is_nonnegative
from faulhaber_magics.proof.kernel.settle import settle, tidy
from faulhaber_magics.syntax.claims import Chain
from faulhaber_magics.syntax.substitution import fresh_name, substitute
from faulhaber_magics.syntax.tree import (
    ZERO,
    Add,
    Binder,
    Defined,
    Definition,
    Div,
    Fold,
    Mul,
    Neg,
    Node,
    Product,
    Sum,
    Sym,
    add,
    multiply,
)

Path = tuple[int, ...]


@memo
def gather(tree: Node, index: str, low: Node, high: Node) -> tuple[Node, Node]:
    """A summand and a rest, with tree = sum(summand, index=low..high) + rest.

    The tree is settled, the index is not free in it, and the range is not reversed.
    """
    if isinstance(tree, Sum):
        if (outside := ranges.terms_outside(tree, low, high)) is not None:
            return ranges.term_at(tree, Sym(index)), add(outside)
        taken = {index, *tree.free, *low.free, *high.free}
        tree = ranges.reindexed(tree, fresh_name(tree.index, taken))
        summand, rest = gather(tree.body, index, low, high)
        if summand != ZERO:
            return replace(tree, body=summand), ZERO if rest == ZERO else replace(tree, body=rest)
    elif isinstance(tree, Add):
        summands, rests = zip(*(gather(term, index, low, high) for term in tree.items), strict=True)
        return add(summands), add(rests)
    elif isinstance(tree, Mul | Neg | Div):
        for place, factor in enumerate(
            tree.children if isinstance(tree, Mul) else tree.children[:1]
        ):
            summand, rest = gather(factor, index, low, high)
            if summand != ZERO:
                return _with_factor(tree, place, summand), _with_factor(tree, place, rest)
    return ZERO, tree


def _with_factor(tree: Node, place: int, factor: Node) -> Node:
    children = (*tree.children[:place], factor, *tree.children[place + 1 :])
    if factor == ZERO:
        return ZERO
    return multiply(children) if isinstance(tree, Mul) else tree.with_children(children)


@dataclass(frozen=True)
class Telescope(Rule):
    """The sums over one range have the summand G(k + 1) - G(k) + remainder.

    G must be defined from the first term to one past the last, so no pole is crossed. Terms
    outside the range, and both boundary values of G, stay in the goal.
    """

    remainder: Sum
    antidifference: Node = ZERO
    method = "telescoping"

    def premises(self, goal: Goal) -> list[Goal]:
        return list(self._premises(goal))

    @memo
    def _premises(self, goal: Goal) -> list[Goal]:
        total, region = self.remainder, goal.region
        summand, rest = self._gathered(goal)
        terms = ranges.inside(total, region)
        if any(linear(limit, region) is None for limit in (total.low, total.high)):
            require_defined(summand, terms)
        require_defined(total.body, terms)
        require_defined(
            self.antidifference, ranges.inside(replace(total, high=total.high + 1), region)
        )
        left_over = ZERO if total.body == ZERO else total
        return [
            Goal(summand - self.term(), terms).simplified(),
            Goal(
                self._at(total.high + 1) - self._at(total.low) + left_over + rest, region
            ).simplified(),
        ]

    def term(self) -> Node:
        difference = self._at(Sym(self.remainder.index) + 1) - self.antidifference
        return difference + self.remainder.body

    def _gathered(self, goal: Goal) -> tuple[Node, Node]:
        total, region = self.remainder, goal.region
        tree = settle(goal.expression, region)
        if total.index in tree.free | region.variables:
            raise Unproved("the index is not fresh")
        for limit in (total.low, total.high):
            require_defined(limit, region)
            if not is_integer_valued(plain(limit), region):
                raise Unproved("a limit may not be an integer")
        length = total.high - total.low + 1
        form = linear(length, region)
        if not (is_nonnegative(length, region) if form is None else decide(form, region)):
            raise Unproved("the range may be reversed")
        return gather(tree, total.index, total.low, total.high)

    def _at(self, place: Node) -> Node:
        return tidy(substitute(self.antidifference, {self.remainder.index: place}))

    def explain(self, goal: Goal) -> Prose:
        total = self.remainder
        gathered = replace(total, body=self._gathered(goal)[0])
        if self.antidifference == ZERO:
            value = Chain((gathered, ZERO if total.body == ZERO else total), ("=",))
            return ("Add term by term: ", value, ".")
        letter = fresh_name("g", goal.expression.free | {total.index})
        function = Definition(letter, (total.index,), ZERO)
        first, general, last = (
            Defined(function, (place,)) for place in (total.low, Sym(total.index), total.high + 1)
        )
        ends = last - first if total.body == ZERO else last - first + total
        return (
            "With the certificate ",
            Chain((general, self.antidifference), ("=",)),
            ", the sum telescopes to its boundary terms: ",
            Chain((gathered, ends), ("=",)),
            ".",
        )

    def caption(self, goal: Goal, place: int) -> str:
        return ("Each term", "What remains")[place]


def places(tree: Node, region: Region, path: Path = ()) -> Iterator[tuple[Path, Node, Region]]:
    """Each part of a settled tree, children first, with the region on which it is evaluated."""
    for place, child in enumerate(tree.children):
        if not isinstance(tree, Binder):
            yield from places(child, region, (*path, place))
        elif place == 0 and not isinstance(tree, Fold):
            yield from places(child, ranges.inside(tree, region), (*path, place))
    yield path, tree, region


def found_at(goal: Goal, path: Path) -> tuple[Node, Region]:
    for other, part, region in places(settle(goal.expression, goal.region), goal.region):
        if other == path:
            return part, region
    raise Unproved("there is no such part")


def with_part(goal: Goal, path: Path, part: Node) -> Goal:
    def put(tree: Node, rest: Path) -> Node:
        if not rest:
            return part
        children = list(tree.children)
        children[rest[0]] = put(children[rest[0]], rest[1:])
        return tree.with_children(tuple(children))

    return Goal(put(settle(goal.expression, goal.region), path), goal.region).simplified()


@dataclass(frozen=True)
class Replace(Rule):
    """Put an equal tree in the place of one part."""

    path: Path
    new: Node

    def premises(self, goal: Goal) -> list[Goal]:
        old, region = found_at(goal, self.path)
        require_defined(old - self.new, region)
        return [Goal(old - self.new, region).simplified(), with_part(goal, self.path, self.new)]

    def explain(self, goal: Goal) -> Prose:
        if not self.path:
            return ("Simplify to ", self.new, ".")
        return ("Use ", Chain((found_at(goal, self.path)[0], self.new), ("=",)), ".")

    def caption(self, goal: Goal, place: int) -> str:
        return ("Because", "What remains")[place]


@dataclass(frozen=True)
class Cut(Rule):
    """Break one sum into pieces."""

    path: Path
    split: Split

    def premises(self, goal: Goal) -> list[Goal]:
        old, region = found_at(goal, self.path)
        if not isinstance(old, Sum) or old.index not in self.split.names:
            raise Unproved("only a sum can be cut, along its index")
        if (
            not self.split.names <= region.variables | {old.index}
            or getattr(self.split, "modulus", 1) < 1
        ):
            raise Unproved("the pieces do not cover the range")
        return [with_part(goal, self.path, ranges.cut(old, self.split, region))]

    def explain(self, goal: Goal) -> Prose:
        old, region = found_at(goal, self.path)
        assert isinstance(old, Sum)
        return (
            "Cut the range: ",
            Chain((old, tidy(ranges.cut(old, self.split, region))), ("=",)),
            ".",
        )


@dataclass(frozen=True)
class Shift(Rule):
    """Move both limits of one sum up by an integer, and its index down."""

    path: Path
    by: Linear
    method = "shifting the index"

    def premises(self, goal: Goal) -> list[Goal]:
        return [with_part(goal, self.path, self._sums(goal)[1])]

    def _sums(self, goal: Goal) -> tuple[Sum, Node]:
        old, region = found_at(goal, self.path)
        if not isinstance(old, Sum) or not self.by.names <= region.variables - {old.index}:
            raise Unproved("only a sum can be shifted, by an integer that is fixed within it")
        step = self.by.tree()
        body = ranges.term_at(old, Sym(old.index) - step)
        return old, tidy(Sum(body, old.index, old.low + step, old.high + step))

    def explain(self, goal: Goal) -> Prose:
        return ("Shift the index: ", Chain(self._sums(goal), ("=",)), ".")


@dataclass(frozen=True)
class Reverse(Rule):
    """Add the terms of one sum in the opposite order, or multiply the factors of one product."""

    path: Path

    def premises(self, goal: Goal) -> list[Goal]:
        return [with_part(goal, self.path, self._sums(goal)[1])]

    def _sums(self, goal: Goal) -> tuple[Binder, Node]:
        old, _ = found_at(goal, self.path)
        if not isinstance(old, Sum | Product):
            raise Unproved("only a sum or a product can be reversed")
        mirror = old.low + old.high - Sym(old.index)
        return old, replace(old, body=tidy(ranges.term_at(old, mirror)))

    def explain(self, goal: Goal) -> Prose:
        return ("Reverse the order of the terms: ", Chain(self._sums(goal), ("=",)), ".")
