"""Reading sums and products, as programs, the OEIS, LaTeX and plain words write them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import takewhile
from typing import TYPE_CHECKING

from faulhaber_magics.errors import FaulhaberError, Span
from faulhaber_magics.reading.context import PRODUCT_WORDS, SUM_WORDS
from faulhaber_magics.reading.grammar import names
from faulhaber_magics.reading.grammar.clauses import Clause, read_clauses, read_collection, up_to
from faulhaber_magics.reading.grammar.index_conditions import SEPARATORS, at_clause, limit
from faulhaber_magics.reading.grammar.index_ranges import NoLimitsError, bound, ranges_of
from faulhaber_magics.reading.grammar.open_ends import with_open_ends
from faulhaber_magics.reading.input_limits import check_copies, check_size
from faulhaber_magics.reading.tokens import BRACKETS, Token, Type, outermost
from faulhaber_magics.syntax.claims import Chain
from faulhaber_magics.syntax.lowering import Restricted, can_fold, over
from faulhaber_magics.syntax.notes import note
from faulhaber_magics.syntax.restricted import Range, Shape
from faulhaber_magics.syntax.tree import (
    ONE,
    Binder,
    Call,
    Defined,
    Div,
    Fold,
    Mul,
    Node,
    Num,
    Pow,
    Product,
    Series,
    Sum,
    Sym,
    multiply,
)

if TYPE_CHECKING:
    from faulhaber_magics.reading.grammar.reader import Reader

SIGNS = frozenset([r"\sum", r"\prod", r"\Sigma"])
_FOLD_WORDS = ("Sigma", r"\Sigma")
_USUAL_INDICES = "kijnxr"

Kind = type[Sum | Product]


def at_binder(reader: Reader) -> bool:
    text = reader.peek().text
    return text in SIGNS or text in SUM_WORDS or text in PRODUCT_WORDS or text == "Sigma"


def read(reader: Reader) -> Node:
    word = reader.advance()
    kind = Product if word.text in PRODUCT_WORDS or word.text == r"\prod" else Sum
    if reader.at("_") or (reader.next_are("^", "{", "(") and word.text == r"\sum"):
        return _with_limits(reader, word, kind)
    typed = word.type is Type.WORD
    is_called = reader.at("(") or (reader.at("[") and typed and word.text not in _FOLD_WORDS)
    has_range = is_called and bool(reader.inside(reader.place, (",", "for", "from")))
    if not has_range and _has_words_ahead(reader, typed and word.text not in _FOLD_WORDS):
        return _in_words(reader, word, kind)
    if is_called and (typed or has_range):
        return _fold_call(reader, word) if word.text in _FOLD_WORDS else _call(reader, word, kind)
    if word.text in _FOLD_WORDS:
        return _knuth_sum(reader, word)
    raise _needs_range(word)


def clauses_after(reader: Reader, body: Node) -> list[Clause]:
    """Those that follow a term, after a comma, `for` or `from`."""
    if reader.accept(",", "for") and not reader.at("from"):
        return read_clauses(reader)
    if not reader.accept("from"):
        return []
    first = reader.peek()
    if _names_index(reader):
        return read_clauses(reader)
    low = limit(reader)
    limits = up_to(reader, "k", low)
    limits = replace(limits, indices=(_unnamed_index(body, limits, reader.span_from(first)),))
    own = Clause(limits, reader.span_from(first))
    return [own, *(read_clauses(reader) if reader.accept(*SEPARATORS) else [])]


def nested(kind: Kind, body: Node, ranges: Sequence[Range], span: Span | None) -> Node:
    """The outermost range comes first."""
    for limits in reversed(ranges):
        limits = with_open_ends(limits, span)
        if limits.shape is Shape.LISTED:
            check_copies([body, *limits.tested], len(limits.values), span)
        body = replace(over(kind, body, limits), span=span)
        if isinstance(body, Restricted):
            check_size([body], span)
    return body


def folded(total: Node, times: Node | None) -> Node:
    if times is None:
        return total
    if isinstance(total, Binder):
        return Fold(total.body, total.index, total.low, total.high, times, span=total.span)
    if isinstance(total, Series):
        raise FaulhaberError("an infinite series cannot be folded", total.span)
    if not isinstance(total, Restricted) or not can_fold(total):
        message = "only a range that goes in equal steps, or one remainder class, can be folded"
        raise FaulhaberError(message, total.span)
    if total.range.conditions and times != ONE:
        note(total.span, "the partial sums are taken over the terms that are kept")
    return replace(total, times=times)


def _over(reader: Reader, kind: Kind, body: Node, ranges: Sequence[Range], word: Token) -> Node:
    span = reader.span_from(word)
    for limits in reversed(ranges):
        for index in reader.context.scope.definitions.keys() & limits.indices:
            check_size([body], span)
            body = bound(body, index)
            limits = limits.changed(partial(bound, index=index), lambda value: value)
        body = nested(kind, body, [limits], span)
        if limits.shape is Shape.DIVISORS:
            _imply_positive(reader, limits.values[0])
    return body


def _imply_positive(reader: Reader, n: Node) -> None:
    """A statement about the divisors of n is about n >= 1, unless it says what n is."""
    outside = (p for p in outermost(reader.tokens) if reader.tokens[p].text == "for")
    start = next(outside, len(reader.tokens))
    if isinstance(n, Sym) and all(place < start for place in reader.places.get(n.name, ())):
        reader.implied.append(Chain((n, ONE), (">=",)))


def _needs_range(word: Token) -> FaulhaberError:
    example = rf"{word.text}_{{k=0}}^{{n}}" if word.text in SIGNS else f"{word.text}(k^2, k=1..n)"
    return word.error(f"this needs an index between two limits, as in {example}")


def _names_index(reader: Reader) -> bool:
    """After `from`: `k=1 to n`, and not `1 to n`."""
    texts = (reader.tokens[place].text for place in reader.level(reader.place))
    return next((text for text in texts if text in ("=", "to", "..")), "") == "="


def _unnamed_index(body: Node, limits: Range, span: Span) -> str:
    """The variable of `sum k^2 from 1 to n`."""
    check_size([body], span)
    found = sorted(body.free - limits.free or body.free) or ["k"]
    if len(found) == 1:
        return found[0]
    if (usual := next((name for name in _USUAL_INDICES if name in found), None)) is None:
        raise FaulhaberError(f"the index is not clear; write from {found[0]}=1 to n", span)
    note(span, "the index is taken to be ", Sym(usual))
    return usual


def _has_words_ahead(reader: Reader, is_word: bool) -> bool:
    texts = (reader.tokens[place].text for place in reader.level(reader.place))
    following = next((text for text in texts if text in ("from", "for", ",", "=")), "")
    if following == "from":
        return True
    is_bracketed = reader.at("(") and reader.peek().gap == 0
    return is_word and following in ("for", ",") and not is_bracketed


def _in_words(reader: Reader, word: Token, kind: Kind) -> Node:
    """`sum of e from k=a to b`, `sum from k=a to b of e`, `sum e for k=a..b`."""
    if reader.at("from"):
        start = reader.place
        after = next((p for p in reader.level(start) if reader.tokens[p].text == "of"), None)
        if after is None:
            raise word.error(f"write {word.text} from k=1 to n of k^2")
        reader.place = after + 1
        body, end = reader.expression(), reader.place
        reader.place = start
        clauses = clauses_after(reader, body)
        reader.expect("of")
        reader.place = end
    else:
        reader.accept("of")
        body = reader.expression()
        clauses = clauses_after(reader, body)
    if not clauses:
        raise _needs_range(word)
    check_size([body], reader.span_from(word))
    return _over(reader, kind, body, ranges_of(clauses, body), word)


def _call(reader: Reader, word: Token, kind: Kind) -> Node:
    opener = reader.place
    closers = [BRACKETS[reader.advance().text]]
    is_whole = reader.at("[", "(") and reader.tokens[reader.partners[reader.place] + 1].text == ")"
    if is_whole and reader.inside(reader.place, ("for",)):  # Python's sum([e for ...])
        closers.insert(0, BRACKETS[reader.advance().text])
    if reader.next_are("range", "(") and "range" not in reader.context.scope.definitions:
        tree: Node = Sym("k")
        ranges = [read_collection(reader, "k")]
    elif reader.peek(1).text == "=" and reader.inside(reader.place - 1, ","):
        tree, ranges = _as_in_pari(reader)
    else:
        tree = reader.expression()
        # Ranges nest outwards after commas, and inwards in Python and Mathematica.
        inner_first = reader.at(",") and closers != ["]"]
        clauses = clauses_after(reader, tree)
        if not clauses:
            _check_idle_word(reader, word, kind, tree, opener)
        check_size([tree], reader.span_from(word))
        ranges = ranges_of(clauses, tree, inner_first=inner_first) if clauses else []
    for closer in closers:
        reader.expect(closer)
    indices = [index for limits in ranges for index in limits.indices]
    for index in sorted({index for index in indices if indices.count(index) > 1}):
        note(word.span, Sym(index), " has two ranges; the second stands outside the first")
    return _over(reader, kind, tree, ranges, word)


def _check_idle_word(reader: Reader, word: Token, kind: Kind, inside: Node, opener: int) -> None:
    """`sum(1 + 2 + ... + n)` needs no range, but `sum(sum(i j, i=1..n))` may have lost one."""
    if not isinstance(inside, kind) and not (isinstance(inside, Series) and inside.kind is kind):
        raise _needs_range(word)
    if not reader.inside(opener, ("...",)):
        note(word.span, f"the outer {word.text} has no range, and is left out")


def _as_in_pari(reader: Reader) -> tuple[Node, list[Range]]:
    """`sum(k=a, b, e)`."""
    index = names.index_name(reader)
    reader.advance()
    low = limit(reader)
    reader.expect(",")
    limits = Range.between(index, low, limit(reader))
    reader.expect(",")
    return reader.expression(), [limits]


def _fold_call(reader: Reader, word: Token) -> Node:
    reader.expect("(")
    parts, ranges = [reader.expression()], list[Range]()
    while not ranges and reader.accept(","):
        if len(parts) == 2 or at_clause(reader):
            ranges = ranges_of(read_clauses(reader), parts[-1])
        else:
            parts.append(reader.expression())
    if len(ranges) > 1:
        raise word.error(f"{word.text} takes one range")
    reader.expect(")")
    total = _over(reader, Sum, parts[-1], ranges or [_up_to(reader, "n")], word)
    if len(parts) == 1 and isinstance(total, Restricted):
        return total
    return folded(total, parts[0] if len(parts) == 2 else ONE)


def _up_to(reader: Reader, name: str, index: str = "") -> Range:
    definition = reader.context.scope.definitions.get(name)
    is_constant = definition is not None and not definition.parameters
    return Range.between(
        index or name, ONE, Defined(definition) if definition and is_constant else Sym(name)
    )


def _knuth_sum(reader: Reader, word: Token) -> Node:
    """`Σ^r n^m`, where n is both the index and the upper limit."""
    times = reader.script() if reader.accept("^") else ONE
    body = reader.term()
    span = reader.span_from(word)
    check_size([body], span)
    named = body.free | {"n"}.intersection(reader.context.scope.definitions)
    if name := next((name for name in ("n", "N") if name in named), None):
        limits = _up_to(reader, name)
    elif "k" in named:
        limits = _up_to(reader, "n", index="k")
    elif isinstance(body, Pow) and isinstance(body.base, Num):  # Σ^r 2^m is Σ^r n^m at n = 2
        body, limits = replace(body, base=Sym("n")), Range.between("n", ONE, body.base)
    else:
        raise FaulhaberError("this Σ sums over n, which its term lacks; give it limits", span)
    return folded(_over(reader, Sum, body, [limits], word), times)


def _with_limits(reader: Reader, word: Token, kind: Kind) -> Node:
    times = reader.script() if reader.accept("^") else None
    if not reader.accept("_"):
        raise _needs_range(word)
    if reader.accept("{"):
        clauses = [] if reader.at("}") else read_clauses(reader, below=True)
        reader.expect("}")
    elif (letter := reader.peek()).type is Type.WORD:
        clauses = [Clause(names.variable(reader, reader.advance()).name, letter.span)]
    else:
        clauses = []
    if not clauses:
        raise _needs_range(word)
    above = limit(reader, script=True) if reader.accept("^") else None
    start, body = reader.place, reader.term()
    check_size([body], reader.span_from(word))
    try:
        has_support = kind is Sum and times is None
        ranges = ranges_of(clauses, body, above, has_support=has_support)
    except NoLimitsError:
        raise _needs_range(word) from None
    indices = {index for limits in ranges for index in limits.indices}
    places = takewhile(lambda place: place < reader.place, reader.level(start))
    signs = {reader.tokens[place].text for place in places if place > start}
    written, last = body, None
    if not reader.is_one_bracket(start):
        _note_remainder(body, indices, signs)
        _note_number_after(reader, body)
        if kind is Product:
            body, last = _end_of_product(body, indices, signs)
    for limits in reversed(ranges):
        body = folded(_over(reader, kind, body, [limits], word), times)
    if last is None:
        return body
    span = reader.span_from(word)
    return Div(body, last, span=span) if isinstance(written, Div) else Mul((body, last), span=span)


def _end_of_product(term: Node, indices: set[str], signs: set[str]) -> tuple[Node, Node | None]:
    """The term, and a last sum or product that stands beside it or after a slash.

    Two products side by side multiply, unless the second uses the index of the first.
    """
    if not isinstance(term, Mul) and not (isinstance(term, Div) and "/" in signs):
        return term, None
    *kept, last = term.children
    if not last.free.isdisjoint(indices):
        return term, None
    if isinstance(last, Binder | Restricted | Series):
        note(last.span, "the product is taken to end before ", last, minor=True)
        return multiply(kept), last
    if last.free or last.children:
        note(last.span, last, " is read as a part of each factor", minor=True)
    return term, None


def _note_remainder(term: Node, indices: set[str], signs: set[str]) -> None:
    r"""`\sum_{k=1}^n k \bmod 7` may also mean the remainder of the sum."""
    is_infix = isinstance(term, Call) and term.name == "mod" and not signs.isdisjoint(["mod", "%"])
    if is_infix and term.children[1].free.isdisjoint(indices):
        advice = "; for that of the whole, put brackets round the whole"
        note(term.span, "the remainder ", term, " is taken of each term", advice, minor=True)


def _note_number_after(reader: Reader, term: Node) -> None:
    r"""`\sum_{k=1}^n 2k - 1` is often typed for the sum of the odd numbers."""
    is_monomial = isinstance(term, Sym | Mul | Pow) and not any(c.children for c in term.children)
    if is_monomial and reader.at("+", "-") and reader.peek(1).type is Type.NUMBER:
        note(
            term.span, "the term is taken to be ", term, " alone; bracket a longer one", minor=True
        )
