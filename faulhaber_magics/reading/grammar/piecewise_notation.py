"""Reading truth values, Kronecker's delta and formulas by cases."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from faulhaber_magics.reading.context import PREDICATES
from faulhaber_magics.reading.grammar.statements import read_claim
from faulhaber_magics.reading.tokens import RELATIONS, Type
from faulhaber_magics.syntax.spelling import is_variable
from faulhaber_magics.syntax.tree import Call, Node, Sym, multiply, node
from faulhaber_magics.syntax.truths import CASES, Branch, by_cases, truth

if TYPE_CHECKING:
    from faulhaber_magics.reading.grammar.reader import Reader

_OTHERWISE = ("otherwise", "else", "elsewhere")
JOINING_WORDS = frozenset(["or", *_OTHERWISE])
_CLAIMING = RELATIONS | PREDICATES | {"in", r"\mid"}
_MOST_BRANCHES = 40
"""Each branch lies inside the one before it, and trees have a limit on depth."""


def read(reader: Reader) -> Node | None:
    """None, with nothing taken, if no such notation stands here."""
    first = reader.peek()
    if first.text in reader.context.scope.definitions:
        return None
    tree = None
    if reader.at("[") and _holds_claim(reader):
        reader.advance()
        tree = _condition(reader, ("and", ","))
        reader.expect("]")
    elif reader.next_are(CASES, "(") and reader.inside(reader.place + 1, ("for", *_OTHERWISE)):
        tree = _cases(reader)
    elif reader.at("delta"):
        tree = _delta(reader)
    return tree and replace(tree, span=reader.span_from(first))


def _holds_claim(reader: Reader) -> bool:
    """One bar means "divides", and two an absolute value."""
    bars = reader.inside(reader.place, ("|",))
    return len(bars) == 1 or bool(reader.inside(reader.place, _CLAIMING))


def _condition(reader: Reader, conjunctions: tuple[str, ...]) -> Node:
    """`and` binds tighter than `or`."""
    sides = [[truth(read_claim(reader))]]
    while reader.at("or", *conjunctions) and reader.peek(1).text not in (";", ")"):
        if reader.advance().text == "or" or reader.accept("or"):
            sides.append([])
        reader.accept("and")
        sides[-1].append(truth(read_claim(reader)))
    joined = tuple(map(multiply, sides))
    return Call("max", joined) if joined[1:] else joined[0]


def _cases(reader: Reader) -> Node:
    """`cases(1 if n = 0, 1/n otherwise)`. LaTeX's rows end in `;`, and its `&` is an `if`."""
    reader.advance()
    has_rows = bool(reader.inside(reader.place, (";",)))
    reader.advance()
    branches: list[Branch] = []
    while not reader.accept(")"):
        if branches and branches[-1].condition is None:
            raise reader.peek().error('no case can follow the one for "otherwise"')
        if len(branches) == _MOST_BRANCHES:
            raise reader.peek().error(f"there are too many cases; the limit is {_MOST_BRANCHES}")
        branches.append(_branch(reader, ("and", ",") if has_rows else ("and",)))
        if not reader.at(",", ";", ".", ")"):
            raise reader.unexpected("the next case")
        while reader.accept(",", ";", "."):
            pass
    return by_cases(branches)


def _branch(reader: Reader, conjunctions: tuple[str, ...]) -> Branch:
    value, is_led = reader.expression(), False
    while reader.at("for") or (reader.at(",") and reader.peek(1).text in ("for", *_OTHERWISE)):
        is_led |= reader.advance().text == "for"
    if reader.accept(*_OTHERWISE):
        return Branch(value, None)
    if not is_led:
        raise reader.unexpected("if and a condition, or otherwise,")
    return Branch(value, _condition(reader, conjunctions))


def _delta(reader: Reader) -> Node | None:
    """`delta(i, j)`, `delta_{i,j}`, and `delta_{ij}` where a letter of it is a variable."""
    skipped = 2 if reader.next_are("delta", "_", "{") else 1
    opener = reader.peek(skipped).text
    if opener != ("{" if skipped == 2 else "("):
        return None
    if len(reader.inside(reader.place + skipped, (",",))) == 1:
        reader.place += skipped
        return Call("kronecker", tuple(reader.listed(reader.expression, opener)))
    end = reader.partners[reader.place + skipped]
    pieces = reader.tokens[reader.place + skipped + 1 : end]
    symbols = [piece.text for piece in pieces] if pieces[1:] else list(reader.peek(3).text)
    is_pair = len(symbols) == 2 and all(is_variable(each) or each.isdigit() for each in symbols)
    if opener == "(" or not is_pair or any(piece.type is Type.SYMBOL for piece in pieces):
        return None
    if reader.variables.isdisjoint(symbols):
        return None
    reader.place = end + 1
    return Call("kronecker", tuple(node(int(s)) if s.isdigit() else Sym(s) for s in symbols))
