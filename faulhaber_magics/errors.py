"""The errors that users see."""

from __future__ import annotations

import unicodedata
from dataclasses import dataclass

_EXCERPT_WIDTH = 72


@dataclass(frozen=True, slots=True)
class Span:
    """A stretch of the input, as offsets into the whole text that the user gave."""

    source: str
    start: int
    end: int

    @property
    def line(self) -> int:
        return self.source.count("\n", 0, self.start) + 1

    @property
    def column(self) -> int:
        return self.start - self.source.rfind("\n", 0, self.start)

    def excerpt(self) -> str:
        """The line that holds the span, cut to a terminal's width, with carets under it."""
        column = self.column - 1
        line = self.source[self.start - column :].split("\n", 1)[0]
        first = max(0, min(column - _EXCERPT_WIDTH // 2, len(line) - _EXCERPT_WIDTH))
        head = "..." if first else ""
        tail = "..." if first + _EXCERPT_WIDTH < len(line) else ""
        shown = line[first : first + _EXCERPT_WIDTH]
        carets = max(1, min(self.end - self.start, len(shown) - (column - first)))
        margin = " " * (len(head) + column - first)
        return f"  {head}{printable(shown)}{tail}\n  {margin}{'^' * carets}"


def printable(text: str) -> str:
    """Replace control characters one for one, so that user text cannot steer a terminal."""
    return "".join(_printable(character) for character in text)


def _printable(character: str) -> str:
    if character == "\n" or character.isprintable():
        return character
    return " " if character == "\t" or unicodedata.category(character) == "Zs" else "?"


class FaulhaberError(Exception):
    """A refusal. The message names the cause; a span marks the place."""

    def __init__(self, message: str, span: Span | None = None) -> None:
        super().__init__(message, span)
        self.message = message
        self.span = span

    def __str__(self) -> str:
        message = printable(self.message)
        if self.span is None:
            return message
        place = f"line {self.span.line}, column {self.span.column}"
        return f"{message} ({place})\n{self.span.excerpt()}"

    def _render_traceback_(self) -> list[str]:
        """IPython prints this in place of a traceback."""
        return [f"FaulhaberError: {self}"]


class UndefinedError(FaulhaberError):
    """An expression has no value: a pole, or an argument outside a function's domain."""


class LimitError(FaulhaberError):
    """The work would pass a stated limit. It says nothing about the mathematics."""
