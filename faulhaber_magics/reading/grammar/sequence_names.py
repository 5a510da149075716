"""`for any sequence a`: taking the words out of a statement, and reading the terms."""

from __future__ import annotations

from typing import TYPE_CHECKING

from faulhaber_magics.errors import FaulhaberError
from faulhaber_magics.reading.context import Context
from faulhaber_magics.reading.latex.known_commands import LAYOUT
from faulhaber_magics.reading.tokens import Token, Type, outermost, partners
from faulhaber_magics.syntax.arbitrary import TERM, misplaced, sequences_in
from faulhaber_magics.syntax.claims import Chain, Statement, expressions
from faulhaber_magics.syntax.notes import note
from faulhaber_magics.syntax.spelling import is_counting_letter, is_variable
from faulhaber_magics.syntax.substitution import inline
from faulhaber_magics.syntax.tree import Call, Definition, Node, Sym, walk

if TYPE_CHECKING:
    from faulhaber_magics.reading.grammar.reader import Reader

_NOUNS = ("sequence", "sequences")
_QUALIFIERS = frozenset(["all", "an", "arbitrary", "two", "real", "complex", "double"])
_LEADS = ("for", "For", ",", "and", "where", "with")
_ENDS = frozenset(["", ".", ";", *_LEADS, *LAYOUT])
_NO_CONDITION = "an arbitrary sequence takes no condition; define it with let instead"


def declared(tokens: list[Token], context: Context) -> tuple[list[Token], Context]:
    """The tokens without the declarations, and a context that knows their names."""
    while (noun := next((p for p in outermost(tokens) if tokens[p].text in _NOUNS), 0)) > 0:
        if tokens[noun].text in context.scope.definitions:
            break
        start = noun
        while start and tokens[start - 1].text in _QUALIFIERS:
            start -= 1
        if [token.text for token in tokens[start - 2 : start]] == ["is", "a"]:
            start -= 1
        if start > 1 and tokens[start - 1].text == "is":  # where a is any sequence
            start -= 2
            names, stop = [tokens[start]], noun + 1
        else:
            names, stop = _listed(tokens, noun)
        for name in names:
            context = context.with_definition(_unknown(name))
        rest, lead = tokens[stop:], ""
        if start and tokens[start - 1].text in _LEADS:
            start -= 1
            lead = tokens[start].text
        if rest and rest[0].text in (",", "and", "with") and (not start or lead == "for"):
            rest = [rest[0].respelled("for", Type.WORD)] * bool(start) + rest[1:]
        tokens = tokens[:start] + rest
        while tokens and tokens[-1].text in _ENDS:
            tokens = tokens[:-1]
    return tokens, context


def declared_by_let(tokens: list[Token], context: Context) -> Context | None:
    """`let a, b be sequences`, so that the definitions below it can use them."""
    texts = [token.text for token in tokens]
    if "be" not in texts or texts[-1] not in _NOUNS:
        return None
    for name in tokens[1 : texts.index("be")]:
        if name.text not in (",", "and"):
            context = context.with_definition(_unknown(name))
    return context


def _listed(tokens: list[Token], noun: int) -> tuple[list[Token], int]:
    """The names in `a, b`, `a_k` or `(a_n) and (b_n)`, and the place after them."""
    texts, closers = [*(token.text for token in tokens), "", ""], partners(tokens)
    names: list[Token] = []
    place = stop = noun + 1
    while True:
        head = place + (place in closers)
        is_used = any(
            text == texts[head] and texts[other + 1] in ("(", "_")
            for other, text in enumerate(texts[:-1])
        )
        if not is_variable(texts[head]) or (names and not is_used):
            break
        end = closers.get(place, place) + 1
        while texts[end] in ("_", "^", "("):
            end += texts[end] != "("
            end = min(closers.get(end, end) + 1, len(tokens))
        if texts[end] not in _ENDS and tokens[end].type is not Type.LABEL:
            if not names:
                raise tokens[end].error(_NO_CONDITION)
            break
        names.append(tokens[head])
        stop = end
        if texts[stop] not in (",", "and"):
            break
        place = stop + 1
    if not names:
        raise tokens[noun].error("a letter should follow, as in for any sequence a")
    return names, stop


def _unknown(name: Token) -> Definition:
    if not is_variable(name.text) or is_counting_letter(name.text):
        raise name.error("a sequence is named by a letter other than i to n, as in sequence a")
    return Definition(name.text, ("k",), Call(TERM, (Sym(name.text), Sym("k"))))


def is_sequence(word: Token, context: Context) -> bool:
    definition = context.scope.definitions.get(word.text)
    body = None if definition is None else definition.body
    return isinstance(body, Call) and body == Call(TERM, (Sym(word.text), Sym("k")))


def read_term(reader: Reader, word: Token) -> Node:
    """`a(k)`, `a_k`, `a(i, j)`, `a_{i,j}` or `a_{ij}`."""
    if reader.at("("):
        indices = list(reader.listed(reader.expression))
    elif not reader.accept("_"):
        indices = []
    elif not reader.at("{"):
        indices = _letters(reader, reader.peek().text, 1) or [reader.script()]
    else:
        inside = reader.tokens[reader.place + 1 : reader.partners[reader.place]]
        indices = _letters(reader, "".join(token.text for token in inside), len(inside) + 2)
        indices = indices or list(reader.listed(reader.expression, "{"))
    if not indices:
        raise word.error(f"{word.text} is a sequence; write a term of it, such as {word.text}(k)")
    return Call(TERM, (Sym(word.text), *indices), span=reader.span_from(word))


def _letters(reader: Reader, script: str, length: int) -> list[Node]:
    if len(script) != 2 or not all(map(is_variable, script)) or is_variable(script):
        return []
    note(reader.peek().span, f"the subscript {script} is read as two indices", minor=True)
    reader.place += length
    return [Sym(letter) for letter in script]


def check_sequences(statement: Statement, context: Context) -> None:
    """Refuse what would narrow a sequence, or take its terms for integers."""
    claim = statement.claim
    names = sequences_in(claim).union(*map(sequences_in, statement.conditions))
    if not names:
        return
    for condition in statement.conditions:
        if any(tree.free & names for tree in expressions(condition)):
            raise FaulhaberError(_NO_CONDITION, statement.span)
    if not isinstance(claim, Chain) or claim.modulus is not None or "|" in claim.operators:
        message = "only an equation or an inequality can hold an arbitrary sequence"
        raise FaulhaberError(message, statement.span)
    calls = [p for side in claim.sides for p in walk(inline(side)) if isinstance(p, Call)]
    counted = (
        call
        for call in calls
        if (signature := context.vocabulary.get(call.name)) is not None
        for place, argument in enumerate(call.args)
        if signature.kind(place).is_integer and argument.free & names
    )
    if (part := misplaced(claim.sides, names) or next(counted, None)) is not None:
        message = "an arbitrary sequence cannot stand in an index, a limit or an exponent"
        raise FaulhaberError(message, part.span or statement.span)
    shapes = {(call.args[0], len(call.args)) for call in calls if call.name == TERM}
    if len(shapes) > len({head for head, _ in shapes}):
        message = "a sequence has the same number of indices throughout; write a product with *"
        raise FaulhaberError(message, statement.span)
