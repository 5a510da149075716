"""The grammar of claims and conditions."""

from __future__ import annotations

from typing import Literal, cast

from faulhaber_magics.errors import FaulhaberError
from faulhaber_magics.language.claims import Chain, Claim, Iff, Operator, Predicate
from faulhaber_magics.language.context import ADJECTIVES, PREDICATES
from faulhaber_magics.language.normal_form import same_value
from faulhaber_magics.language.reader import Reader
from faulhaber_magics.language.tokens import RELATIONS, Gap, Type
from faulhaber_magics.language.tree import ONE, ZERO, Call, Node, Sym

_Property = Literal["odd", "even", "prime"]
_STARTS = {
    **dict.fromkeys(["N", "N_0", "Z_>=0"], ZERO),
    **dict.fromkeys(["N^+", "N^*", "N_1", "N_>0", "Z^+", "Z_+", "Z_>0", "Z_>=1"], ONE),
}
_OPERATORS = (*RELATIONS, "|", r"\mid")


def read_claim(reader: Reader) -> Claim:
    if reader.at("="):
        raise reader.peek().error("this = has no left side; paste the line before it too")
    left = _relation(reader)
    if not reader.accept("iff"):
        return left
    claim = Iff(left, _relation(reader))
    if reader.at("iff"):
        raise reader.peek().error("a statement has one iff at most; write one a line")
    return claim


def read_conditions(reader: Reader) -> list[Claim]:
    conditions: list[Claim] = []
    while True:
        reader.accept("all")
        conditions += _condition(reader)
        if not reader.accept(",", "and", "for"):
            return conditions
        reader.accept("and", "for")


def _condition(reader: Reader) -> list[Claim]:
    """One condition, or several that share their end: `m, n >= 0`."""
    subjects = []
    while reader.peek().type is Type.WORD and reader.peek(1).text == ",":
        subjects.append(reader.atom())
        reader.advance()
    if _at_bracketed_relation(reader):
        reader.advance()
        with reader.nested():
            inner = read_conditions(reader)
        reader.expect(")")
        return inner
    if reader.at(*ADJECTIVES) and reader.peek(1).text != "(":
        return _described(reader)
    if reader.at(*PREDICATES):
        return [read_claim(reader)]
    subjects.append(reader.whole_expression())
    start = reader.place
    found = []
    for subject in subjects:
        reader.place = start
        found += _about(reader, subject)
    if reader.accept("iff"):
        return [Iff(found[0], _relation(reader))]
    return found


def _described(reader: Reader) -> list[Claim]:
    """`odd n >= 3`, `positive integers m, n`."""
    words = []
    while reader.at(*ADJECTIVES):
        words.append(reader.advance().text)
    subjects = [reader.whole_expression()]
    while reader.at(",", "and") and reader.peek(2).text in ("", ",", "and", "for"):
        reader.advance()
        subjects.append(reader.whole_expression())
    found: list[Claim] = []
    is_bounded = reader.at(*_OPERATORS)
    for subject in subjects:
        for word in words:
            if word in PREDICATES:
                found.append(Predicate(cast(_Property, word), subject))
            elif word != "integer":
                found.append(Chain((subject, ONE if word == "positive" else ZERO), (">=",)))
            elif len(words) == 1 and not is_bounded:
                found.append(Predicate("integer", subject))
    return [*found, _chain(reader, subjects[-1])] if is_bounded else found


def _about(reader: Reader, subject: Node) -> list[Claim]:
    if reader.at("in") and isinstance(subject, Sym) and reader.peek(1).text in ("Q", "R", "C"):
        raise reader.peek().error("leave this out: a variable with no condition is indeterminate")
    if reader.at("in") and reader.peek(1).text in ("N", "Z"):
        name, ending = reader.peek(1).text, ""
        if reader.peek(2).text in ("^", "_"):
            end = reader.partners.get(reader.place + 3, reader.place + 3) + 1
            ending = "".join(token.text for token in reader.tokens[reader.place + 2 : end])
        else:
            end = reader.place + 2
        start = _STARTS.get(name + ending.replace("{", "").replace("}", ""))
        if start is not None:
            reader.place = end
            return [Chain((subject, start), (">=",))]
    if reader.at("=", "in") and _at_range(reader):
        reader.advance()
        return [_range(reader, subject)]
    claim = _continued(reader, subject)
    # In `0 <= j, k <= n` the bounds are shared, and in `j <= n, k >= 0` they are not.
    if isinstance(claim, Chain) and claim.sides[0].free == frozenset() and _shares_bounds(reader):
        raise reader.peek().error("this comma is ambiguous; give each variable its own bounds")
    return [claim]


def _shares_bounds(reader: Reader) -> bool:
    before = reader.peek(-2).text in ("<", "<=") and reader.peek(-1).type is Type.WORD
    after = reader.peek(1).type is Type.WORD and reader.peek(2).text in ("<", "<=")
    differ = reader.peek(-1).text != reader.peek(1).text
    return (
        reader.at(",") and before and after and differ and reader.peek(-4).text not in ("<", "<=")
    )


def _at_range(reader: Reader) -> bool:
    for place in reader.level(reader.place + 1):
        text = reader.tokens[place].text
        if text == ".." or (text == "..." and reader.tokens[place - 1].text == ","):
            return True
        if text in _OPERATORS or text == "in":
            break
    return False


def _range(reader: Reader, subject: Node) -> Claim:
    """`1..50`, `1, 2, ..., n`, or `0, 1, 2, ...`."""
    first = reader.peek()
    values = [reader.whole_expression()]
    while not reader.accept("..", "..."):
        reader.expect(",")
        if not reader.at("..."):
            values.append(reader.whole_expression())
    if not all(same_value(values[0] + step, value) for step, value in enumerate(values)):
        raise FaulhaberError("a range goes up in steps of 1", reader.span_from(first))
    if reader.peek(-1).text == "..." and not reader.accept(","):
        return Chain((subject, values[0]), (">=",))
    return Chain((values[0], subject, reader.whole_expression()), ("<=", "<="))


def _at_bracketed_relation(reader: Reader) -> bool:
    return reader.at("(") and bool(reader.inside(reader.place, (*RELATIONS, "in", *PREDICATES)))


def _relation(reader: Reader) -> Claim:
    if _at_bracketed_relation(reader):
        reader.advance()
        with reader.nested():
            claim = _relation(reader)
        reader.expect(")")
        return claim
    if reader.at(*PREDICATES):
        name = cast(_Property, reader.advance().text)
        reader.expect("(")
        predicate = Predicate(name, reader.whole_expression())
        reader.expect(")")
        return predicate
    subject = reader.whole_expression()
    if reader.at("!=") and reader.peek().gap is Gap.NONE:
        raise reader.peek().error("this != is ambiguous; write n! = ... or n != ..., with spaces")
    return _continued(reader, subject)


def _continued(reader: Reader, subject: Node) -> Claim:
    if reader.accept("is") or reader.at(*PREDICATES):
        if not reader.at(*PREDICATES):
            raise reader.unexpected("odd, even or prime")
        return Predicate(cast(_Property, reader.advance().text), subject)
    if not reader.accept("in"):
        return _chain(reader, subject)
    if not reader.at("Z", "N") or reader.peek(1).text in ("[", "_", "^"):
        raise reader.peek().error("the sets are Z and N; for polynomials write p | q")
    if reader.advance().text == "Z":
        return Predicate("integer", subject)
    return Chain((ZERO, Call("floor", (subject,)), subject), ("<=", "="))


def _chain(reader: Reader, first: Node) -> Chain:
    sides, operators = [first], []
    while sign := reader.accept(*_OPERATORS):
        operators.append(cast(Operator, "|" if sign.text == r"\mid" else sign.text))
        sides.append(reader.whole_expression())
    if not operators:
        raise reader.unexpected("a relation such as = or <=")
    if operators.count("|") > 1 and set(operators) != {"|"}:
        raise reader.peek(-1).error('these bars may mean "divides"; write abs(x) for a size')
    if reader.at("in", "is"):
        raise reader.peek().error("this is a second claim; give it a statement of its own")
    return Chain(tuple(sides), tuple(operators), _modulus(reader, operators))


def _modulus(reader: Reader, operators: list[Operator]) -> Node | None:
    bracketed = reader.next_are("(", "mod")
    reader.place += bracketed
    word = reader.accept("mod")
    if word is None:
        return None
    if not set(operators) <= {"=", "!="}:
        raise word.error("mod goes with = or != only")
    modulus = reader.whole_expression()
    if bracketed:
        reader.expect(")")
    return modulus
