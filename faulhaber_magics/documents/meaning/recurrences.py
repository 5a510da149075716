"""A recurrence from the pieces of a text: its rule, and its first values."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping

from faulhaber_magics.documents.meaning.cleaning import is_letter, spelt, unwrapped
from faulhaber_magics.documents.meaning.links import Side, read_side
from faulhaber_magics.documents.meaning.pieces import Piece
from faulhaber_magics.documents.meaning.shapes import Shape, Use, whole_use
from faulhaber_magics.documents.meaning.sides import SideReader
from faulhaber_magics.documents.meaning.surroundings import Meaning, Surroundings
from faulhaber_magics.errors import FaulhaberError
from faulhaber_magics.reading.grammar.recurrence_rules import Relation, uses_of
from faulhaber_magics.reading.index_algebra import whole_number
from faulhaber_magics.syntax.substitution import substitute
from faulhaber_magics.syntax.tree import ZERO, Call, Definition, Node, Sym, node
from faulhaber_magics.syntax.truths import CASES

_MOST_FIRST_VALUES = 10
_LOWER_BOUNDS = ("is_greater", "is_at_least")


def has_cases(piece: Piece) -> bool:
    return any(token.text.endswith("cases") for token in piece.tokens)


def first_values(piece: Piece, shape: Shape, around: Surroundings) -> Iterator[tuple[int, Node]]:
    """`a_0 = 1`, or `a_1 = a_2 = 1`."""
    *heads, last = piece.cut()[0]
    value = read_side(SideReader(around, last), last)
    for use in (whole_use(unwrapped(head)) for head in heads):
        if use is None or use.shape != shape or not isinstance(value, Side) or value.doubts:
            return
        index, *others = use.arguments
        is_general = all(len(other) == 1 and is_letter(other[0]) for other in others)
        if is_general and re.fullmatch("[0-9]{1,3}", spelt(index)):
            yield int(spelt(index)), value.tree


def recurrence(
    rule: Piece, use: Use, given: Mapping[int, Node], around: Surroundings
) -> Definition:
    """Raises `FaulhaberError` while the parts do not make a whole."""
    letters = [[token.text for token in part if is_letter(token)] for part in use.arguments]
    if any(len(each) != 1 for each in letters):
        raise FaulhaberError("a rule has one index")
    itself = Definition(use.shape.name, tuple(each[0] for each in letters), ZERO)
    reader = SideReader(around, rule.tokens, {use.shape: Meaning("", itself)})
    left, right = (reader.tree(side) for side in rule.cut()[0][:2])
    initial = dict(given)
    if all(len(part) == 1 for part in use.arguments):
        right = _without_first_cases(right, itself, initial)
    if reader.doubts or not initial or not uses_of(itself, right):
        raise FaulhaberError("the rule is not complete")
    relation = Relation(itself, itself.parameters, left, right, rule.tokens[0].span)
    return relation.definition(initial, None)


def _without_first_cases(tree: Node, itself: Definition, initial: dict[int, Node]) -> Node:
    """The rule in a formula by cases. Those such as "1 if n = 0" join the first values."""
    index = itself.parameters[0]
    while isinstance(tree, Call) and tree.name == CASES:
        value, condition, *rest = tree.args
        if not rest and isinstance(condition, Call) and condition.name in _LOWER_BOUNDS:
            return value if condition.args[0] == Sym(index) and not condition.args[1].free else tree
        places = _places(condition, index)
        if not places or not rest or uses_of(itself, value):
            return tree
        initial |= {p: substitute(value, {index: node(p)}) for p in places if p not in initial}
        tree = rest[0]
    return tree


def _places(condition: Node, index: str) -> list[int]:
    """Those at which `n = 1`, `n = 0 or n = 1` or `n <= 1` holds."""
    match condition:
        case Call("max", (first, second)):
            found = _places(first, index), _places(second, index)
            return [*found[0], *found[1]] if all(found) else []
        case Call(name, (Sym(name=letter), end)) if letter == index:
            if (last := whole_number(end)) is not None and 0 <= last < _MOST_FIRST_VALUES:
                ranges = {
                    "kronecker": (last, last + 1),
                    "is_at_most": (0, last + 1),
                    "is_less": (0, last),
                }
                return list(range(*ranges.get(name, (0, 0))))
    return []
