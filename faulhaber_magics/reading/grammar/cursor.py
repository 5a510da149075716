"""A place in a list of tokens."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from contextlib import contextmanager

from faulhaber_magics.errors import FaulhaberError, LimitError, Span
from faulhaber_magics.reading.input_limits import MAX_NESTING, TOO_DEEP
from faulhaber_magics.reading.tokens import CLOSERS, Token, Type, partners
from faulhaber_magics.syntax.spelling import shortened

_ADVICE = {
    "%": "a remainder is written a % b, and a percentage as a fraction",
    "=": "a relation cannot stand here",
    "..": "a range is written k=a..b, after a comma",
    **dict.fromkeys("'′″∂", "write a derivative as diff(e, x)"),
    **dict.fromkeys("±∓", "write one statement for each sign"),
    "∇": "write a difference as f(n) - f(n-1)",
    "mod": "write a remainder as a mod b, and a congruence as a = b mod p",
    r"\infty": "it can only end a range, as in k=1..oo",
    r"\over": r"put braces round it, as in {a \over b}",
    r"\choose": r"put braces round it, as in {n \choose k}",
}


class Cursor:
    def __init__(self, tokens: list[Token], end: Span) -> None:
        self.tokens = [*tokens, Token(Type.END, "", end)]
        self.partners = partners(tokens)
        self.place = 0
        self._nesting = 0

    def peek(self, ahead: int = 0) -> Token:
        return self.tokens[min(self.place + ahead, len(self.tokens) - 1)]

    def at(self, *texts: str) -> bool:
        return self.tokens[self.place].text in texts

    def next_are(self, *texts: str) -> bool:
        return all(self.peek(ahead).text == text for ahead, text in enumerate(texts))

    @property
    def finished(self) -> bool:
        return self.peek().type is Type.END

    def advance(self) -> Token:
        token = self.peek()
        self.place += token.type is not Type.END
        return token

    def accept(self, *texts: str) -> Token | None:
        return self.advance() if self.at(*texts) else None

    def expect(self, text: str, wanted: str = "") -> Token:
        if not self.at(text):
            raise self.unexpected(wanted or text)
        return self.advance()

    def expect_end(self) -> None:
        if not self.finished:
            raise self.unexpected()

    def unexpected(self, wanted: str = "") -> FaulhaberError:
        token = self.peek()
        if self.finished:
            return token.error(f"the input ends where {wanted or 'more'} should follow")
        written = shortened(token.span.source[token.span.start : token.span.end])
        if token.text in _ADVICE:
            return token.error(f"unexpected {written}; {_ADVICE[token.text]}")
        return token.error(
            f"expected {wanted}, not {written}" if wanted else f"unexpected {written}"
        )

    def span_from(self, first: Token) -> Span:
        last = self.tokens[max(self.place - 1, 0)].span
        return Span(last.source, first.span.start, max(last.end, first.span.end))

    def text_from(self, first: Token) -> str:
        span = self.span_from(first)
        return shortened(span.source[span.start : span.end])

    def level(self, start: int) -> Iterator[int]:
        """The places from `start` to the end of its bracket, stepping over inner brackets."""
        while start < len(self.tokens) - 1 and self.tokens[start].text not in CLOSERS:
            yield start
            start = self.partners.get(start, start) + 1

    def inside(self, opener: int, texts: Collection[str]) -> list[int]:
        """The places of some symbols directly inside the bracket that opens at a place."""
        return [place for place in self.level(opener + 1) if self.tokens[place].text in texts]

    def is_one_bracket(self, start: int) -> bool:
        """Whether one pair of brackets holds all that was read from a place."""
        return self.partners.get(start) == self.place - 1

    @contextmanager
    def nested(self) -> Iterator[None]:
        if self._nesting > MAX_NESTING:
            raise LimitError(TOO_DEEP, self.peek().span)
        self._nesting += 1
        try:
            yield
        finally:
            self._nesting -= 1
