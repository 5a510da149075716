"""Text to trees. Plain input, sums with dots and LaTeX all come in here."""

from __future__ import annotations

import re
from dataclasses import dataclass

from faulhaber_magics.errors import Span
from faulhaber_magics.language.binders import Range, bound, read_range
from faulhaber_magics.language.claims import Statement
from faulhaber_magics.language.context import Context, Vocabulary
from faulhaber_magics.language.definitions import read_definition
from faulhaber_magics.language.dialects import reader_for
from faulhaber_magics.language.entries import entries
from faulhaber_magics.language.reader import Reader
from faulhaber_magics.language.relations import read_claim, read_conditions
from faulhaber_magics.language.signature import Scope
from faulhaber_magics.language.sizes import check_size
from faulhaber_magics.language.tokens import Type, scan
from faulhaber_magics.language.tree import Definition, Node

__all__ = [
    "Query",
    "Range",
    "Vocabulary",
    "parse_definition",
    "parse_expression",
    "parse_query",
    "parse_statements",
    "python_names",
]


@dataclass(frozen=True)
class Query:
    expression: Node
    ranges: tuple[Range, ...] = ()


def parse_expression(text: str, vocabulary: Vocabulary, scope: Scope) -> Node:
    reader = _reader(text, Context(vocabulary, scope))
    tree = reader.whole_expression()
    reader.expect_end()
    return tree


def parse_query(text: str, vocabulary: Vocabulary, scope: Scope) -> Query:
    """`EXPR[, k=a..b[, r=c..d]]`."""
    reader = _reader(text, Context(vocabulary, scope))
    tree = reader.whole_expression()
    ranges: list[Range] = []
    while reader.accept(",", "for"):
        first = reader.peek()
        limits = read_range(reader)
        check_size([limits.low, limits.high], reader.span_from(first))
        if any(limits.index == earlier.index for earlier in ranges):
            raise first.error(f"{limits.index} has two ranges")
        low, high = limits.low, limits.high
        for earlier in ranges:
            low, high = bound(low, earlier.index), bound(high, earlier.index)
        ranges.append(Range(limits.index, low, high))
        tree = bound(tree, limits.index)
    reader.expect_end()
    return Query(tree, tuple(ranges))


def parse_definition(text: str, vocabulary: Vocabulary, scope: Scope) -> Definition:
    """A definition, with or without its `let`."""
    return read_definition(_reader(text, Context(vocabulary, scope)))


def parse_statements(text: str, vocabulary: Vocabulary, scope: Scope) -> list[Statement]:
    """The statements of a cell, with its definitions applied."""
    context = Context(vocabulary, scope)
    statements: list[Statement] = []
    for entry in entries(scan(text, labels=True)):
        label = entry.pop(0).text if entry[0].type is Type.LABEL else None
        end = Span(text, entry[-1].span.end, entry[-1].span.end) if entry else Span(text, 0, 0)
        reader = reader_for(entry, end, context)
        if reader.at("let"):
            context = context.with_definition(read_definition(reader))
            continue
        first = reader.peek()
        claim = read_claim(reader)
        conditions = read_conditions(reader) if reader.accept("for") else []
        reader.expect_end()
        statements.append(Statement(claim, tuple(conditions), label, reader.span_from(first)))
    return statements


def python_names(text: str) -> set[str]:
    """The `$name`s that a text may use."""
    return set(re.findall(r"\$([^\W\d]\w*)", text))


def _reader(text: str, context: Context) -> Reader:
    tokens = [token for token in scan(text) if token.type is not Type.NEWLINE]
    end = tokens[-1].span.end if tokens else 0
    return reader_for(tokens, Span(text, end, end), context)
