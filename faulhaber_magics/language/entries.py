"""Cutting a cell into entries: a statement, a definition or a display each."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field

from faulhaber_magics.language.context import PREDICATES
from faulhaber_magics.language.dialects import is_latex
from faulhaber_magics.language.latex_commands import SYMBOLS
from faulhaber_magics.language.tokens import BRACKETS, CLOSERS, RELATIONS, Token, Type

_LATEX_OPERATORS = (
    r"\le \leq \leqslant \ge \geq \geqslant \ne \neq \lt \gt \equiv \cdot \times \div \mid \pmod "
    r"\bmod \mod \iff \Leftrightarrow \Longleftrightarrow \\ \quad \qquad &"
)
_JOINING = frozenset([*RELATIONS, *_LATEX_OPERATORS.split(), *"+-*/^", "for", "iff", "mod", "and"])
_OPENS_MORE = _JOINING | {"..", "...", "where"}
_RELATING = RELATIONS | PREDICATES | {"in", "|", r"\mid"}
_OPENERS = frozenset([*BRACKETS, r"\begin"])
_CLOSERS = CLOSERS | {r"\end"}


@dataclass
class _Entry:
    tokens: list[Token] = field(default_factory=list)
    depth: int = 0
    latex: bool = False
    related: bool = False
    """Whether a relation stands outside every bracket, and before any condition."""
    listing: bool = False
    """Whether a `for` or a `let` has begun, which a final comma continues."""

    def add(self, line: list[Token]) -> _Entry:
        self.tokens += line
        self.latex |= is_latex(line)
        for token in line:
            self.listing |= token.text in ("for", "let")
            if token.type is Type.DELIMITER or token.text == r"\begin":
                self.related = True  # its end is marked, so nothing need be guessed
            elif self.depth <= 0 and not self.listing:
                self.related |= SYMBOLS.get(token.text, token.text) in _RELATING
            if token.type is Type.SYMBOL:
                self.depth += (token.text in _OPENERS) - (token.text in _CLOSERS)
        return self


def entries(tokens: list[Token]) -> Iterator[list[Token]]:
    """A line goes on while a bracket is open, or an operator ends it or starts the next."""
    entry = _Entry()
    for line in _lines(tokens):
        if entry.tokens and entry.depth <= 0 and not _goes_on(entry, line):
            yield entry.tokens
            entry = _Entry()
        entry.add(line)
    if entry.tokens:
        yield entry.tokens


def _lines(tokens: list[Token]) -> Iterator[list[Token]]:
    line: list[Token] = []
    for token in tokens:
        if token.type is not Type.NEWLINE:
            line.append(token)
        elif line:
            yield line
            line = []
    if line:
        yield line


def _goes_on(entry: _Entry, line: list[Token]) -> bool:
    if is_typed_label(line[0]):
        return False
    if all(token.type is Type.LABEL for token in entry.tokens):
        return True
    first = next((token for token in line if token.type is not Type.DELIMITER), line[0])
    last = entry.tokens[-1]
    if first.type is Type.LABEL or (first.text in _OPENS_MORE and not _is_new_display(line, first)):
        return len(line) == 1 or first.type is not Type.LABEL
    if _is_folded(entry, line):
        return True
    is_comma = last.text == "," and entry.listing
    return last.type is not Type.LABEL and (last.text in _JOINING or is_comma)


def _is_folded(entry: _Entry, line: list[Token]) -> bool:
    """LaTeX with no delimiters may break anywhere: a part with no relation is no statement."""
    first, last = entry.tokens[0], entry.tokens[-1]
    if "let" in (first.text, line[0].text) or Type.DELIMITER in (last.type, line[0].type):
        return False
    if [token.text for token in entry.tokens[-2:]] == ["{", "}"]:
        return True
    alone = _Entry().add(line)
    return (entry.latex or alone.latex) and not (entry.related and alone.related)


def is_typed_label(token: Token) -> bool:
    """`name:`, as against `\\label{name}`."""
    return token.type is Type.LABEL and token.span.source[token.span.end - 1] == ":"


def _is_new_display(line: list[Token], first: Token) -> bool:
    """A display that starts with a sign goes on the last one only if it has no = of its own."""
    texts = [token.text for token in line]
    formula = texts[: texts.index("for")] if "for" in texts else texts
    depth = 0
    for text in formula if first is not line[0] and first.text in ("+", "-", "&") else ():
        depth += (text in BRACKETS) - (text in CLOSERS)
        if depth == 0 and text == "=":
            return True
    return False
