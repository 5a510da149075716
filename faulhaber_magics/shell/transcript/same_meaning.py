"""Whether a recorded line says what a result of today says, in other symbols.

The recorded text is read with the definitions in force, and compared with the result's own tree.
Two formulas are equal if their difference evaluates to 0 with its variables left symbolic, or if
their equation is proved where the result holds. Agreement at some points is never enough: what
cannot be read or decided counts as different.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import wraps
from typing import ParamSpec, TypeVar

from faulhaber_magics.algebra.catalogue import VOCABULARY
from faulhaber_magics.algebra.evaluate import evaluate
from faulhaber_magics.algebra.integers import integers_in
from faulhaber_magics.budget import budget
from faulhaber_magics.domains.deciding import decider
from faulhaber_magics.domains.domain import domain_of
from faulhaber_magics.domains.variables import free_in
from faulhaber_magics.errors import FaulhaberError, UndefinedError
from faulhaber_magics.reading.dots_patterns import whole_when
from faulhaber_magics.reading.parser import parse_definition, parse_expression, parse_statements
from faulhaber_magics.sums.solution import Solution
from faulhaber_magics.syntax.claims import (
    Chain,
    Claim,
    Iff,
    Operator,
    Predicate,
    Statement,
    expressions,
    map_expressions,
)
from faulhaber_magics.syntax.signature import Scope
from faulhaber_magics.syntax.substitution import fresh_name, inline, substitute
from faulhaber_magics.syntax.tree import (
    Add,
    Binder,
    Call,
    Defined,
    Definition,
    Mul,
    Neg,
    Node,
    Num,
    Sym,
    map_children,
    walk,
)
from faulhaber_magics.syntax.writer import to_text
from faulhaber_magics.verdicts.effort import Effort
from faulhaber_magics.verdicts.judge import judge
from faulhaber_magics.verdicts.judgement import Judgement

P = ParamSpec("P")
T = TypeVar("T")
Definitions = Mapping[str, Definition]

REWRITTEN = "a formula is written otherwise, and is equal to the recorded one"
NOW_CLOSED = "a sum or product that was left open now has a closed form"
NOW_ROUNDED = "a sum to a fractional bound now has an answer where that is no integer, too"
RESTATED = "a statement is written otherwise, and means the same"
NOW_PROVED = "a statement that was checked is now proved"

# Several times the most that a verdict takes, so that only a runaway record is cut short.
_UNITS_A_LINE = 60_000_000
_FINDING = re.compile(
    r"(?P<verdict>proved|checked|refuted|undefined) (?P<statement>.*?)"
    r"(?: \(at (?P<point>.*)\)| \(provided (?P<provisos>.*)\))?"
)
_MIRRORED: Mapping[Operator, Operator] = {">": "<", ">=": "<="}


def _or_none(decide: Callable[P, T]) -> Callable[P, T | None]:
    """A record may hold anything, so reading or evaluating it may fail or take too long."""

    @wraps(decide)
    def guarded(*arguments: P.args, **keywords: P.kwargs) -> T | None:
        with budget(_UNITS_A_LINE), suppress(FaulhaberError, RecursionError, ZeroDivisionError):
            return decide(*arguments, **keywords)
        return None

    return guarded


@_or_none
def formula_note(text: str, solution: Solution, definitions: Definitions) -> str | None:
    """The note for a recorded formula that equals the solution's answer; None if it does not."""
    scope = _scope([solution.question, solution.answer.tree()], definitions)
    return tree_note(parse_expression(text, VOCABULARY, scope), solution)


@_or_none
def number_note(old: str, new: str) -> str | None:
    first, second = (parse_expression(text, VOCABULARY, Scope()) for text in (old, new))
    return REWRITTEN if _alike(first, second) else None


@_or_none
def answer_in(text: str, solution: Solution, definitions: Definitions) -> Node | None:
    """The right side of `question = answer`, as the LaTeX source in a terminal has it."""
    scope = _scope([solution.question, solution.answer.tree()], definitions)
    match [statement.claim for statement in parse_statements(text, VOCABULARY, scope)]:
        case [Chain((question, answer), ("=",), None)] if _alike(question, solution.question):
            return answer
    return None


@_or_none
def tree_note(recorded: Node, solution: Solution) -> str | None:
    answer = solution.answer.tree()
    note = NOW_CLOSED if binders_in(recorded) > binders_in(answer) else REWRITTEN
    if _alike(recorded, answer):
        return note
    if solution.modulus is not None or solution.is_truncated or solution.is_approximate:
        return None
    verdict = _verdict_on(Chain((recorded, answer), ("=",)), solution)
    # An open sum was the question itself, whose answer needs no second proof.
    was_left_open = binders_in(recorded) > 0 and _alike(recorded, solution.question)
    is_equal = verdict == "proved" or (was_left_open and verdict in ("checked", None))
    if is_equal:
        return note
    return NOW_ROUNDED if _holds_for_whole_bounds(recorded, solution) else None


def _holds_for_whole_bounds(recorded: Node, solution: Solution) -> bool:
    """The first release answered for `0 <= k <= n/2` only where n/2 is an integer."""
    question, answer = solution.question, solution.answer.tree()
    kinds = [whole_when(bound.children[0]) for bound in _rounded_bounds(question)]
    if not kinds or None in kinds:
        return False
    narrower = replace(solution, conditions=(*solution.conditions, *filter(None, kinds)))
    is_question = binders_in(recorded) > 0 and _alike(recorded, _unrounded(question))
    return is_question or _verdict_on(Chain((recorded, answer), ("=",)), narrower) == "proved"


def _rounded_bounds(tree: Node) -> list[Node]:
    """The floors and ceilings in limits that the reader supplied, which have no place in a text."""
    limits = (end for part in walk(tree) if isinstance(part, Binder) for end in part.children[1:])
    calls = (part for end in limits for part in walk(end) if isinstance(part, Call))
    return [part for part in calls if part.name in ("floor", "ceil") and part.span is None]


def _unrounded(tree: Node) -> Node:
    bounds = _rounded_bounds(tree)

    def visit(part: Node) -> Node:
        is_bound = any(part is bound for bound in bounds)
        return map_children(part.children[0] if is_bound else part, visit)

    return visit(tree)


@_or_none
def _verdict_on(equation: Chain, solution: Solution) -> str | None:
    integers = integers_in(inline(solution.question))
    excluded = (p.claim for p in solution.provisos if not p.conditions)
    conditions = (*solution.conditions, *(c for c in excluded if free_in(c) <= integers))
    judgement = judge(Statement(equation, conditions), Effort(), lambda step: None)
    # A proof for whole numbers says too little if the question takes any number.
    return judgement.verdict if judgement.domain.integers <= integers else None


def binders_in(tree: Node) -> int:
    return sum(isinstance(part, Binder) for part in walk(inline(tree)))


@_or_none
def _alike(first: Node, second: Node) -> bool:
    first, second = inline(first), inline(second)
    if first == second:
        return True
    first, second = (
        _with_standard_indices(tree, first.free | second.free) for tree in (first, second)
    )
    return first == second or bool(evaluate(first - second) == 0)


def _with_standard_indices(tree: Node, taken: frozenset[str]) -> Node:
    """So that sums which differ only in the letter of their index are one tree."""
    if not isinstance(tree, Binder):
        return map_children(tree, lambda child: _with_standard_indices(child, taken))
    index = fresh_name("k", taken)
    body = _with_standard_indices(substitute(tree.body, {tree.index: Sym(index)}), taken | {index})
    outside = (_with_standard_indices(child, taken) for child in tree.children[1:])
    return replace(tree, index=index).with_children((body, *outside))


@_or_none
def definition_note(text: str, current: Definition, definitions: Definitions) -> str | None:
    trees = [current.body, *(value for _, value in current.initial)]
    recorded = parse_definition(text, VOCABULARY, _scope(trees, definitions))
    if (recorded.name, len(recorded.parameters)) != (current.name, len(current.parameters)):
        return None
    if recorded.initial or current.initial:
        return REWRITTEN if to_text(recorded) == to_text(current) else None
    used = Defined(recorded, tuple(map(Sym, current.parameters)))
    return REWRITTEN if _alike(inline(used), current.body) else None


def finding_note(
    before: str, after: str, judgement: Judgement | None, definitions: Definitions
) -> str | None:
    """For two lines that record a verdict. Without the judgement, only the verdict may differ."""
    old, new = _FINDING.fullmatch(before), _FINDING.fullmatch(after)
    if old is None or new is None:
        return None
    is_now_proved = (old["verdict"], new["verdict"]) == ("checked", "proved")
    if old["verdict"] != new["verdict"] and not is_now_proved:
        return None
    if old["statement"] != new["statement"] and not (
        judgement and is_same_statement(old["statement"], judgement, definitions)
    ):
        return None
    if is_now_proved:
        return NOW_PROVED
    for part, is_same in (("point", _is_same_point), ("provisos", _are_same_provisos)):
        if old[part] != new[part] and not (
            judgement and old[part] and is_same(old[part], judgement, definitions)
        ):
            return None
    return RESTATED


@_or_none
def is_same_statement(text: str, judgement: Judgement, definitions: Definitions) -> bool:
    """Side by side, and condition by condition. Two true statements are not the same for that."""
    current = judgement.statement
    found = parse_statements(text, VOCABULARY, _scope_of(judgement, definitions))
    if len(found) != 1 or found[0].label != current.label:
        return False
    before, now = domain_of(found[0]), domain_of(current)
    claims = dict.fromkeys([current.claim, map_expressions(current.claim, _unrounded)])
    return (
        any(_is_same_claim(found[0].claim, claim) for claim in claims)
        and (before.integers, before.indeterminates) == (now.integers, now.indeterminates)
        and _facts(before.conditions, now.integers) == _facts(now.conditions, now.integers)
    )


def _is_same_claim(first: Claim, second: Claim) -> bool:
    if isinstance(first, Iff) and isinstance(second, Iff):
        return _is_same_claim(first.left, second.left) and _is_same_claim(first.right, second.right)
    if isinstance(first, Chain) and isinstance(second, Chain):
        first, second = _pointing_up(first), _pointing_up(second)
        has_same_form = first.operators == second.operators
    else:
        kinds = [claim.name for claim in (first, second) if isinstance(claim, Predicate)]
        has_same_form = len(kinds) == 2 and kinds[0] == kinds[1]
    old, new = expressions(first), expressions(second)
    return has_same_form and len(old) == len(new) and all(map(_alike, old, new))


def _pointing_up(chain: Chain) -> Chain:
    if not set(chain.operators) <= _MIRRORED.keys():
        return chain
    operators = tuple(_MIRRORED[each] for each in reversed(chain.operators))
    return Chain(chain.sides[::-1], operators, chain.modulus)


def _facts(conditions: Iterable[Claim], integers: frozenset[str]) -> set[Hashable]:
    """Conditions in a form that does not depend on their order, or on the side a term stands."""
    facts: set[Hashable] = set()
    for condition in conditions:
        if _only_names_a_kind(condition):
            continue
        if not isinstance(condition, Chain) or condition.modulus or "|" in condition.operators:
            facts.add(to_text(condition))
            continue
        for link in map(_pointing_up, condition.links()):
            gap, operator = link.sides[1] - link.sides[0], link.operators[0]
            if operator == "<" and _is_whole(gap, integers):
                gap, operator = gap - 1, "<="
            gaps = (gap, -gap) if operator in ("=", "!=") else (gap,)
            facts.add((operator, frozenset(map(evaluate, gaps))))
    return facts


def _only_names_a_kind(condition: Claim) -> bool:
    """`n in N` is already told by the domain's kinds of variable and its lower limits."""
    match condition:
        case Predicate("integer" | "natural" | "real", Sym()):
            return True
    return False


def _is_whole(tree: Node, integers: frozenset[str]) -> bool:
    return tree.free <= integers and all(
        part.value.q == 1 if isinstance(part, Num) else isinstance(part, Sym | Add | Neg | Mul)
        for part in walk(tree)
    )


@_or_none
def _are_same_provisos(text: str, judgement: Judgement, definitions: Definitions) -> bool:
    if any(proviso.conditions for proviso in judgement.provisos):
        return sorted(split_at_commas(text)) == sorted(map(to_text, judgement.provisos))
    statements = parse_statements(
        "\n".join(split_at_commas(text)), VOCABULARY, _scope_of(judgement, definitions)
    )
    if any(statement.conditions for statement in statements):
        return False
    old, new = ([each.claim for each in group] for group in (statements, judgement.provisos))
    return _facts(old, frozenset()) == _facts(new, frozenset())


@_or_none
def _is_same_point(text: str, judgement: Judgement, definitions: Definitions) -> bool:
    """The integers must agree. Another variable has no smallest value, so any that fails does."""
    if judgement.failure is None:
        return False
    pairs = (piece.partition(" = ") for piece in split_at_commas(text))
    point = {name: parse_expression(value, VOCABULARY, Scope()) for name, _, value in pairs}
    values = {name: evaluate(tree) for name, tree in point.items()}
    current, domain = judgement.failure.values, judgement.domain
    if values == dict(current):
        return True
    if any(values.get(name) != current.get(name) for name in domain.integers):
        return False
    claim, *conditions = (
        map_expressions(each, lambda tree: substitute(tree, point))
        for each in (judgement.statement.claim, *domain.conditions)
    )
    if free_in(claim, *conditions) or point.keys() - free_in(judgement.statement.claim):
        return False
    if not all(decider(each)({}).holds for each in conditions):
        return False
    try:
        return not decider(claim)({}).holds and judgement.verdict == "refuted"
    except UndefinedError:
        return judgement.verdict == "undefined"


def split_at_commas(text: str) -> list[str]:
    """The pieces between the commas that stand in no brackets."""
    pieces, start, depth = [], 0, 0
    for mark in re.finditer(r"[][(){},]", text):
        depth += (mark[0] in "([{") - (mark[0] in ")]}")
        if mark[0] == "," and not depth:
            pieces.append(text[start : mark.start()].strip())
            start = mark.end()
    return [*pieces, text[start:].strip()]


def _scope_of(judgement: Judgement, definitions: Definitions) -> Scope:
    claims = (judgement.statement.claim, *judgement.statement.conditions)
    return _scope([tree for claim in claims for tree in expressions(claim)], definitions)


def _scope(trees: Iterable[Node], definitions: Definitions) -> Scope:
    """Names as the trees use them: a cell has definitions of its own, and a later one may shadow
    a variable or a function that an earlier one brought in."""
    parts = [part for tree in trees for part in _through_definitions(tree)]
    taken = {part.name for part in parts if isinstance(part, Sym | Call)}
    used = {p.definition.name: p.definition for p in reversed(parts) if isinstance(p, Defined)}
    others = {name: each for name, each in definitions.items() if name not in taken}
    return Scope({}, others | used)


def _through_definitions(tree: Node) -> Iterator[Node]:
    pending, seen = [tree], set()
    while pending:
        for part in walk(pending.pop()):
            yield part
            if isinstance(part, Defined) and id(part.definition) not in seen:
                seen.add(id(part.definition))
                pending += [part.definition.body, *(value for _, value in part.definition.initial)]
