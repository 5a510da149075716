"""Reading `a mod b` and `a % b`, as against the modulus of a congruence or of a range.

The sign binds as a product does: `2k + 1 mod 3n` is 2k + ((1) mod (3n)), with a note.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from faulhaber_magics.reading.tokens import Token, Type
from faulhaber_magics.syntax.notes import note
from faulhaber_magics.syntax.tree import Add, Call, Mul, Neg, Node, Pow

if TYPE_CHECKING:
    from faulhaber_magics.reading.grammar.reader import Reader


def at_call(reader: Reader) -> bool:
    """`mod(a, b)`."""
    return reader.next_are("mod", "(") and bool(reader.inside(reader.place + 1, (",",)))


def at_sign(reader: Reader) -> bool:
    if reader.at("%"):
        return True
    is_word = reader.next_are("(", "mod") or (reader.at("mod") and not at_call(reader))
    if not is_word or at_bracketed_call(reader):
        return False
    return reader.side_start is None or reader.place not in reader.level(reader.side_start)


def at_bracketed_call(reader: Reader) -> bool:
    is_shaped = reader.next_are("(", "mod", "(")
    return is_shaped and bool(reader.inside(reader.place + 2, (",",)))


def read(reader: Reader, dividend: Node, first: Token, follows_term: bool) -> Node:
    is_bracketed = reader.accept("(") is not None
    sign = reader.advance()
    modulus = reader.expression() if is_bracketed else _modulus(reader, sign)
    if is_bracketed:
        reader.expect(")")
    tree = Call("mod", (dividend, modulus), span=reader.span_from(first))
    written = sign.span.source[sign.span.start : sign.span.end]
    # Programs and Knuth's \bmod agree on how far their signs reach.
    if written not in ("%", r"\bmod") and (follows_term or reader.at("+", "-", "*", "/")):
        note(sign.span, "the remainder is read as ", tree, "; use brackets for a longer one")
    return tree


def _modulus(reader: Reader, sign: Token) -> Node:
    start, first = reader.place, reader.peek()
    factors = [Neg(reader.power()) if reader.accept("-") else reader.power()]
    while reader.at_factor():
        factors.append(reader.power())
    modulus = Mul(tuple(factors), span=reader.span_from(first)) if factors[1:] else factors[0]
    is_large = isinstance(modulus, Pow) or (first.type is Type.NUMBER and "e" in first.text)
    may_go_on = is_large and not modulus.free and not reader.is_one_bracket(start)
    if may_go_on and reader.at("+", "-") and _is_lone_number(reader):
        is_less = reader.advance().text == "-"
        offset = reader.power()
        modulus = Add((modulus, Neg(offset) if is_less else offset), span=reader.span_from(first))
        note(sign.span, "the modulus is read as ", modulus)
    return modulus


def _is_lone_number(reader: Reader) -> bool:
    """The 7 of `10^9 + 7`."""
    after = reader.peek(2)
    ends = after.type is Type.END or after.text in (",", ")", "}", "]", "=", "for", "+", "-")
    return reader.peek(1).type is Type.NUMBER and ends
