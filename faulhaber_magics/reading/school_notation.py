"""Sums with dots as schoolbooks and forums type them: `1.3.5 + 3.5.7 + .. to n terms`."""

from __future__ import annotations

import re
from fractions import Fraction

from faulhaber_magics.errors import Span
from faulhaber_magics.reading.tokens import Gap, Token, Type
from faulhaber_magics.syntax.notes import note
from faulhaber_magics.syntax.tree import Call, Mul, Node, Num, Pow, map_children, node

COUNT_OPENER, COUNT_CLOSER = "to so many", "terms in all"
"""No input spells these."""

_DOTS = (".", "..", "...")
_SIGNS = ("+", "-")
_COUNT_LEADS = (["up", "to"], ["upto"], ["to"], ["till"])
_LONGEST_COUNT = 12
_DECIMAL = re.compile(r"([0-9]{1,30})\.([0-9]{1,30})")


def with_school_dots(tokens: list[Token]) -> list[Token]:
    tokens = _with_three_dots(tokens)
    if all(token.text != "..." for token in tokens):
        return tokens
    return _with_counts(_with_times_signs(tokens))


def _with_three_dots(tokens: list[Token]) -> list[Token]:
    """After a sign, two dots or more are an ellipsis."""
    kept: list[Token] = []
    for token in tokens:
        last = [each.text for each in kept[-2:]]
        if token.text in _DOTS and last[1:] == ["..."] and last[0] in _SIGNS:
            continue
        is_short = token.text == ".." and bool(last) and last[-1] in _SIGNS
        kept.append(token.respelled("...") if is_short else token)
    return kept


def _with_times_signs(tokens: list[Token]) -> list[Token]:
    """The points of `1.3.5`, `n.n!` and `n.2^n`, which cannot be decimal ones."""
    kept: list[Token] = []
    for place, token in enumerate(tokens):
        before = tokens[place - 1] if place else token
        after = tokens[place + 1] if place + 1 < len(tokens) else token
        ends_factor = before.type in (Type.WORD, Type.NUMBER) or before.text in (")", "!")
        is_joined = place > 0 and ends_factor and token.gap is Gap.NONE
        starts_factor = after.gap is Gap.NONE and (after.type is Type.WORD or after.text == "(")
        if token.text == "." and is_joined and starts_factor:
            kept.append(token.respelled("*"))
        elif _is_pointed(token) and is_joined:
            kept += [token.respelled("*"), token.respelled(token.text[1:], Type.NUMBER)]
        elif _DECIMAL.fullmatch(token.text) and _is_pointed(after) and after.gap is Gap.NONE:
            left, right = (token.respelled(part, Type.NUMBER) for part in token.text.split("."))
            kept += [left, token.respelled("*"), right]
        else:
            kept.append(token)
            continue
        note_points(token.span)
    return kept


def is_point(token: Token) -> bool:
    """Whether it is a multiplication sign that was typed as a point."""
    return token.text == "*" and "." in token.span.source[token.span.start : token.span.end]


def _is_pointed(token: Token) -> bool:
    return token.type is Type.NUMBER and token.text[0] == "." and token.text[1:].isdigit()


def note_points(span: Span) -> None:
    note(span, "a point between two factors is read as a multiplication sign", minor=True)


def _with_counts(tokens: list[Token]) -> list[Token]:
    """`... to n terms` and `... + up to n terms`."""
    kept: list[Token] = []
    place = 0
    while place < len(tokens):
        kept.append(token := tokens[place])
        place += 1
        if token.text != "...":
            continue
        start = place + (place < len(tokens) and tokens[place].text in _SIGNS)
        texts = [each.text for each in tokens[start : start + _LONGEST_COUNT]]
        lead = next((len(words) for words in _COUNT_LEADS if texts[: len(words)] == words), 0)
        if lead and "terms" in texts:
            end = start + texts.index("terms")
            kept += [tokens[start].respelled(COUNT_OPENER), *tokens[start + lead : end]]
            kept.append(tokens[end].respelled(COUNT_CLOSER))
            place = end + 1
    return kept


def with_points_as_products(tree: Node) -> Node:
    """`2.3` as 2*3, `2.3^2` as 2*3^2, and `2.3!` as 2*3!."""
    is_tight = isinstance(tree, Pow) or (isinstance(tree, Call) and tree.name == "factorial")
    head = tree.children[0] if is_tight else tree
    is_bracketed = tree.span and head.span and tree.span.start < head.span.start  # (2.3)^2
    if not isinstance(head, Num) or head.span is None or is_bracketed:
        return map_children(tree, with_points_as_products)
    typed = _DECIMAL.fullmatch(head.span.source[head.span.start : head.span.end])
    if typed is None or Fraction(typed[0]) != Fraction(int(head.value.p), int(head.value.q)):
        return tree
    left, right = (node(int(digits)) for digits in typed.groups())
    return Mul((left, tree.with_children((right, *tree.children[1:])) if is_tight else right))
