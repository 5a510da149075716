"""The conditions that an author takes for granted, such as n ≥ 1 and k ≤ n.

The candidates come from the formula alone: what keeps each binomial, factorial, index and range
in its natural region, and the first few values of each letter. If the formula holds under all of
them, its failures lie on an edge, and each failing point then picks a candidate that leaves it out.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import islice, permutations
from math import inf

from faulhaber_magics.algebra.catalogue import CATALOGUE
from faulhaber_magics.budget import budget
from faulhaber_magics.documents.meaning.glance import is_false, seems_true, trials, whole_domain
from faulhaber_magics.domains.deciding import decider
from faulhaber_magics.domains.lattice import as_values
from faulhaber_magics.domains.linear import Linear
from faulhaber_magics.domains.variables import free_in, is_divisibility
from faulhaber_magics.errors import FaulhaberError
from faulhaber_magics.reading.index_algebra import tidy
from faulhaber_magics.syntax.arbitrary import sequences_in
from faulhaber_magics.syntax.claims import Chain, Claim, Predicate, Statement, expressions
from faulhaber_magics.syntax.spelling import is_real_letter
from faulhaber_magics.syntax.substitution import inline, substitute
from faulhaber_magics.syntax.tree import (
    ONE,
    ZERO,
    Binder,
    Call,
    Defined,
    Div,
    Mul,
    Node,
    Sym,
    node,
    walk,
)
from faulhaber_magics.verdicts.trial import Failure, Passed

_WIDEST_EDGE, _WIDEST_STATED_EDGE = 3, 1
_MOST_ADDED, _MOST_CANDIDATES = 6, 16
_UNITS_A_LOOK, _POINTS_A_LOOK = 40_000, 200
_DEEPEST_RANGE = 3
_MOST_ORDERED = 4


def narrowed(statement: Statement, *conditions: Claim) -> Statement:
    """A new lower bound on a letter takes the place of an old one."""
    bounded = {_bounded_letter(each) for each in conditions} - {None}
    kept = (each for each in statement.conditions if _bounded_letter(each) not in bounded)
    last = {_bounded_letter(each) or each: each for each in conditions}
    return replace(statement, conditions=(*kept, *last.values()))


def _bounded_letter(condition: Claim) -> str | None:
    match condition:
        case Chain((Sym(name), low), (">=",)) if not low.free:
            return name
    return None


class Edges:
    def __init__(self, statement: Statement) -> None:
        self._statement, self._domain = statement, whole_domain(statement)
        self._natural: list[Claim] = []
        found = (each for tree in expressions(statement.claim) for each in _natural(inline(tree)))
        for low, high in islice(dict.fromkeys(found), _MOST_CANDIDATES):
            self._consider(low, high)
        self._first_values = sorted(self._bounds(), key=lambda pair: pair[0])

    def _consider(self, low: Node, high: Node) -> None:
        """Only a condition that leaves room, so that no formula is narrowed to a line."""
        names = (gap := tidy(high - low)).free
        if len(names) < 2 or not names <= self._domain.integers:
            return
        roomy = (
            Chain((c.sides[0] + 2, c.sides[1]), ("<=",))
            for c in self._natural
            if isinstance(c, Chain)
        )
        trial = narrowed(self._statement, *roomy, Chain((node(2), gap), ("<=",)))
        if not whole_domain(trial).region.is_empty():
            self._natural.append(Chain((tidy(low), tidy(high)), ("<=",)))

    def _bounds(self) -> Iterator[tuple[int, Claim]]:
        region, stated = self._domain.region, free_in(*self._statement.conditions)
        for name in sorted(self._domain.integers):
            low, high = region.minimum(Linear.variable(name)), region.maximum(Linear.variable(name))
            width = _WIDEST_STATED_EDGE if name in stated and low > -inf else _WIDEST_EDGE
            for step in range(low > -inf, width + 1 if high == inf else 0):
                yield (
                    step,
                    Chain((Sym(name), node(step + (int(low) if low > -inf else 0))), (">=",)),
                )
        claim = self._statement.claim
        is_modular = is_divisibility(claim) or len(expressions(claim)) > 2
        if is_modular and "p" in self._domain.integers - stated:
            yield 1, Predicate("prime", Sym("p"))

    def inside(self) -> Statement:
        """The statement, away from every edge."""
        return narrowed(self._statement, *self._natural, *(each for _, each in self._first_values))

    def from_one(self) -> Statement:
        """With each letter that has no bound of its own from 1."""
        least = self._domain.region.minimum
        stated = free_in(*(each for each in self._statement.conditions if isinstance(each, Chain)))
        names = (n for n in sorted(self._domain.integers - stated) if least(Linear.variable(n)) < 1)
        return narrowed(self._statement, *(Chain((Sym(name), ONE), (">=",)) for name in names))

    def order_that_mends(self) -> Claim | None:
        """Such as m < n, if the statement holds wherever that does."""
        letters = map(Sym, sorted(self._domain.integers)[:_MOST_ORDERED])
        left, right = expressions(self._statement.claim)[:2]
        for small, large in permutations(letters, 2):
            half = narrowed(self.inside(), Chain((small + 1, large), ("<",)))
            if whole_domain(half).region.is_empty() or not seems_true(half) or first_failure(half):
                continue
            # Outside a triangle both sides vanish, whatever the misprint.
            vanishes = replace(half, claim=Chain((left, ZERO), ("=",)))
            if not (left.free and right.free and seems_true(vanishes)):
                return Chain((small, large), ("<",))
        return None

    def left_out(self, only_undefined: bool = False) -> list[Claim] | None:
        """Conditions under which no small point fails; or under which the first has a value."""
        added: list[Claim] = []
        candidates = [*self._natural, *(each for _, each in self._first_values)]
        for _ in range(_MOST_ADDED + 1):
            failure = first_failure(narrowed(self._statement, *added))
            if failure is None or (only_undefined and is_false(failure)):
                return self._needed(added) if failure is None else added
            if (found := next((c for c in candidates if _leaves_out(c, failure)), None)) is None:
                return None
            added.append(found)
        return None

    def _needed(self, added: list[Claim]) -> list[Claim]:
        added = list({_bounded_letter(each) or each: each for each in added}.values())
        for each in added[:-1]:
            others = [other for other in added if other is not each]
            added = added if first_failure(narrowed(self._statement, *others)) else others
        return added


def first_failure(statement: Statement, only_false: bool = False) -> Failure | None:
    with budget(_UNITS_A_LOOK):
        for _, result in islice(trials(statement), _POINTS_A_LOOK):
            if not isinstance(result, Passed) and (is_false(result) or not only_false):
                return result
    return None


def as_positive(statement: Statement) -> list[Claim]:
    """For a root or an inequality, where an author seldom says that a letter is positive."""
    claim = statement.claim
    calls = {
        p.name for tree in expressions(claim) for p in walk(inline(tree)) if isinstance(p, Call)
    }
    is_equation = isinstance(claim, Chain) and claim.operators == ("=",)
    if is_equation and calls.isdisjoint(["sqrt", "abs", "floor", "ceil", "log"]):
        return []
    return [
        Chain((Sym(name), ZERO), (">",))
        if is_real_letter(name)
        else Chain((Sym(name), ONE), (">=",))
        for name in sorted(whole_domain(statement).indeterminates - sequences_in(claim))
    ]


def _leaves_out(condition: Claim, failure: Failure) -> bool:
    with suppress(FaulhaberError):
        return decider(condition)(as_values(failure.point)).holds is False
    return False


def _natural(tree: Node, depth: int = 0) -> Iterator[tuple[Node, Node]]:
    """Pairs of a smaller and a larger. Within a sum they are taken at the ends of its range."""
    if isinstance(tree, Binder):
        yield tree.low, tree.high + 1
        if not depth:
            yield tree.low + 1, tree.high
        for low, high in _natural(tree.body, depth + 1) if depth < _DEEPEST_RANGE else ():
            for end in (tree.low, tree.high):
                yield substitute(low, {tree.index: end}), substitute(high, {tree.index: end})
        return
    if isinstance(tree, Call) and tree.name == "binomial":
        if not depth:
            yield from ((tree.args[1], tree.args[0]), (ZERO, tree.args[1]))
    elif isinstance(tree, Call) and tree.args:
        kind = CATALOGUE[tree.name].signature.kind
        yield from ((ZERO, each) for place, each in enumerate(tree.args) if kind(place).is_integer)
    elif isinstance(tree, Defined) and tree.args and tree.definition.initial:
        yield node(tree.definition.initial[0][0]), tree.args[0]
    elif isinstance(tree, Div):
        factors = tree.bottom.items if isinstance(tree.bottom, Mul) else (tree.bottom,)
        yield from ((ONE, each) for each in factors if not isinstance(each, Call))
    for child in tree.children:
        yield from _natural(child, depth)
