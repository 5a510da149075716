"""The grammar of `let`: constants, functions and recurrences."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from faulhaber_magics.errors import FaulhaberError, Span
from faulhaber_magics.reading.context import PRODUCT_WORDS, RESERVED, SUM_WORDS, Context
from faulhaber_magics.reading.grammar.binders import SIGNS
from faulhaber_magics.reading.grammar.reader import Reader
from faulhaber_magics.reading.grammar.recurrence_rules import (
    FARTHEST_INDEX,
    Relation,
    shifted,
    uses_of,
)
from faulhaber_magics.reading.grammar.statements import read_conditions
from faulhaber_magics.reading.grammar.subscripts import take_subscripted_name
from faulhaber_magics.reading.index_algebra import whole_number
from faulhaber_magics.reading.input_limits import check_size
from faulhaber_magics.reading.tokens import RELATIONS, Token, Type, outermost, partners
from faulhaber_magics.syntax.claims import Chain, Predicate
from faulhaber_magics.syntax.spelling import is_variable
from faulhaber_magics.syntax.substitution import substitute
from faulhaber_magics.syntax.tree import ZERO, Binder, Defined, Definition, Node, Sym, node, walk
from faulhaber_magics.syntax.truths import CASES

SEPARATORS = frozenset([",", ";", "and", "with", "for"])
_BOUNDS = RELATIONS - {"="}
_TAKING_CONDITIONS = SUM_WORDS | PRODUCT_WORDS | SIGNS | {"Sigma", CASES}
"""A bound in the bracket after one of these is its own, and not the rule's."""
_NAME_WANTED = "a name to define, as in u = n(n+1) or f(k) = k^2,"


@dataclass(frozen=True)
class _Head:
    """One `a(...) =`."""

    name: str
    arguments: tuple[Node, ...]
    span: Span


@dataclass(frozen=True)
class _Clause:
    """One equation. What follows its heads is read once the parameters are known."""

    reader: Reader
    heads: list[_Head]
    rest: int

    @property
    def is_rule(self) -> bool:
        arguments = self.heads[0].arguments if self.heads else ()
        return not arguments or bool(arguments[0].free)

    @property
    def span(self) -> Span:
        return self.heads[0].span if self.heads else self.reader.tokens[0].span

    def sides(self, context: Context, count: int = 1) -> list[Node]:
        reader = self.reader
        reader.place, reader.context = self.rest, context
        sides = [reader.whole_expression()]
        while len(sides) < count:
            reader.expect("=")
            sides.append(reader.whole_expression())
        reader.expect_end()
        return sides


def read_definition(reader: Reader) -> Definition:
    reader.accept("let")
    if reader.finished:
        raise reader.unexpected(_NAME_WANTED)
    outer = reader.context
    equations, conditions = _parts(reader)
    clauses = [_clause(part, alone=len(equations) == 1) for part in equations]
    name = _name(clauses, reader)
    rules = [clause for clause in clauses if clause.is_rule]
    if len(rules) != 1 or len(rules[0].heads) > 1:
        message = f"a definition has one rule, as in {name}(n) = ..., and then any initial values"
        raise FaulhaberError(message, clauses[-1].span)
    rule = rules[0]
    if starts := [clause for clause in clauses if clause is not rule]:
        definition = _recurrence(name, rule, starts, conditions, outer)
    else:
        definition = _formula(rule, outer)
        if conditions:
            raise conditions[0].tokens[0].error("only a recurrence's rule takes a condition")
    check_size([Defined(definition, tuple(map(Sym, definition.parameters)))], rule.span)
    return definition


def is_condition(tokens: Sequence[Token]) -> bool:
    """`n >= 2`, `(n >= 2)` or `n = 2, 3, ...`, as against an equation."""
    texts = {token.text for token in tokens}
    is_endless = [token.text for token in tokens[-2:]] == [",", "..."]
    return is_endless or ("=" not in texts and not _BOUNDS.isdisjoint(texts))


def after_head(tokens: list[Token], start: int = 0) -> int | None:
    """The place after the `=` of `u =`, `a(...) =` or `a_n(x) =`, if the tokens start so."""
    texts, closers, place = [*(token.text for token in tokens), "", ""], partners(tokens), start + 1
    if start >= len(tokens) or tokens[start].type is not Type.WORD or texts[start] in RESERVED:
        return None
    while texts[place] == "_":
        place = closers.get(place + 1, place + 1) + 1
    if texts[place] == "(":
        place = closers[place] + 1
    return place + 1 if texts[place] == "=" else None


def _parts(whole: Reader) -> tuple[list[Reader], list[Reader]]:
    """A reader for each equation, and one for each condition."""
    tokens, first = whole.tokens, whole.place
    cuts = [place for place in whole.level(first) if tokens[place].text in SEPARATORS]
    equations: list[range] = []
    conditions: list[range] = []
    for before, stop in pairwise([first - 1, *cuts, len(tokens) - 1]):
        part = range(before + 1, stop)
        own = tokens[part.start : stop]
        if not own:
            continue
        texts = [own[place].text for place in outermost(own)]
        if conditions and conditions[-1].stop == before and RELATIONS.isdisjoint(texts):
            conditions[-1] = range(conditions[-1].start, stop)  # n = 2, 3, ...
        elif is_condition(own) or (tokens[before].text == "for" and texts[1:2] == ["="]):
            conditions.append(part)
        else:
            opener = next((p for p in part if whole.partners.get(p) == stop - 1), stop)
            is_call = tokens[opener - 1].text in _TAKING_CONDITIONS
            is_aside = tokens[opener].text == "(" and not is_call and whole.inside(opener, _BOUNDS)
            conditions += [range(opener, stop)] * bool(is_aside)
            equations.append(range(part.start, opener) if is_aside else part)
    if not equations:
        raise whole.unexpected(_NAME_WANTED)

    def reader_of(part: range) -> Reader:
        context = whole.context.without(tuple(whole.context.scope.definitions))
        reader = Reader(tokens[part.start : part.stop], tokens[part.stop].span, context)
        reader.variables = whole.variables
        return reader

    return list(map(reader_of, equations)), list(map(reader_of, conditions))


def _clause(reader: Reader, alone: bool) -> _Clause:
    heads: list[_Head] = []
    while after_head(reader.tokens, reader.place) is not None:
        word = reader.peek()
        name, arguments = _left_side(reader, alone)
        heads.append(_Head(name, arguments, reader.span_from(word)))
        reader.expect("=")
    return _Clause(reader, heads, reader.place)


def _name(clauses: list[_Clause], whole: Reader) -> str:
    heads = [head for clause in clauses for head in clause.heads]
    if not heads:
        texts = [token.text for token in whole.tokens]
        if "=" in texts and len(texts) > texts.index("=") > whole.place + 3:
            raise whole.peek().error("a recurrence needs initial values, as in a(0) = 1")
        if whole.peek().type is Type.WORD and whole.peek().text not in RESERVED:
            _left_side(whole, alone=True)
            raise whole.unexpected("=")
        raise whole.unexpected(_NAME_WANTED)
    for head in heads:
        if head.name != heads[0].name:
            message = f"expected an initial value of {heads[0].name}; one let defines one name"
            raise FaulhaberError(message, head.span)
    return heads[0].name


def _left_side(reader: Reader, alone: bool) -> tuple[str, tuple[Node, ...]]:
    word = reader.advance()
    name, arguments = word.text, []
    if reader.at("_"):
        start = reader.place
        whole = take_subscripted_name(reader, word)
        # `a_0` and `my_sum` are names, and `a_n` is a sequence.
        if whole and alone and not is_variable(whole.rpartition("_")[2]):
            name = whole
        else:
            reader.place = start + 1
            arguments.append(reader.script())
    if reader.at("("):
        arguments += reader.listed(reader.expression)
    check_size(arguments, word.span)
    return name, tuple(arguments)


def _parameters(head: _Head) -> tuple[tuple[str, ...], int]:
    """The parameters, and the 2 of `a(n+2) = ...`."""
    parameters: list[str] = []
    shift = 0
    for argument in head.arguments:
        name = min(argument.free, default="")
        offset = whole_number(argument - Sym(name))
        if not name or offset is None or (offset and parameters) or name in parameters:
            raise FaulhaberError("the parameters must be different variables", argument.span)
        parameters.append(name)
        shift += offset
    return tuple(parameters), shift


def _formula(rule: _Clause, outer: Context) -> Definition:
    """With no initial values, the name on the right keeps the meaning that it had."""
    (head,) = rule.heads
    name, (parameters, shift) = head.name, _parameters(head)
    outer = outer.without(parameters)
    rule.reader.variables.update(parameters)
    if parameters and name not in parameters:
        itself = Definition(name, parameters, ZERO)
        uses = uses_of(itself, *rule.sides(outer.with_definition(itself)))
        if uses and (not outer.is_name(name) or any(use.args != head.arguments for use in uses)):
            message = f"a recurrence needs initial values, as in {name}(0) = 1, after a comma"
            raise FaulhaberError(message, uses[0].span)
    (body,) = rule.sides(outer)
    if name in body.free and name not in parameters:
        raise FaulhaberError(f"{name} is defined in terms of itself", rule.span)
    return Definition(name, parameters, shifted(body, parameters[0], shift) if shift else body)


def _recurrence(
    name: str, rule: _Clause, starts: list[_Clause], conditions: list[Reader], outer: Context
) -> Definition:
    if rule.heads:
        parameters = _parameters(rule.heads[0])[0]
    else:
        others = starts[0].heads[0].arguments[1:]
        parameters = ("n", *(min(argument.free, default="x") for argument in others))
    if not parameters:
        raise FaulhaberError("a constant has no initial values", starts[0].span)
    itself = Definition(name, parameters, ZERO)
    context = outer.without(parameters).with_definition(itself)
    rule.reader.variables.update(parameters)
    left: Node
    if rule.heads:
        left, right = Defined(itself, rule.heads[0].arguments), *rule.sides(context)
    else:
        left, right = rule.sides(context, count=2)
        parameters = (_index(itself, left - right, rule.span), *parameters[1:])
    initial: dict[int, Node] = {}
    for clause in starts:
        (value,) = clause.sides(context)
        if uses_of(itself, value):
            raise FaulhaberError(f"an initial value cannot use {name}", clause.span)
        for head in clause.heads:
            if (index := _initial_index(head, parameters)) in initial:
                raise FaulhaberError(f"{name}({index}) is given twice", head.span)
            initial[index] = substitute(value, {parameters[0]: node(index)})
    least = max((_least(each, parameters[0]) for each in conditions), default=None)
    return Relation(itself, parameters, left, right, rule.span).definition(initial, least)


def _index(itself: Definition, relation: Node, span: Span) -> str:
    places = [use.args[0] for use in uses_of(itself, relation)]
    places += (p.high for p in walk(relation) if isinstance(p, Binder) and uses_of(itself, p))
    names = relation.free & frozenset[str]().union(*(place.free for place in places))
    if len(names := names.difference(itself.parameters[1:])) != 1:
        raise FaulhaberError(f"a rule has one index, as in {itself.name}(n) = ...", span)
    return min(names)


def _initial_index(head: _Head, parameters: tuple[str, ...]) -> int:
    index = whole_number(head.arguments[0]) if head.arguments else None
    if index is None or head.arguments[1:] != tuple(map(Sym, parameters[1:])):
        example = ", ".join(["0", *parameters[1:]])
        raise FaulhaberError(f"an initial value is written {head.name}({example}) = ...", head.span)
    if abs(index) > FARTHEST_INDEX:
        raise FaulhaberError(f"an initial index is at most {FARTHEST_INDEX:,}", head.span)
    return index


def _least(reader: Reader, index: str) -> int:
    """The 2 of `n >= 2` or `n > 1`."""
    claims = [claim for claim in read_conditions(reader) if not _says_integer(claim)]
    reader.expect_end()
    match claims:
        case [
            Chain((Sym(name), end), (">=" | ">" as sign,))
            | Chain((end, Sym(name)), ("<=" | "<" as sign,))
        ]:
            if name == index and (least := whole_number(end)) is not None:
                return least + (sign in ("<", ">"))
    raise reader.tokens[0].error(f"a rule's condition says where it starts, as in {index} >= 2")


def _says_integer(claim: object) -> bool:
    return isinstance(claim, Predicate) and claim.name == "integer"
