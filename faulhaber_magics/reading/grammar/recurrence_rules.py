"""From a recurrence as it is written to a rule that gives each term from earlier ones."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import count

from faulhaber_magics.errors import FaulhaberError, Span
from faulhaber_magics.reading.index_algebra import constant, tidy, whole_number
from faulhaber_magics.syntax.lowering import Restricted
from faulhaber_magics.syntax.substitution import substitute
from faulhaber_magics.syntax.tree import (
    ONE,
    ZERO,
    Add,
    Binder,
    Defined,
    Definition,
    Div,
    Earlier,
    Itself,
    Mul,
    Neg,
    Node,
    Num,
    Sum,
    Sym,
    add,
    map_children,
    multiply,
    node,
    walk,
)

FARTHEST_INDEX = 10**6


def uses_of(itself: Definition, tree: Node) -> list[Defined]:
    return [part for part in walk(tree) if isinstance(part, Defined) and part.definition is itself]


def shifted(tree: Node, index: str, shift: int) -> Node:
    return substitute(tree, {index: Sym(index) - shift}) if shift else tree


@dataclass(frozen=True)
class Relation:
    """`left = right`, in which the sequence stands as uses of a definition with no body."""

    itself: Definition
    parameters: tuple[str, ...]
    left: Node
    right: Node
    span: Span

    def definition(self, initial: Mapping[int, Node], least: int | None) -> Definition:
        """`least` is the first value of the index for which the relation is said to hold."""
        name, index = self.itself.name, self.parameters[0]
        self._refuse_hidden_parameters()
        following = next(place for place in count(min(initial)) if place not in initial)
        shift, body = self._solved(following)
        if least is not None and least + shift > following:
            message = f"{name}({following}) has no initial value, and the rule starts after it"
            raise FaulhaberError(message, self.span)
        is_as_written, run = body is self.right, following - min(initial)
        offsets = [self._offset(use) for use in uses_of(self.itself, body)]
        order = max((shift - offset for offset in offsets if offset is not None), default=0)
        if order > run:
            message = f"this recurrence needs {order} initial values"
            lack = f", and has {run}" if run == len(initial) else " at consecutive indices"
            raise FaulhaberError(message + lack, self.span)
        is_fixed = None not in offsets and run == len(initial)
        body = shifted(self._referring(body, shift if is_fixed else None), index, shift)
        if least is not None and is_fixed:
            self._refuse_contradiction(body, initial, max(least + shift, min(initial) + order))
        body = body if is_as_written and is_fixed else _with_tidy_indices(body)
        return Definition(name, self.parameters, body, tuple(sorted(initial.items())))

    def _refuse_hidden_parameters(self) -> None:
        for part in walk(Add((self.left, self.right))):
            if isinstance(part, Binder | Restricted) and uses_of(self.itself, part.body):
                indices = (part.index,) if isinstance(part, Binder) else part.range.indices
                if hidden := set(indices).intersection(self.parameters):
                    raise FaulhaberError(f"this index hides the parameter {min(hidden)}", part.span)

    def _offset(self, use: Defined) -> int | None:
        """The 2 of a(n+2), if its further arguments are the parameters."""
        index, *others = map(Sym, self.parameters)
        offset = whole_number(use.args[0] - index) if list(use.args[1:]) == others else None
        return offset if offset is not None and abs(offset) < FARTHEST_INDEX else None

    def _offsets(self, tree: Node) -> list[int]:
        offsets = map(self._offset, uses_of(self.itself, tree))
        return [offset for offset in offsets if offset is not None]

    def _solved(self, following: int) -> tuple[int, Node]:
        """The offset of the latest term, and that term in the others."""
        own = self._offsets(self.left) if isinstance(self.left, Defined) else []
        if own and all(offset < own[0] for offset in self._offsets(self.right)):
            return own[0], self.right
        difference = self.left - self.right
        difference = self._with_last_terms_apart(difference, self._offsets(difference), following)
        if not (offsets := self._offsets(difference)):
            raise self._unsolved()
        weight, rest = self._linear(difference, max(offsets))
        if constant(weight) == 0:
            raise self._unsolved()
        if isinstance(weight, Neg) or weight == -ONE:
            return max(offsets), rest / -weight
        terms = rest.items if isinstance(rest, Add) else (rest,)
        return max(offsets), add(-term for term in terms) / weight

    def _unsolved(self) -> FaulhaberError:
        term = f"{self.itself.name}({', '.join(self.parameters)})"
        message = f"this cannot be solved for its latest term; write it as {term} = ..."
        return FaulhaberError(message, self.span)

    def _with_last_terms_apart(self, tree: Node, others: list[int], following: int) -> Node:
        """The latest term may be the last of a sum, as in the Bernoulli numbers' recurrence."""
        if isinstance(tree, Sum):
            last = substitute(tree.body, {tree.index: tree.high})
            latest = max(self._offsets(last), default=None)
            if latest is None or latest < max(others, default=latest):
                return tree
            index, length = self.parameters[0], tree.high - tree.low
            first, second = (
                whole_number(substitute(length, {index: node(following - latest + step)}))
                for step in (0, 1)
            )
            if first is None or second is None or not 0 <= first <= second:
                raise self._unsolved()
            return replace(tree, high=tidy(tree.high - 1)) + last
        if not isinstance(tree, Add | Neg | Mul | Div):
            return tree
        return map_children(tree, lambda part: self._with_last_terms_apart(part, others, following))

    def _linear(self, tree: Node, offset: int) -> tuple[Node, Node]:
        """A weight and a rest, with tree = weight * (the term at that offset) + rest."""
        holders = [i for i, child in enumerate(tree.children) if offset in self._offsets(child)]
        if not holders:
            return (ONE, ZERO) if offset in self._offsets(tree) else (ZERO, tree)
        if isinstance(tree, Add):
            weights, rests = zip(*(self._linear(t, offset) for t in tree.items), strict=True)
            return add(weights), add(rests)
        place = holders[0]
        if holders[1:] or not (
            isinstance(tree, Mul | Neg) or (isinstance(tree, Div) and not place)
        ):
            raise self._unsolved()
        weight, rest = self._linear(tree.children[place], offset)
        return _with_factor(tree, place, weight), _with_factor(tree, place, rest)

    def _referring(self, tree: Node, shift: int | None) -> Node:
        """With `Earlier` for each use, or else, given no shift, `Itself`."""
        if not isinstance(tree, Defined) or tree.definition is not self.itself:
            return map_children(tree, lambda child: self._referring(child, shift))
        if shift is None:
            return Itself(tuple(self._referring(a, None) for a in tree.args), span=tree.span)
        return Earlier(shift - (self._offset(tree) or 0), span=tree.span)

    def _refuse_contradiction(self, body: Node, initial: Mapping[int, Node], first: int) -> None:
        def at(tree: Node, place: int) -> Node:
            if isinstance(tree, Earlier):
                return initial[place - tree.lag]
            return map_children(tree, lambda child: at(child, place))

        for place in range(first, max(initial) + 1):
            value = at(substitute(body, {self.parameters[0]: node(place)}), place)
            has_pole = any(isinstance(p, Div) and constant(p.bottom) == 0 for p in walk(value))
            if not has_pole and constant(value - initial[place]):
                message = f"the rule gives {self.itself.name}({place}) another value"
                raise FaulhaberError(f"{message}; start its condition later", self.span)


def _with_factor(tree: Node, place: int, factor: Node) -> Node:
    if factor == ZERO:
        return ZERO
    if isinstance(tree, Div):
        return factor / tree.bottom
    if isinstance(tree, Neg):
        return -factor
    return multiply((*tree.children[:place], factor, *tree.children[place + 1 :]))


def _with_tidy_indices(tree: Node) -> Node:
    """So that (n - 1) + 1 reads n."""
    if isinstance(tree, Add) and all(isinstance(p, Add | Neg | Sym | Num) for p in walk(tree)):
        return tidy(tree)
    return map_children(tree, _with_tidy_indices)
