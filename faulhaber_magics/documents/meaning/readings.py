"""The statements that a link may stand for, with less or more of its context."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import partial

from faulhaber_magics.documents.meaning.links import Link, is_substantial
from faulhaber_magics.documents.meaning.surroundings import Surroundings, nearest_first
from faulhaber_magics.domains.variables import Remark, free_in, in_integer_places
from faulhaber_magics.syntax.arbitrary import misplaced, sequences_in
from faulhaber_magics.syntax.claims import Chain, Claim, Statement, expressions, map_expressions
from faulhaber_magics.syntax.notes import phrases
from faulhaber_magics.syntax.substitution import substitute
from faulhaber_magics.syntax.tree import (
    ONE,
    Add,
    Call,
    Defined,
    Definition,
    Node,
    Num,
    Sum,
    Sym,
    call,
    map_children,
    node,
    walk,
)

_DEEPEST_BINDING = 3
_OTHER_CONVENTIONS = {
    "bernoulli": "it holds if the Bernoulli number B(1) is +1/2, and not -1/2",
    "rf": "it holds if (x)_k is the falling factorial",
    "ff": "it holds if (x)_k is the rising factorial",
    "stirling1": "it holds for the unsigned Stirling numbers",
}


@dataclass(frozen=True)
class Reading:
    statement: Statement
    remarks: tuple[Remark, ...] = ()


def readings_of(
    link: Link, place: int, own: list[Claim], around: Surroundings
) -> tuple[list[Reading], Reading]:
    """All of them, the most general first; and the one that an alarm would be about."""
    assert isinstance(link.reading, Chain)
    own = [*own, *(each for side in link.sides for each in side.implied)]
    own += _starts(link.reading, own)
    inherited = nearest_first([own, *(extent.conditions for extent in around.extents)])
    directed = {n: Defined(d) for n, d in around.directed.items() if not d.parameters}
    claim = map_expressions(link.reading, partial(substitute, values=directed))
    remarks = tuple(_remarks(link))

    def reading(conditions: list[Claim], values: Mapping[str, Node]) -> Reading:
        return _with_values(claim, conditions, values, remarks)

    left, right = (side.free for side in link.reading.sides)
    bindings = {
        name: each
        for name, each in around.bindings.items()
        if each.sentence < around.sentences or each.first_place <= place
        # A base case, n = 1, must not excuse the steps that follow it.
        if not isinstance(each.value, Num)
        or each.sentence == around.sentences
        or name in left ^ right
    }
    sure = [(name, each) for name, each in bindings.items() if each.is_sure]
    firm = {n: b.value for n, b in sure if b.is_declared and b.extent.is_open}
    recent = {n: b.value for n, b in sure if b.sentence == around.sentences}
    accused = reading(inherited, firm | recent)
    is_eulers = "e" in left | right and not {"d", "f"} & (left | right) and "e" not in bindings
    is_eulers &= "e" not in free_in(*inherited) | in_integer_places(link.reading)
    found = [reading(inherited, {"e": call("exp", ONE)})] if is_eulers else []
    found += [reading(own, {}), reading(inherited, {}), reading(own, recent), accused]
    found += (
        reading(inherited, {n: bindings[n].value}) for n in sorted(left | right) if n in bindings
    )
    found.append(reading(inherited, {name: each.value for name, each in bindings.items()}))
    if (
        wide := map_expressions(accused.statement.claim, _with_wide_sum)
    ) != accused.statement.claim:
        remark = ("it holds if the sum takes in the terms after it, which have no brackets",)
        found.append(Reading(replace(accused.statement, claim=wide), (*remarks, remark)))
    for meaning in link.meanings.values():
        if meaning.function in _OTHER_CONVENTIONS and not meaning.is_pinned:
            other = map_expressions(accused.statement.claim, partial(_other, name=meaning.function))
            remark = (_OTHER_CONVENTIONS[meaning.function],)
            found.append(Reading(replace(accused.statement, claim=other), (*remarks, remark)))
    found = [each for each in found if each is accused or not _has_a_clash(each.statement.claim)]
    return list({each.statement: each for each in reversed(found)}.values())[::-1], accused


def _has_a_clash(claim: Claim) -> bool:
    """Whether a value has brought in a sequence whose letter the formula uses for a number."""
    return misplaced(expressions(claim), sequences_in(claim)) is not None


def _starts(claim: Chain, stated: list[Claim]) -> list[Claim]:
    """A recurrence says nothing of the terms before its first."""
    return [
        Chain((index, node(part.definition.initial[0][0])), (">=",))
        for side in claim.sides
        for part in walk(side)
        if isinstance(part, Defined) and part.definition.initial and part.definition.initial[0][0]
        for index in part.args[:1]
        if isinstance(index, Sym) and index.name in side.free - free_in(*stated)
    ]


def _with_values(
    claim: Claim, conditions: list[Claim], values: Mapping[str, Node], remarks: tuple[Remark, ...]
) -> Reading:
    waiting = dict(values)
    for _ in range(_DEEPEST_BINDING):
        names = sorted(free_in(claim) & waiting.keys())
        trees = {name: waiting.pop(name) for name in names}
        # In "let a = 2b" and "let b = a + 1" the second has replaced the first.
        trees = {
            n: t
            for n, t in trees.items()
            if not any(n in trees[o].free for o in t.free & trees.keys())
        }
        remarks += tuple(("here ", Chain((Sym(n), tree), ("=",))) for n, tree in trees.items())
        named = {n: Defined(Definition(n, (), t)) if t.children else t for n, t in trees.items()}
        change = partial(substitute, values=named)
        claim, *conditions = (map_expressions(each, change) for each in (claim, *conditions))
    free = free_in(claim)
    kept = (each for each in conditions if free_in(each) and free_in(each) <= free)
    return Reading(Statement(claim, tuple(dict.fromkeys(kept))), remarks)


def _remarks(link: Link) -> Iterator[Remark]:
    for shape, meaning in link.meanings.items():
        if meaning.definition is not None:
            yield (f"{meaning.definition.name} is as defined {meaning.description}",)
        elif meaning.description:
            why = ", which the text does not say" * meaning.is_presumed
            yield (f"{shape} is read as {meaning.description}{why}",)
    yield from phrases(note for side in link.sides for note in side.notes)


def _with_wide_sum(side: Node) -> Node:
    """Many write `\\sum 4j + 1` for the sum of 4j + 1."""
    match side:
        case Add((Sum() as total, *rest)) if not any(map(is_substantial, rest)):
            return replace(total, body=Add((total.body, *rest)))
    return side


def _other(tree: Node, name: str) -> Node:
    tree = map_children(tree, partial(_other, name=name))
    if not isinstance(tree, Call) or tree.name != name:
        return tree
    if name in ("rf", "ff"):
        return call("ff" if name == "rf" else "rf", *tree.args)
    if name == "stirling1":
        return call("abs", tree)
    return tree if tree.args[1:] else call(name, tree.args[0], ONE)
