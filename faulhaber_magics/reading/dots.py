"""Sums and products with dots: finding the general term that gives every written one."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import combinations, count, islice, pairwise
from typing import TypeVar

from faulhaber_magics.errors import FaulhaberError, Span
from faulhaber_magics.reading.dots_patterns import (
    USUAL_STARTS,
    Guess,
    from_columns,
    from_first_ratio,
    from_first_terms,
    from_middle_term,
    whole_when,
)
from faulhaber_magics.reading.index_algebra import (
    constant,
    is_decreasing,
    same_value,
    tidy,
)
from faulhaber_magics.reading.school_notation import note_points, with_points_as_products
from faulhaber_magics.syntax.claims import Claim, Predicate, expressions
from faulhaber_magics.syntax.notes import Phrase, note
from faulhaber_magics.syntax.substitution import fresh_name, substitute
from faulhaber_magics.syntax.tree import (
    ONE,
    ZERO,
    Neg,
    Node,
    Num,
    Pow,
    Product,
    Series,
    Sum,
    Sym,
    map_children,
    node,
    walk,
)
from faulhaber_magics.syntax.writer import to_text

_MOST_WRITTEN_TERMS = 30
_FEWEST_FIRST_TERMS = 3
_ANY_LENGTH = node(_MOST_WRITTEN_TERMS)
"""Enough for all the first terms, though fewer may be asked for."""
_MOST_PARTS = 60
_MOST_OCCURRENCES = 4
_HIGHEST_ROOT = 12
_LONGEST_GEOMETRIC = 1_000


@dataclass(frozen=True)
class _Written:
    """The terms before the dots and after them."""

    head: Sequence[Node]
    tail: Sequence[Node]
    index: Sym

    def term(self, guess: Guess, at: Node) -> Node:
        return substitute(guess.body, {self.index.name: at})

    def fits(self, guess: Guess) -> bool:
        forward = ((guess.low + step, term) for step, term in enumerate(self.head))
        backward = ((guess.high - step, term) for step, term in enumerate(reversed(self.tail)))
        length = guess.high - guess.low
        steps = constant(length)
        if steps is not None and (steps.q != 1 or steps < len(self.head) + len(self.tail) - 1):
            return False
        return not is_decreasing(length) and all(
            same_value(self.term(guess, at), term) for at, term in (*forward, *backward)
        )

    def agree(self, first: Guess, second: Guess) -> bool:
        terms = (self.term(guess, guess.low + self.index) for guess in (first, second))
        lengths = (guess.high - guess.low for guess in (first, second))
        return same_value(*terms) and same_value(*lengths)


_Reading = TypeVar("_Reading", bound=Node)
_Source = Callable[[_Written], Iterator[Guess]]


def fill_in(
    kind: type[Sum | Product], terms: Sequence[Node], gaps: Sequence[int], span: Span
) -> tuple[Node, list[Claim]]:
    """The sum or product with dots before the terms at `gaps`, and what its last term implies."""
    head, middle, tail = terms[: gaps[0]], terms[gaps[0] : gaps[-1]], terms[gaps[-1] :]
    if not head:
        raise FaulhaberError("dots need a first term", span)
    if not tail and len(gaps) == 1:
        return _without_end(kind, head, span), []
    if not tail:  # In 1 + ... + 1/n^2 + ... the term with n is the general one.
        return _with_general_term(kind, head, middle if len(gaps) == 2 else (), span), []
    index = _new_index(terms)
    if len(gaps) > 1:
        own = middle[0].free.difference(*(t.free for t in (*head, *tail))) if middle else set()
        if len(gaps) > 2 or len(own) != 1:
            raise FaulhaberError(
                "these dots stand twice with no general term between them; "
                "put each run of terms in brackets",
                span,
            )
        index = Sym(*own)
    found: list[Guess] = []
    implied = None
    if _are_short(terms):
        found = _best_readings(_Written(head, tail, index), middle)
        if not found and kind is Sum and not middle:
            found, implied = _with_last_sign(_Written(head, tail, index))
        if not found and (products := _as_products(terms, span)):
            return fill_in(kind, products, gaps, span)
    reading = _only(kind, found, index, span)
    if (implied := implied or whole_when(found[0].high)) is None:
        return reading, []
    note(span, "the terms reach the last one only if ", *_in_words(implied))
    return reading, [implied]


def first_terms(head: Sequence[Node], length: Node, span: Span) -> Node:
    """The sum `1*2 + 2*3 + 3*4 + ... to n terms`."""
    index = _new_index([*head, length])
    found: list[Guess] = []
    if _are_short(head) and len(head) >= _FEWEST_FIRST_TERMS:
        # 1.2 + 2.3 + 3.4 has both readings, and no last term to choose between them.
        products = _as_products(head, span)
        for terms in filter(None, (products, head)):
            written = _Written(terms, (), index)
            ratios = from_first_ratio(terms, _ANY_LENGTH, index)
            found += _readings(written, _from_first_terms) or filter(written.fits, ratios)
    return _only(Sum, [replace(guess, high=length) for guess in found], index, span)


def _without_end(kind: type[Sum | Product], head: Sequence[Node], span: Span) -> Series:
    """`1 + 1/2 + 1/4 + ...`. Two patterns that both fit are refused."""
    index = _new_index(head)
    if len(head) < _FEWEST_FIRST_TERMS:
        raise FaulhaberError("dots with no last term need three first terms", span)
    found: list[Guess] = []
    if _are_short(head):
        written = _Written(head, (), index)
        patterns = _readings(written, _from_first_terms) or _readings(written, _from_first_powers)
        ratios = filter(written.fits, from_first_ratio(head, _ANY_LENGTH, index))
        found = [
            *patterns,
            *(r for r in ratios if not any(_go_on_alike(written, r, p) for p in patterns)),
        ]
    return _only_series(kind, found, index, span)


def _go_on_alike(written: _Written, first: Guess, second: Guess) -> bool:
    """Term by term, since the normal form keeps `(1/x)^k` apart from `1/x^k`."""
    steps = map(node, range(_MOST_WRITTEN_TERMS // 2))
    return written.agree(first, second) or all(
        same_value(*(written.term(each, tidy(each.low + step)) for each in (first, second)))
        for step in steps
    )


def _only_series(
    kind: type[Sum | Product], found: Sequence[Guess], index: Sym, span: Span
) -> Series:
    return _one_of(
        [Series(kind, each.body, index.name, each.low, span=span) for each in found], kind, span
    )


def _with_general_term(
    kind: type[Sum | Product], head: Sequence[Node], middle: Sequence[Node], span: Span
) -> Series:
    own = middle[0].free.difference(*(term.free for term in head)) if middle else frozenset()
    if len(own) != 1 or not _are_short([*head, *middle]):
        raise FaulhaberError("the term before the last dots must be the general one", span)
    index = Sym(*own)
    guesses = (Guess(middle[0], low, _ANY_LENGTH) for low in USUAL_STARTS)
    following = (substitute(middle[0], {index.name: index + step}) for step in count())
    is_in_order = all(map(same_value, middle, following))
    found = [each for each in guesses if is_in_order and _Written(head, (), index).fits(each)]
    return _only_series(kind, found, index, span)


def _from_first_powers(written: _Written) -> Iterator[Guess]:
    """Bare reciprocals of powers: `1 + 1/4 + 1/9`."""
    first, second = map(constant, written.head[:2])
    for exponent in range(2, _HIGHEST_ROOT + 1) if first and second else ():
        low, following = (node(end.q.root(exponent)) for end in (first, second) if end)
        if low != following:
            base = tidy(low + (following - low) * (written.index - 1))
            yield Guess(1 / base**exponent, ONE, _ANY_LENGTH)


def _from_first_terms(written: _Written) -> Iterator[Guess]:
    return from_first_terms(written.head, _ANY_LENGTH, written.index)


def _new_index(terms: Sequence[Node]) -> Sym:
    taken = {part.name for term in terms for part in walk(term) if isinstance(part, Sym)}
    return Sym(fresh_name("k", taken))


def _are_short(terms: Sequence[Node]) -> bool:
    return len(terms) <= _MOST_WRITTEN_TERMS and all(_size(term) <= _MOST_PARTS for term in terms)


def _as_products(terms: Sequence[Node], span: Span) -> list[Node]:
    """With their decimal points as multiplication signs. Empty if they have none."""
    products = list(map(with_points_as_products, terms))
    if products == list(terms):
        return []
    note_points(span)
    return products


def _best_readings(written: _Written, middle: Sequence[Node] = ()) -> list[Guess]:
    sources = [partial(_from_middle, middle)] if middle else [_spelt, _from_pattern]
    orders = written, _Written(written.tail[::-1], written.head[::-1], written.index)
    tries = (_readings(order, source) for source in sources for order in orders)
    return next(filter(None, tries), [])


def _with_last_sign(written: _Written) -> tuple[list[Guess], Claim | None]:
    """In `1 - 2 + 3 - ... + n` the last sign is right for one parity of n."""
    head, tail = ([isinstance(t, Neg) for t in terms] for terms in (written.head, written.tail))
    if len(head) < 2 or any(a == b for signs in (head, tail) for a, b in pairwise(signs)):
        return [], None
    sizes = ([_unsigned(term) for term in terms] for terms in (written.head, written.tail))
    unsigned = _Written(next(sizes), next(sizes), written.index)
    found = _readings(unsigned, _spelt) or _readings(unsigned, _from_pattern)
    if len(found) != 1:
        return [], None
    (guess,) = found
    parity = whole_when(tidy(guess.high - guess.low + int(head[0] != tail[-1])) / 2)
    sign = Pow(node(-1), tidy(written.index - guess.low + int(head[0])))
    return [replace(guess, body=sign * guess.body)] * (parity is not None), parity


def _only(kind: type[Sum | Product], found: Sequence[Guess], index: Sym, span: Span) -> Node:
    readings = [kind(guess.body, index.name, guess.low, guess.high, span=span) for guess in found]
    return _one_of(readings, kind, span)


def _one_of(readings: Sequence[_Reading], kind: type[Sum | Product], span: Span) -> _Reading:
    if not readings:
        advice = f"give a range, as in {kind.__name__.lower()}(k^2, k=1..n)"
        raise FaulhaberError(f"no general term gives every term around the dots; {advice}", span)
    if len(readings) > 1:
        both = " or ".join(to_text(reading) for reading in readings[:2])
        raise FaulhaberError(f"the dots may mean {both}; write more terms, or give a range", span)
    return readings[0]


def _in_words(condition: Claim) -> Phrase:
    if isinstance(condition, Predicate):
        return (condition.argument, f" is {condition.name}")
    variable, rest, modulus = expressions(condition)
    return (variable, " is ", rest, " modulo ", modulus)


def _size(tree: Node) -> int:
    return sum(1 for _ in islice(walk(tree), _MOST_PARTS + 1))


def _readings(written: _Written, source: _Source) -> list[Guess]:
    """The different guesses that fit. One that spells the first term as written wins."""
    guesses = [guess for guess in _signed_guesses(written, source) if written.fits(guess)]
    guesses.sort(key=lambda guess: guess.low not in (ONE, ZERO))
    first = written.head[0]
    literal = [guess for guess in guesses if written.term(guess, guess.low) == first]
    # A bare number is spelt alike by any guess whose term is the index, which shows nothing.
    distinct: list[Guess] = []
    for guess in literal if literal and first.children else guesses:
        if not any(written.agree(guess, other) for other in distinct):
            distinct.append(guess)
    return [_with_whole_limits(guess, written) for guess in distinct]


def _with_whole_limits(guess: Guess, written: _Written) -> Guess:
    """The index of `1/2 + 3/2 + ... + (2n - 1)/2` cannot be the term itself."""
    if (low := constant(guess.low)) is None or low.q == 1:
        return guess
    body = written.term(guess, tidy(written.index + guess.low - 1))
    return Guess(body, ONE, tidy(guess.high - guess.low + 1))


def _signed_guesses(written: _Written, source: _Source) -> Iterator[Guess]:
    yield from source(written)
    negative = [isinstance(term, Neg) for term in written.head[:2]]
    # A middle term has its own sign.
    if len(set(negative)) == 2 and source in (
        _spelt,
        _from_pattern,
        _from_first_terms,
        _from_first_powers,
    ):
        head, tail = ([_unsigned(term) for term in terms] for terms in (written.head, written.tail))
        for guess in source(_Written(head, tail, written.index)):
            exponent = tidy(written.index - guess.low + int(negative[0]))
            yield replace(guess, body=Pow(node(-1), exponent) * guess.body)


def _unsigned(term: Node) -> Node:
    return term.operand if isinstance(term, Neg) else term


def _from_middle(middle: Sequence[Node], written: _Written) -> Iterator[Guess]:
    index = written.index
    following = (substitute(middle[0], {index.name: index + step}) for step in count())
    if all(map(same_value, middle, following)):
        yield from from_middle_term(written.head[0], middle[0], written.tail[-1], index.name)


def _from_pattern(written: _Written) -> Iterator[Guess]:
    return from_columns(written.head, written.tail, written.index)


def _spelt(written: _Written) -> Iterator[Guess]:
    """The readings that come first: a pattern is sought only if none of these fits."""
    yield from _from_last_term(written)
    yield from _from_progressions(written)
    yield from _from_values(written)


def _from_last_term(written: _Written) -> Iterator[Guess]:
    """Some part of the last term is the upper limit: the n of `n^2`, the 100 of `100^4`."""
    last, first = written.tail[-1], written.head[0]
    starts = list(dict.fromkeys([*USUAL_STARTS, *walk(first)]))
    parts = list(walk(last))
    for high in sorted(dict.fromkeys(parts), key=_size):
        places = [place for place, part in enumerate(parts) if part == high]
        sizes = range(len(places), 0, -1) if len(places) <= _MOST_OCCURRENCES else [len(places)]
        for chosen in (subset for size in sizes for subset in combinations(places, size)):
            body = _with_parts(last, dict.fromkeys(chosen, written.index))
            for low in starts:
                if same_value(substitute(body, {written.index.name: low}), first):
                    yield Guess(body, low, high)


def _with_parts(tree: Node, replacements: dict[int, Node]) -> Node:
    """Replace the parts at some places in the order of `walk`."""
    places = count()

    def visit(part: Node) -> Node:
        place = next(places)
        rebuilt = map_children(part, visit)
        return replacements.get(place, rebuilt)

    return visit(tree)


def _from_progressions(written: _Written) -> Iterator[Guess]:
    """Terms of one shape whose numbers go up in equal steps: `1*3 + 3*5 + ... + 99*101`."""
    if len(written.head) < 2:
        return
    shapes = [list(walk(term)) for term in (*written.head[-2:], written.tail[-1])]
    if len({len(shape) for shape in shapes}) > 1:
        return
    replacements: dict[int, Node] = {}
    high = ZERO
    for place, (before, after, last) in enumerate(zip(*shapes, strict=True)):
        if isinstance(before, Num) and isinstance(after, Num) and before != after:
            step, known = after - before, len(written.head)
            replacements[place] = tidy(after + step * (written.index - known))
            high = tidy((last - after) / step + known)
    if isinstance(high, Num) and replacements:
        yield Guess(_with_parts(written.head[-1], replacements), ONE, high)


def _from_values(written: _Written) -> Iterator[Guess]:
    """Bare numbers, three or more: `1 + 4 + 9 + ... + 100`, `1 + 2 + 4 + ... + 1024`."""
    if len(written.head) < 3:
        return
    first, second, last = map(constant, (*written.head[:2], written.tail[-1]))
    if not first or not second or not last or max(first.height_bits(), second.height_bits()) > 64:
        return
    ratio = second / first
    reached = (n for n in range(_LONGEST_GEOMETRIC) if first * ratio**n == last)
    if abs(ratio) != 1 and (steps := next(reached, None)) is not None:
        yield Guess(Num(first) * Pow(Num(ratio), written.index), ZERO, node(steps))
    inverted = abs(last) < 1
    ends = [1 / value if inverted else value for value in (first, second, last)]
    if min(ends) < 1:
        return
    for exponent in range(2, _HIGHEST_ROOT + 1):
        low, following, high = (node(end.p.root(exponent)) for end in ends)
        if low != following:
            power = tidy(low + (following - low) * (written.index - 1)) ** exponent
            length = tidy((high - low) / (following - low) + 1)
            yield Guess(1 / power if inverted else power, ONE, length)
