"""The limits of a sum as they are written on a blackboard, or left out.

`with_usual_limits` only respells `\\sum_{k=1}^{k=n}` and its kin. `OpenSums` guesses, for
`\\sum_k`, `\\sum_{k \\le n}` and a bare `\\sum`, so what it reads may pass but raises no alarm.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence, Set
from dataclasses import dataclass
from itertools import takewhile

from faulhaber_magics.documents.meaning.cleaning import (
    commands,
    group_end,
    is_letter,
    outside,
    spelt,
    unwrapped,
)
from faulhaber_magics.documents.meaning.shapes import Tokens
from faulhaber_magics.errors import FaulhaberError
from faulhaber_magics.reading.index_algebra import constant
from faulhaber_magics.reading.natural_limits import ends_from, factors_of
from faulhaber_magics.reading.tokens import Token, Type
from faulhaber_magics.syntax.notes import note
from faulhaber_magics.syntax.spelling import is_counting_letter
from faulhaber_magics.syntax.substitution import substitute
from faulhaber_magics.syntax.tree import (
    ONE,
    ZERO,
    Call,
    Defined,
    Node,
    Pow,
    Series,
    Sum,
    Sym,
    map_children,
    node,
    walk,
)

_AT_MOST = commands("le leq leqslant") | {"<"}
_DIVIDES = commands("mid backslash") | {"|"}
_BINOMIALS = commands("binom dbinom tbinom choose")
_TRIANGLES = frozenset(["binomial", "stirling1", "stirling2", "eulerian", "lah"])
_A_LARGE_VALUE = 100


@dataclass(frozen=True)
class _Signed:
    """A sum or a product, from its sign to the end of its side."""

    sign: Token
    low: Tokens
    high: Tokens
    body: Tokens

    @staticmethod
    def at(tokens: Tokens, start: int) -> _Signed:
        scripts, place = dict[str, Tokens](), start + 1
        while place + 1 < len(tokens) and tokens[place].text in {"_", "^"} - scripts.keys():
            end = group_end(tokens, place + 1)
            scripts[tokens[place].text], place = unwrapped(tokens[place + 1 : end]), end
        return _Signed(tokens[start], scripts.get("_", []), scripts.get("^", []), tokens[place:])

    @property
    def term(self) -> Tokens:
        body = self.body
        places = takewhile(lambda p: not p or body[p].text not in "+-)}]", outside(body))
        return body[: group_end(body, max(places, default=0))]

    def spell(self, *texts: str) -> Tokens:
        kinds = {text: Type.WORD for text in texts if text.isalpha()} | {"0": Type.NUMBER}
        return [
            self.sign.respelled(t, kinds[t]) if t in kinds else self.sign.respelled(t)
            for t in texts
        ]

    def between(self, low: Tokens, high: Tokens) -> Tokens:
        above = [*self.spell("^", "{"), *high, *self.spell("}")] if high else []
        return [self.sign, *self.spell("_", "{"), *low, *self.spell("}"), *above, *self.body]


def _signs(tokens: Tokens, *signs: str) -> Iterator[int]:
    """From the right, so that each can be rewritten in place."""
    return (place for place in reversed(range(len(tokens))) if tokens[place].text in signs)


def with_usual_limits(tokens: Sequence[Token]) -> Tokens:
    """With the index named below each sign, and only there."""
    written = list(tokens)
    for place in _signs(written, r"\sum", r"\prod"):
        written[place:] = _usual(_Signed.at(written, place)) or written[place:]
    return written


def _usual(each: _Signed) -> Tokens | None:
    low, high = each.low, each.high
    if spelt(high[1:2]) == "=" and spelt(low[:2]) == spelt(high[:2]):
        return each.between(low, high[2:])
    if high and spelt(low).lstrip("-").isdigit() and (index := _index(each)):
        note(each.sign.span, "the index is taken to be ", Sym(index))
        return each.between([*each.spell(index, "="), *low], high)
    if len(low) > 2 and low[1].text in _DIVIDES and not high:
        low = [low[0], *each.spell(r"\mid"), *low[2:]]
        if low[0].text == "p" and "prime" not in spelt(low):
            note(each.sign.span, Sym("p"), " is taken to run over primes")
            low += each.spell(",", "p", "prime")
        return each.between(low, [])
    is_bilateral = spelt([*low[1:], *high]).replace("+", "") == r"=-\infty\infty"
    if is_bilateral and each.sign.text == r"\sum" and _BINOMIALS & {t.text for t in each.term}:
        return each.between(low[:1], [])
    return None


def _index(each: _Signed) -> str | None:
    """The one counting letter of the term that is not in its limit. A number needs none."""
    letters, taken = (set(_letters(part)) for part in (each.term, each.high))
    found = set(filter(is_counting_letter, letters - taken)) if letters else {"k"} - taken
    return found.pop() if len(found) == 1 else None


def _letters(tokens: Tokens) -> Iterator[str]:
    return (token.text for token in tokens if is_letter(token))


class OpenSums:
    """Each is read from 0 to ∞, and then gets the limits that its term suggests."""

    def __init__(self, tokens: Sequence[Token], letters: Set[str]) -> None:
        self.tokens, self._letters = list(tokens), letters
        self._starts: set[int] = set()
        self._bilateral: set[int] = set()
        for place in _signs(self.tokens, r"\sum"):
            each = _Signed.at(self.tokens, place)
            if r"\infty" in spelt(each.low) and (usual := _usual(each)):
                each = _Signed.at(usual, 0)
                self._bilateral.add(each.sign.span.start)
            if (limits := _provisional(each)) is not None:
                self.tokens[place:] = each.between([*each.spell(limits[0], "=", "0")], limits[1])
                self._starts.add(each.sign.span.start)

    @property
    def are_found(self) -> bool:
        return bool(self._starts)

    def settled(self, tree: Node) -> Node:
        tree = map_children(tree, self.settled)
        if not (isinstance(tree, Sum | Series) and tree.span and tree.span.start in self._starts):
            return tree
        if tree.low != ZERO:
            return tree
        body, index = tree.body, tree.index
        low, high = _natural_ends(body, index)
        if tree.span.start in self._bilateral and (low is None or high is None):
            raise FaulhaberError(f"the sum over {index} has no first or no last term")
        is_power_series = any(_is_power(part, index) for part in walk(body))
        counts_from_zero = any(_is_combinatorial(part, index) for part in walk(body))
        if isinstance(tree, Sum):
            high = tree.high
        elif high is None and is_power_series:
            low = low or ZERO
            note(tree.span, "the sum over ", Sym(index), " is taken from ", low, " on")
            return Series(Sum, body, index, low, span=tree.span)
        elif high is None and low is None and not counts_from_zero:
            high = self._count(body, index)
        if high is None:
            raise FaulhaberError(f"the limits of the sum over {index} are not written")
        low = low or (ZERO if is_power_series or counts_from_zero else ONE)
        note(tree.span, "the sum over ", Sym(index), " is taken from ", low, " to ", high)
        return Sum(body, index, low, high, span=tree.span)

    def _count(self, body: Node, index: str) -> Node | None:
        """The n of `\\sum x_i`, as in statistics."""
        name = "N" if index == "n" or self._letters & {"n", "N"} == {"N"} else "n"
        has_terms = any(
            isinstance(part, Defined | Call) and index in part.free for part in walk(body)
        )
        return (
            Sym(name)
            if is_counting_letter(index) and (has_terms or name in self._letters)
            else None
        )


def _provisional(each: _Signed) -> tuple[str, Tokens] | None:
    """The index and the upper limit of a sum that lacks a limit."""
    low, endless = each.low, each.spell(r"\infty")
    if not low:
        index = None if each.high else _bare_index(each.term)
        return None if index is None else (index, endless)
    if not is_letter(low[0]) or (low[0].text == "p" and len(low) > 1):  # That runs over primes.
        return None
    if len(low) == 1:
        return low[0].text, each.high or endless
    is_plain = not any(token.text in _AT_MOST | {",", "\\\\"} for token in low[2:])
    if (
        each.high
        or low[1].text not in _AT_MOST
        or not is_plain
        or spelt(low[2:]) in ("i", "j", "k")
    ):
        return None
    less = [each.sign.respelled("-"), each.sign.respelled("1", Type.NUMBER)]
    return low[0].text, low[2:] + less * (low[1].text == "<")


def _bare_index(term: Tokens) -> str | None:
    """The letter in the subscripts of a term, or else its one letter among i, j and k."""
    marks = (place for place, token in enumerate(term) if token.text == "_")
    below = {n for p in marks for n in _letters(term[p + 1 : group_end(term, p + 1)])}
    found = set(filter(is_counting_letter, below)) or set(_letters(term)) & set("ijk")
    return found.pop() if len(found) == 1 else None


def _natural_ends(body: Node, index: str) -> tuple[Node | None, Node | None]:
    """Where the term's binomials and their kin stand within their triangles."""
    inner: set[str] = set()
    while isinstance(body, Sum):
        inner.add(body.index)
        body = body.body
    calls = (each for each in factors_of(body) if each.free.isdisjoint(inner))
    rows = [each.args for each in calls if each.name in _TRIANGLES]
    gaps = [top - bottom for top, bottom in rows if _may_count(top, index)]
    return ends_from([*(bottom for _, bottom in rows), *gaps], index)


def _may_count(top: Node, index: str) -> bool:
    """Not the top of `C(-r, k)`, which ends no sum."""
    values = {name: ZERO if name == index else node(_A_LARGE_VALUE) for name in top.free}
    value = constant(substitute(top, values))
    return value is not None and value.q == 1 and value > -_A_LARGE_VALUE // 2


def _is_combinatorial(tree: Node, index: str) -> bool:
    return isinstance(tree, Call) and tree.name in {*_TRIANGLES, "factorial"} and index in tree.free


def _is_power(tree: Node, index: str) -> bool:
    return isinstance(tree, Pow) and index in tree.exponent.free and bool(tree.base.free - {index})
