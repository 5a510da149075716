"""A piece as links: two sides and the relation between them."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from functools import partial
from typing import cast

from faulhaber_magics.documents.meaning import reasons
from faulhaber_magics.documents.meaning.cleaning import group_end, unwrapped
from faulhaber_magics.documents.meaning.guesses import first_terms
from faulhaber_magics.documents.meaning.pieces import Piece, sign_of, without_modulus
from faulhaber_magics.documents.meaning.shapes import Shape, Tokens
from faulhaber_magics.documents.meaning.sides import SideReader, UnknownSymbolError
from faulhaber_magics.documents.meaning.surroundings import Meaning, Surroundings
from faulhaber_magics.documents.passages import Place
from faulhaber_magics.documents.rulings import Skip
from faulhaber_magics.errors import FaulhaberError
from faulhaber_magics.reading.grammar.sequence_names import check_sequences
from faulhaber_magics.reading.index_algebra import whole_number
from faulhaber_magics.syntax.arbitrary import is_term
from faulhaber_magics.syntax.claims import Chain, Claim, Operator, Statement
from faulhaber_magics.syntax.notes import ReadingNote
from faulhaber_magics.syntax.spelling import is_counting_letter
from faulhaber_magics.syntax.substitution import fresh_name, inline
from faulhaber_magics.syntax.tree import (
    ZERO,
    Add,
    Binder,
    Call,
    Defined,
    Mul,
    Neg,
    Node,
    Pow,
    Series,
    Shorthand,
    Sum,
    Sym,
    call,
    map_children,
    node,
    walk,
)

_MEMBERSHIP = Skip(reasons.NOT_READ, "membership of a set is read only as a condition")
_ORDINARY_CALLS = frozenset(
    [
        "sqrt",
        "abs",
        "floor",
        "ceil",
        "min",
        "max",
        "gcd",
        "mod",
        "pi",
        "exp",
        "log",
        "sin",
        "cos",
        "tan",
        "cot",
    ]
)
_SERIES_VARIABLES = frozenset("xztqsu")
_LOWEST, _HIGHEST_DEGREE = -4, 30
"""The terms of a pole come first, and may not be left out."""
_EQUALS = {":=": "=", "?=": "=", "≡": "=", "≢": "!="}


@dataclass(frozen=True)
class Side:
    tree: Node
    meanings: dict[Shape, Meaning] = field(default_factory=dict)
    doubts: list[Skip] = field(default_factory=list)
    notes: list[ReadingNote] = field(default_factory=list)
    implied: list[Claim] = field(default_factory=list)


@dataclass(frozen=True)
class Link:
    place: Place
    source: str
    sign: str
    reading: Chain | Skip
    sides: tuple[Side, ...] = ()
    is_continued: bool = False
    """Whether its left side stands in an earlier display."""

    @property
    def meanings(self) -> dict[Shape, Meaning]:
        return {shape: meaning for side in self.sides for shape, meaning in side.meanings.items()}

    @property
    def is_plain(self) -> bool:
        return isinstance(self.reading, Chain) and not any(map(is_substantial, self.reading.sides))


def is_substantial(tree: Node) -> bool:
    """Whether it holds a sum, a binomial or a sequence, which equations to solve seldom do."""
    return any(
        isinstance(part, Binder | Series | Shorthand)
        or (isinstance(part, Defined) and bool(part.args))
        or (isinstance(part, Call) and part.name not in _ORDINARY_CALLS)
        for part in walk(tree)
    )


def has_sum(*trees: Node) -> bool:
    parts = (part for tree in trees for part in walk(tree))
    return any(isinstance(part, Binder | Series | Shorthand) for part in parts)


def read_side(reader: SideReader, tokens: Tokens) -> Side | Skip:
    try:
        tree = reader.tree(tokens)
    except UnknownSymbolError as error:
        return Skip(reasons.UNKNOWN_SYMBOL, error.message)
    except FaulhaberError as error:
        return Skip(reasons.NOT_READ, error.message)
    return Side(tree, reader.meanings, reader.doubts, list(reader.notes), reader.implied)


def links_of(piece: Piece, surroundings: Surroundings, earlier: Tokens | None = None) -> list[Link]:
    """`earlier` is the last side of the display before, for a piece that starts with its sign."""
    written, signs = piece.cut()
    is_continued = not written[0] and earlier is not None
    reader = SideReader(surroundings, [*piece.tokens, *(earlier or []) * is_continued])
    parts, moduli = _with_moduli([earlier or [], *written[1:]] if is_continued else written, signs)
    sides = [read_side(reader, part) for part in parts]
    links = []
    for place, token in enumerate(signs):
        sign, pair = sign_of(token), sides[place : place + 2]
        if sign == "=":
            pair = _as_first_terms(pair, parts[place : place + 2], reader) or pair
        where, source = piece.located([*written[place], token, *written[place + 1]])
        if place:
            where = piece.located([token, *written[place + 1]])[0]
        modulus = next(filter(None, moduli[place:]), None) or next(filter(None, moduli), None)
        if modulus and sign in ("=", "!=", "≡", "≢"):
            pair.append(read_side(reader, modulus))
        read = [side for side in pair if isinstance(side, Side)]
        reading = next((side for side in pair if isinstance(side, Skip)), None)
        if sign in ("~", "in"):
            reading = Skip(reasons.INEXACT, token.text) if sign == "~" else _MEMBERSHIP
        if reading is None:
            read = _with_whole_sums(read)
        chain = reading or _chain(sign, [side.tree for side in read], reader)
        links.append(Link(where, source, sign, chain, tuple(read), is_continued and not place))
    return links


def _as_first_terms(
    pair: list[Side | Skip], parts: list[Tokens], reader: SideReader
) -> list[Side | Skip] | None:
    """`1 + x + 2x^2 + 5x^3 + ...` has no general term, and says how the other side begins."""
    for place, (side, other) in enumerate((pair, pair[::-1])):
        is_unread = isinstance(side, Skip) or "O" in side.tree.free
        if not is_unread or isinstance(other, Skip) or not (found := first_terms(parts[place])):
            continue
        head, order = found
        if isinstance(written := read_side(reader, head), Skip):
            continue
        bases = {part.base for part in walk(written.tree) if isinstance(part, Pow)}
        shared = written.tree.free & other.tree.free
        names = [n for n in shared if Sym(n) in bases] or list(shared & _SERIES_VARIABLES)
        if len(names) != 1 or not (degree := _degree(written.tree, x := Sym(names[0]))):
            continue
        if order is not None:
            # Any other O, such as that of `n^2 + O(n)`, is about large values.
            if order[0] != x.name or is_counting_letter(x.name) or order[1] <= degree:
                continue
            degree = order[1] - 1
        k = Sym(fresh_name("k", other.tree.free))
        start = Sum(call("coeff", other.tree, x, k) * x**k, k.name, node(_LOWEST), node(degree))
        note = ReadingNote(("only the terms from ", x**_LOWEST, " to ", x**degree, " are compared"))
        doubt = Skip(reasons.UNSURE, "the terms that are written may not be all up to the last")
        cut = replace(other, tree=start, notes=[*other.notes, note], doubts=[*other.doubts, doubt])
        return [cut, written] if place else [written, cut]
    return None


def _degree(tree: Node, x: Sym) -> int | None:
    """The highest power of x that is written, if x stands in no other power."""
    powers = [part for part in walk(tree) if isinstance(part, Pow) and x.name in part.free]
    exponents = [whole_number(each.exponent) if each.base == x else None for each in powers]
    if not all(exponents):
        return None
    return (
        highest if (highest := max(filter(None, exponents), default=1)) <= _HIGHEST_DEGREE else None
    )


def _with_moduli(sides: list[Tokens], signs: Tokens) -> tuple[list[Tokens], list[Tokens]]:
    """The sides alone, and the modulus that each link has after its sign or its right side."""
    is_congruence = any(sign_of(sign) in "≡≢" for sign in signs)
    kept, moduli = [without_modulus(sides[0], is_congruence)[0]], []
    for sign, side in zip(signs, sides[1:], strict=True):
        if sign_of(sign) in "≡≢" and side and side[0].text == "_":
            end = group_end(side, 1)
            side, modulus = side[end:], unwrapped(side[1:end])
        else:
            side, modulus = without_modulus(side, is_congruence)
        kept.append(side)
        moduli.append(modulus)
    return kept, moduli


def _chain(sign: str, trees: list[Node], reader: SideReader) -> Chain | Skip:
    left, right, *modulus = trees
    if sign == "∤":
        chain = Chain((right, ZERO), ("!=",), left)
    else:
        chain = Chain((left, right), (cast(Operator, _EQUALS.get(sign, sign)),), *modulus)
    if any(map(_expands_the_unknown, trees)):
        return Skip(reasons.UNKNOWN_SYMBOL, "it expands an unknown function")
    try:
        check_sequences(Statement(chain), reader.context)
    except FaulhaberError as error:
        return Skip(reasons.UNKNOWN_SYMBOL, error.message)
    return chain


def _expands_the_unknown(tree: Node) -> bool:
    """In `[x^n] A(x)` or A'(x), A cannot be any sequence, whose terms stand at integers alone."""
    calls = (part for part in walk(tree) if isinstance(part, Call))
    coefficients = (part for part in calls if part.name in ("coeff", "diff"))
    return any(
        is_term(part) and part.free & each.args[1].free
        for each in coefficients
        for part in walk(inline(each.args[0]))
    )


def _with_whole_sums(sides: list[Side]) -> list[Side]:
    """In `\\sum_k k^3 - (k-1)^3` the sum reaches as far as its index, if k is nothing else."""
    widened = [replace(side, notes=list(side.notes)) for side in sides]
    widened = [replace(side, tree=_widened(side.tree, side.notes)) for side in widened]
    before, after = (
        {name for side in each for name in side.tree.free} for each in (sides, widened)
    )
    return widened if before != after else sides


def _widened(tree: Node, notes: list[ReadingNote]) -> Node:
    tree = map_children(tree, partial(_widened, notes=notes))
    if not isinstance(tree, Add):
        return tree
    for place, term in enumerate(tree.items):
        if isinstance(term, Sum) and term.index not in term.free:
            rest = tree.items[place + 1 :]
            count = max((n for n, each in enumerate(rest, 1) if term.index in each.free), default=0)
            if count and not any(isinstance(_core(each), Sum) for each in rest[:count]):
                phrase = (
                    "the sum over ",
                    Sym(term.index),
                    " takes in the terms that hold its index",
                )
                notes.append(ReadingNote(phrase))
                whole = replace(term, body=Add((term.body, *rest[:count])))
                items = (*tree.items[:place], whole, *rest[count:])
                return whole if len(items) == 1 else Add(items)
    return tree


def _core(term: Node) -> Node:
    return _core(term.children[-1]) if isinstance(term, Neg | Mul) else term
