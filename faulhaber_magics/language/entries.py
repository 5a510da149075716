"""Cutting a cell into entries: a statement, a definition or a display each."""

from __future__ import annotations

from collections.abc import Iterator

from faulhaber_magics.language.context import PREDICATES
from faulhaber_magics.language.dialects import is_latex
from faulhaber_magics.language.latex_commands import SYMBOLS
from faulhaber_magics.language.tokens import BRACKETS, CLOSERS, RELATIONS, Token, Type, outermost

_LATEX_OPERATORS = (
    r"\le \leq \leqslant \ge \geq \geqslant \ne \neq \lt \gt \equiv \cdot \times \div \mid \pmod "
    r"\bmod \mod \iff \Leftrightarrow \Longleftrightarrow \\ \quad \qquad &"
)
_JOINING = frozenset([*RELATIONS, *_LATEX_OPERATORS.split(), *"+-*/^", "for", "iff", "mod", "and"])
_OPENS_MORE = _JOINING | {"..", "...", "where"}
_RELATING = RELATIONS | PREDICATES | {"in", "|", r"\mid", r"\begin"}
_OPENERS = frozenset([*BRACKETS, r"\begin"])
_CLOSERS = CLOSERS | {r"\end"}


def entries(tokens: list[Token]) -> Iterator[list[Token]]:
    """A line goes on while a bracket is open, or an operator ends it or starts the next."""
    entry: list[Token] = []
    depth = 0
    for line in _lines(tokens):
        if entry and depth <= 0 and not _goes_on(entry, line):
            yield entry
            entry, depth = [], 0
        entry += line
        symbols = [token.text for token in line if token.type is Type.SYMBOL]
        depth += sum((text in _OPENERS) - (text in _CLOSERS) for text in symbols)
    if entry:
        yield entry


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


def _goes_on(entry: list[Token], line: list[Token]) -> bool:
    if is_typed_label(line[0]):
        return False
    if all(token.type is Type.LABEL for token in entry):
        return True
    first = next((token for token in line if token.type is not Type.DELIMITER), line[0])
    last = entry[-1]
    if first.type is Type.LABEL or (first.text in _OPENS_MORE and not _is_new_display(line, first)):
        return len(line) == 1 or first.type is not Type.LABEL
    if _is_folded(entry, line):
        return True
    is_comma = last.text == "," and any(token.text in ("for", "let") for token in entry)
    return last.type is not Type.LABEL and (last.text in _JOINING or is_comma)


def _is_folded(entry: list[Token], line: list[Token]) -> bool:
    """LaTeX with no delimiters may break anywhere: a part with no relation is no statement."""
    if "let" in (entry[0].text, line[0].text) or Type.DELIMITER in (entry[-1].type, line[0].type):
        return False
    if [token.text for token in entry[-2:]] == ["{", "}"]:
        return True
    return (is_latex(line) or is_latex(entry)) and not (
        _has_relation(line) and _has_relation(entry)
    )


def _has_relation(tokens: list[Token]) -> bool:
    for place in outermost(tokens):
        text = SYMBOLS.get(tokens[place].text, tokens[place].text)
        if text in ("for", r"\quad"):
            break
        if text in _RELATING or tokens[place].type is Type.DELIMITER:
            return True
    return False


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
