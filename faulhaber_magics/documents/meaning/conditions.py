"""The conditions in a sentence: "for every n ≥ 2", "let p be prime", "∀ k ∈ N"."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Literal

from faulhaber_magics.documents.meaning.cleaning import HEAVY, is_letter, spelt, unwrapped
from faulhaber_magics.documents.meaning.pieces import Piece, is_range, sign_of
from faulhaber_magics.documents.meaning.sentences import MARK, Sentence
from faulhaber_magics.documents.meaning.shapes import Tokens
from faulhaber_magics.documents.meaning.sides import SideReader
from faulhaber_magics.documents.meaning.surroundings import Surroundings
from faulhaber_magics.domains.variables import free_in
from faulhaber_magics.errors import FaulhaberError
from faulhaber_magics.syntax.claims import Chain, Claim, Predicate, map_expressions
from faulhaber_magics.syntax.spelling import is_counting_letter, is_real_letter
from faulhaber_magics.syntax.substitution import substitute
from faulhaber_magics.syntax.tree import ONE, ZERO, Node, Sym, node

_ADJECTIVE = (
    r"(?:positive|non-? ?negative|negative|non-?zero|odd|even|prime|natural|whole|real|integer)"
)
_FILLER = r"(?:an?|any|all|two|both|arbitrary|fixed|given|some|numbers?|complex|rational)"
_WORD = rf"(?:{_ADJECTIVE}s?|{_FILLER})\b"
_DESCRIPTION = rf"\b(?P<words>{_WORD}(?:,? {_WORD})*+)"
# Possessive, since a long list could otherwise be cut in exponentially many ways.
_LIST = rf"(?P<list>{MARK}(?: *+(?:, and|,|and) *+{MARK})*+)"
_BEFORE = re.compile(rf"{_DESCRIPTION} (?:values? of )?\(? ?{_LIST}")
_AFTER = re.compile(rf"{_LIST} ?(?:(?:to )?be |is |are )?{_DESCRIPTION}(?!-| (?:power|term))")
_IN_A_LIST = re.compile(r" ?(?:,|and|, and) ?")
_MOST_TOKENS = 40
_SET = re.compile(r"(?:\\(?:mathbb|mathbf|Bbb|bf|mathds|mathsf|mathrm|bb)?)?([NZRQC])\1?(.*)")
_PROGRESSION = re.compile(r"([a-z])=(\d{1,3}),(\d{1,3})(?:,(\d{1,3}))?,(?:\\[lc]?dots[bc]?|\.\.\.)")
_FROM_ONE = re.compile(r"[\^_](?:\+|\*|>0|\\geq?1|1)")
_FROM_ZERO = re.compile(r"[\^_](?:0|\\geq?0)|.*non-?n?eg.*")
_PREDICATES: dict[str, Literal["odd", "even", "prime"]] = {
    "odd": "odd",
    "even": "even",
    "prime": "prime",
}


def looks_like_a_condition(piece: Piece) -> bool:
    """A small relation that is no equation, and that speaks of a letter alone."""
    sides, signs = piece.cut()
    if is_range(piece) or (signs and sign_of(signs[0]) == "in" and len(sides[0]) == 1):
        return True
    if not signs or {"=", ":=", "?=", "~"} & set(map(sign_of, signs)):
        return False
    if len(piece.tokens) > _MOST_TOKENS or any(token.text in HEAVY for token in piece.tokens):
        return False
    plain = ([t for t in unwrapped(side) if is_letter(t) or t.text in "^_!("] for side in sides)
    if sign_of(signs[0]) in "≡≢":
        return len(next(plain)) == 1 and "^" not in spelt(sides[1][:2])
    counts = [len(side) for side in plain]
    is_linear = not any(token.text in "^_!(" for token in piece.tokens)
    return (1 in counts and not piece.is_main) or (is_linear and max(counts) > 0)


def conditions_in(piece: Piece, surroundings: Surroundings) -> list[Claim]:
    """Raises `FaulhaberError` unless it is all understood."""
    if progression := _PROGRESSION.fullmatch(spelt(piece.tokens)):
        letter, first, step = (
            Sym(progression[1]),
            int(progression[2]),
            int(progression[3]) - int(progression[2]),
        )
        if step > 1 and progression[4] in (None, str(first + 2 * step)):
            return [
                Chain((letter, node(first)), (">=",)),
                Chain((letter, node(first)), ("=",), node(step)),
            ]
    reader = SideReader(surroundings, piece.tokens)
    sides, signs = piece.cut()
    tokens, found = piece.tokens, list[Claim]()
    if list(map(sign_of, signs)) == ["in", "="]:  # The set is named, and then written out.
        tokens = [*sides[0], signs[0], *sides[2]]
    if signs and sign_of(signs[-1]) == "in":
        # In `n >= 2 \in Z` it is the letter that belongs to the set.
        subject = next((side for side in sides[:-1] if any(map(is_letter, side))), sides[0])
        if (members := _membership(reader.tree(subject), sides[-1])) is not None:
            tokens, found = tokens[: -len(sides[-1]) - 1] if signs[1:] else [], members
    if signs and sign_of(signs[0]) == "∤" and len(sides) == 2:
        return [Chain((reader.tree(sides[1]), ZERO), ("!=",), reader.tree(sides[0]))]
    found += reader.conditions(_in_the_grammar(tokens)) if tokens else []
    if reader.doubts:
        raise FaulhaberError(reader.doubts[0].detail)
    return [
        link for each in found for link in (each.links() if isinstance(each, Chain) else [each])
    ]


def _in_the_grammar(tokens: Tokens) -> Tokens:
    """`k \\in \\{1, ..., n\\}` is `k = 1, ..., n`."""
    if spelt(tokens[1:3]) == r"\in\{" and tokens[-1].text == r"\}":
        return [tokens[0], tokens[1].respelled("="), *tokens[3:-1]]
    return [token.respelled(r"\ne") if token.text == r"\nequiv" else token for token in tokens]


def _membership(subject: Node, collection: Tokens) -> list[Claim] | None:
    text = "".join(t.text for t in unwrapped(collection) if t.text not in "{}")
    if (found := _SET.fullmatch(text)) is None:
        return None
    letter, mark = found.groups()
    if letter in "QC":
        return None if mark else []
    words = {"N": ["natural"], "Z": ["integer"], "R": ["real"]}[letter]
    if _FROM_ONE.fullmatch(mark):
        words.append("positive" if letter == "N" or "*" not in mark else "nonzero")
    elif _FROM_ZERO.fullmatch(mark):
        words.append("nonnegative")
    elif mark:
        return None
    return list(_meaning(words, subject, is_bounded=False))


def described(
    sentence: Sentence, found: dict[int, list[Claim]]
) -> Iterator[tuple[int, list[Claim]]]:
    """What adjectives and lists add to the conditions that are found, by the place of a piece."""
    pieces = sentence.pieces
    shared = dict(_shared(sentence, found))
    yield from shared.items()
    bounded = free_in(*(c for group in (*found.values(), *shared.values()) for c in group))
    text = sentence.text
    leading = list(_BEFORE.finditer(text))
    # In "n, odd m" the word goes with the letter after it.
    taken = {m.end("words") for m in leading if pieces[text.count(MARK, 0, m.start("list"))].letter}
    for match in (*leading, *(m for m in _AFTER.finditer(text) if m.end("words") not in taken)):
        words = [re.sub(r"[- ]", "", word) for word in re.findall(_ADJECTIVE, match["words"])]
        first = text.count(MARK, 0, match.start("list"))
        for place in range(first, first + match["list"].count(MARK)) if words else ():
            for name in _subjects(pieces[place], place in found):
                yield place, list(_meaning(words, Sym(name), name in bounded))


def _subjects(piece: Piece, is_condition: bool) -> list[str]:
    sides = [unwrapped(side) for side in piece.cut()[0]]
    letters = [side[0].text for side in sides if len(side) == 1 and is_letter(side[0])]
    return letters[:1] if is_condition or not piece.is_main else []


def _shared(sentence: Sentence, found: dict[int, list[Claim]]) -> Iterator[tuple[int, list[Claim]]]:
    """The m of `m, n >= 0`."""
    pieces = sentence.pieces
    for place, conditions in found.items():
        sides = pieces[place].cut()[0]
        if len(sides[0]) != 1 or not is_letter(sides[0][0]):
            continue
        subject, origin = sides[0][0].text, pieces[place].origins[0][1]
        for other in range(place - 1, -1, -1):
            name = pieces[other].letter
            is_listed = _IN_A_LIST.fullmatch(sentence.gaps[other + 1])
            if name is None or not is_listed or pieces[other].origins[0][1] is not origin:
                break
            yield other, [_renamed(each, subject, name) for each in conditions]


def _renamed(condition: Claim, old: str, new: str) -> Claim:
    return map_expressions(condition, lambda tree: substitute(tree, {old: Sym(new)}))


def _meaning(words: list[str], subject: Node, is_bounded: bool) -> Iterator[Claim]:
    is_whole = not {"integer", "natural", "whole", *_PREDICATES}.isdisjoint(words)
    is_real = "real" in words or (not is_whole and any(map(is_real_letter, subject.free)))
    has_sign = not {"positive", "nonnegative", "natural", "whole", "prime"}.isdisjoint(words)
    for word in words:
        if word in _PREDICATES:
            yield Predicate(_PREDICATES[word], subject)
        elif word == "real" and isinstance(subject, Sym):
            yield Predicate("real", subject)
        elif word == "positive":
            yield Chain((subject, ZERO), (">",)) if is_real else Chain((subject, ONE), (">=",))
        elif word in ("negative", "nonzero"):
            yield Chain((subject, ZERO), ("<" if word == "negative" else "!=",))
        elif word != "integer" and "positive" not in words:
            yield Chain((subject, ZERO), (">=",))
    if is_whole and _PREDICATES.keys().isdisjoint(words):
        is_plain = is_bounded or has_sign
        if not (is_plain and all(map(is_counting_letter, subject.free))):
            yield Predicate("integer", subject, is_implied=is_plain)
