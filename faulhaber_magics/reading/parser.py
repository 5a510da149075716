"""Text to trees. Plain input, sums with dots and LaTeX all come in here."""

from __future__ import annotations

import re
from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial, reduce
from itertools import groupby
from string import ascii_lowercase

from faulhaber_magics.errors import FaulhaberError, Span
from faulhaber_magics.reading.context import Context, Vocabulary
from faulhaber_magics.reading.dialects import in_grammar, is_latex
from faulhaber_magics.reading.entries import entries, is_typed_label
from faulhaber_magics.reading.grammar.binders import clauses_after
from faulhaber_magics.reading.grammar.clauses import Clause
from faulhaber_magics.reading.grammar.index_ranges import bound, ranges_of
from faulhaber_magics.reading.grammar.let_lines import after_head, read_definition
from faulhaber_magics.reading.grammar.reader import Reader
from faulhaber_magics.reading.grammar.sequence_names import (
    check_sequences,
    declared,
    declared_by_let,
)
from faulhaber_magics.reading.grammar.statements import read_claim, read_conditions
from faulhaber_magics.reading.grammar.where_clauses import split_where
from faulhaber_magics.reading.latex.displays import cut, has_parts, without_layout
from faulhaber_magics.reading.latex.glosses import note_joined_parts, note_label
from faulhaber_magics.reading.latex.known_commands import QUAD, ROW
from faulhaber_magics.reading.latex.macros import expand
from faulhaber_magics.reading.meanings import note_stray_indices, with_eulers_number
from faulhaber_magics.reading.tokens import Token, Type, outermost, scan
from faulhaber_magics.syntax.claims import Statement, expressions, map_expressions
from faulhaber_magics.syntax.notes import ReadingNote, take_notes, taking_notes
from faulhaber_magics.syntax.restricted import Range
from faulhaber_magics.syntax.signature import Scope
from faulhaber_magics.syntax.substitution import inline
from faulhaber_magics.syntax.tree import Definition, Items, Node
from faulhaber_magics.syntax.writer import to_text

__all__ = [
    "Query",
    "Vocabulary",
    "parse_definition",
    "parse_expression",
    "parse_query",
    "parse_statements",
    "parse_terms",
    "python_names",
]

_SPACED_NUMBERS = re.compile(r"(?:[\s\[(]*+[-−]?[\d/.]++)++[\s\]).…]*+")


@dataclass(frozen=True)
class Query:
    expression: Node
    ranges: tuple[Range, ...] = ()
    """The outermost first."""
    modulus: str | None = None
    """The text of a `mod M` after the ranges."""


def parse_expression(text: str, vocabulary: Vocabulary, scope: Scope) -> Node:
    reader = _reader(text, Context(vocabulary, scope))
    tree = reader.whole_expression()
    reader.expect_end()
    return reader.context.with_constants(tree)


def parse_query(text: str, vocabulary: Vocabulary, scope: Scope) -> Query:
    """`EXPR[, k=a..b[, r=c..d]]`."""
    reader = _reader(text, Context(vocabulary, scope))
    tree = reader.whole_expression()
    clauses = clauses_after(reader, tree)
    ranges: list[Range] = []
    indices: list[str] = []
    for limits in ranges_of(clauses, tree, inner_first=_nest_outwards(clauses)) if clauses else ():
        if twice := set(indices).intersection(limits.indices):
            raise FaulhaberError(f"{min(twice)} has two ranges", clauses[-1].span)
        outside = partial(_under_indices, context=reader.context, indices=indices)
        indices = [*indices, *limits.indices]
        ranges.append(limits.changed(partial(outside, indices=indices), outside))
    modulus = _modulus(reader) if ranges else None
    reader.expect_end()
    tree = _under_indices(tree, reader.context, indices)
    note_stray_indices(tree, indices)
    return Query(tree, tuple(ranges), modulus)


def _nest_outwards(clauses: list[Clause]) -> bool:
    """As `sum` would nest them: where a limit holds the last index, that is the outermost."""
    ranges = [clause.content for clause in clauses if isinstance(clause.content, Range)]
    return any(not each.free.isdisjoint(ranges[-1].indices) for each in ranges[:-1])


def _under_indices(tree: Node, context: Context, indices: list[str]) -> Node:
    return context.with_constants(reduce(bound, indices, tree), indices)


def _modulus(reader: Reader) -> str | None:
    is_bracketed = reader.next_are("(", "mod")
    reader.place += is_bracketed
    if not reader.accept("mod"):
        return None
    modulus = to_text(inline(reader.whole_expression()))
    if is_bracketed:
        reader.expect(")")
    return modulus


def parse_terms(text: str, vocabulary: Vocabulary, scope: Scope) -> list[Node]:
    """`1, 4, 9`, perhaps in brackets and with final dots. Plain numbers need no commas."""
    if _SPACED_NUMBERS.fullmatch(text):
        text = re.sub(r"(?<=\d)\s(?=\s*[-−\d])", ",", text)
    reader = _reader(text, Context(vocabulary, scope))
    is_enclosed = reader.partners.get(0) == len(reader.tokens) - 2 and reader.inside(0, (",",))
    reader.place, end = (1, reader.partners[0]) if is_enclosed else (0, len(reader.tokens) - 1)
    terms: list[Node] = []
    while reader.place < end and not (reader.place + 1 == end and reader.at("...")):
        if reader.at("..."):
            raise reader.peek().error("dots may only end the list; give the terms with no gap")
        term = reader.context.with_constants(reader.whole_expression())
        terms += term.items if isinstance(term, Items) else [term]
        if reader.place < end:
            reader.expect(",", "a comma")
    return terms


def parse_definition(text: str, vocabulary: Vocabulary, scope: Scope) -> Definition:
    """A definition, with or without its `let`."""
    return _definition(_tokens(text), text, Context(vocabulary, scope))


def parse_statements(text: str, vocabulary: Vocabulary, scope: Scope) -> list[Statement]:
    """The statements of a cell, with its definitions applied."""
    context = Context(vocabulary, scope)
    statements: list[Statement] = []
    with taking_notes():
        for entry in entries(expand(scan(text, labels=True))):
            line_end = text.find("\n", max(token.span.end for token in entry))
            label = entry.pop(0) if is_typed_label(entry[0]) else None
            if entry and entry[0].text == "let":
                with_sequences = declared_by_let(entry, context)
                context = with_sequences or context.with_definition(
                    _definition(entry, text, context)
                )
            else:
                found = _statements(entry, label, text, context)
                statements += _noted(found, take_notes(len(text) if line_end < 0 else line_end))
        if statements:
            statements[-1:] = _noted(statements[-1:], take_notes())
    return statements


def _statements(
    entry: list[Token], label: Token | None, text: str, context: Context
) -> list[Statement]:
    tokens, context = declared(in_grammar(entry, context), context)
    tokens, context = _with_where(tokens, text, context, of_statement=True)
    found = _display(tokens, text, context) if is_latex(entry) or has_parts(tokens) else []
    if not found:
        if label is not None and not entry:
            raise label.error("a statement should follow this label")
        found = [_statement(_reader_of(without_layout(tokens), text, context))]
    if label is not None:
        note_label(label)
        found = [replace(statement, label=label.text) for statement in found]
    return list(_lettered(list(map(with_eulers_number, found))))


def _noted(statements: list[Statement], notes: list[ReadingNote]) -> list[Statement]:
    """A note goes to the last statement that starts before it, or else to the first."""
    starts = [statement.span.start if statement.span else 0 for statement in statements]
    own = [list(statement.notes) for statement in statements]
    for each in notes:
        own[max(bisect_right(starts, each.position) - 1, 0)].append(each)
    return [replace(s, notes=tuple(kept)) for s, kept in zip(statements, own, strict=True)]


def python_names(text: str) -> set[str]:
    """The `$name`s that a text may use."""
    return set(re.findall(r"\$([^\W\d]\w*)", text))


def _tokens(text: str) -> list[Token]:
    return [token for token in expand(scan(text)) if token.type is not Type.NEWLINE]


def _reader(text: str, context: Context) -> Reader:
    tokens, context = _with_where(in_grammar(_tokens(text), context), text, context)
    note_joined_parts(tokens)
    return _reader_of(without_layout(tokens), text, context)


def _with_where(
    tokens: list[Token], text: str, context: Context, of_statement: bool = False
) -> tuple[list[Token], Context]:
    tokens, definitions = split_where(tokens, of_statement)
    for definition in definitions:
        context = context.with_definition(_read_definition(definition, text, context))
    return tokens, context


def _reader_of(tokens: list[Token], text: str, context: Context) -> Reader:
    end = tokens[-1].span.end if tokens else 0
    if tokens and (tokens[-1].text == "." or (tokens[-1].latex and tokens[-1].text in ",;")):
        tokens = tokens[:-1]  # the formula ended a sentence
    return Reader(tokens, Span(text, end, end), context)


def _definition(tokens: list[Token], text: str, context: Context) -> Definition:
    name = next((t.text for t in tokens if t.type is Type.WORD and t.text != "let"), "")
    tokens = in_grammar(tokens, replace(context, being_defined=name))
    tokens, context = _with_where(tokens, text, context)
    return _read_definition(without_layout(_with_commas_for_gaps(tokens)), text, context)


def _with_commas_for_gaps(tokens: list[Token]) -> list[Token]:
    """In LaTeX, a wide space or a new row may be all that sets an initial value apart."""
    starts = (p for p in outermost(tokens) if p and tokens[p - 1].text in (QUAD, ROW))
    gaps = {place - 1 for place in starts if after_head(tokens, place) is not None}
    return [token.respelled(",") if place in gaps else token for place, token in enumerate(tokens)]


def _read_definition(tokens: list[Token], text: str, context: Context) -> Definition:
    found = read_definition(_reader_of(tokens, text, context))
    resolved = partial(context.with_constants, hidden=found.parameters)
    initial = tuple((index, resolved(value)) for index, value in found.initial)
    return replace(found, body=resolved(found.body), initial=initial)


def _statement(reader: Reader) -> Statement:
    first = reader.peek()
    claim = read_claim(reader)
    conditions = read_conditions(reader) if reader.accept("for") else []
    reader.expect_end()
    free = frozenset[str]().union(*(tree.free for tree in expressions(claim)))
    implied = (each for each in reader.implied if expressions(each)[0].free <= free)
    conditions += [each for each in dict.fromkeys(implied) if each not in conditions]
    claim, *conditions = (
        map_expressions(each, reader.context.with_constants) for each in (claim, *conditions)
    )
    statement = Statement(claim, tuple(conditions), None, reader.span_from(first))
    check_sequences(statement, reader.context)
    return statement


def _display(tokens: list[Token], text: str, context: Context) -> list[Statement]:
    display = cut(tokens)
    for definition in display.definitions_in_order():
        context = context.with_definition(_read_definition(definition, text, context))
    statements = []
    for formula in display.formulas:
        whole = list(formula.tokens)
        for clause in formula.conditions:
            whole += [clause[0].respelled("for"), *clause]
        statements.append(
            replace(_statement(_reader_of(whole, text, context)), label=formula.label)
        )
    return statements


def _lettered(statements: list[Statement]) -> Iterator[Statement]:
    """Statements that share a label are told apart as (a), (b) and so on."""
    for label, group in groupby(statements, lambda statement: statement.label):
        sharing = list(group)
        if label is None or not 1 < len(sharing) <= len(ascii_lowercase):
            yield from sharing
            continue
        for letter, statement in zip(ascii_lowercase, sharing, strict=False):
            yield replace(statement, label=f"{label} ({letter})")
