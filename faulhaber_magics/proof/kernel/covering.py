"""From a statement's conditions to goals."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator
from contextlib import suppress
from dataclasses import replace

from faulhaber_magics.domains.linear import Linear
from faulhaber_magics.domains.obstacles import NeedsCases, Residue, Split, Threshold, Unproved
from faulhaber_magics.domains.polynomials import as_linear, plain, primitive, whole
from faulhaber_magics.domains.region import Region
from faulhaber_magics.proof.kernel.defined import require_defined
from faulhaber_magics.proof.kernel.goal import Aim, Goal
from faulhaber_magics.proof.kernel.positivity import decide
from faulhaber_magics.proof.kernel.settle import settle
from faulhaber_magics.syntax.claims import Chain, Claim, Predicate
from faulhaber_magics.syntax.substitution import inline, substitute
from faulhaber_magics.syntax.tree import ONE, ZERO, Node, node

_MAX_MODULUS = 12


def cover(
    tree: Node, aim: Aim, conditions: Iterable[Claim], integers: Collection[str]
) -> list[Goal]:
    """Goals whose regions hold every point of the domain. A condition beyond them is dropped."""
    links = [link for condition in conditions for link in _links(condition)]
    return list(_cases(Goal(tree, Region(frozenset(integers)), aim), links))


def _links(condition: Claim) -> Iterator[Chain]:
    if isinstance(condition, Chain):
        for link in condition.links():
            left, right = map(inline, link.sides)
            if link.operators == ("|",):
                yield Chain((right, ZERO), ("=",), left)
            else:
                modulus = None if link.modulus is None else inline(link.modulus)
                yield Chain((left, right), link.operators, modulus)
    elif isinstance(condition, Predicate):
        argument = inline(condition.argument)
        if condition.name in ("odd", "even"):
            yield Chain((argument, ONE if condition.name == "odd" else ZERO), ("=",), node(2))
        elif condition.name == "prime":
            yield Chain((argument, node(2)), (">=",))
        elif condition.name in ("integer", "natural"):
            yield from _as_congruence(argument)


def _as_congruence(argument: Node) -> Iterator[Chain]:
    """n/2 is an integer just when n is 0 modulo 2."""
    with suppress(Unproved):
        if (value := plain(argument)) is not None and value.is_polynomial() and value.free:
            scale = (primitive(value) / value).constant()
            if scale is not None and scale > 1:
                yield Chain((argument * scale, ZERO), ("=",), node(scale))


def _cases(goal: Goal, links: list[Chain]) -> Iterator[Goal]:
    if goal.region.is_empty():
        return
    if not links:
        yield goal.simplified()
        return
    try:
        constraints = _constraints(links[0], goal.region)
    except NeedsCases as needed:
        for case, renaming in _split(goal, needed.split):
            yield from _cases(case, [_renamed(link, renaming) for link in links])
        return
    except Unproved:
        constraints = []
    yield from _cases(replace(goal, region=goal.region.where(*constraints)), links[1:])


def _split(goal: Goal, split: Split) -> Iterator[tuple[Goal, dict[str, Node]]]:
    """Unlike `Goal.cases` this keeps every variable, since later conditions may need it."""
    if isinstance(split, Threshold):
        for form in (-split.form - 1, split.form):
            yield replace(goal, region=goal.region.where(form)), {}
    else:
        for residue in range(split.modulus):
            value = Linear.variable(split.name) * split.modulus + residue
            yield goal.substitute(split.name, value), {split.name: value.tree()}


def _renamed(link: Chain, renaming: dict[str, Node]) -> Chain:
    modulus = None if link.modulus is None else substitute(link.modulus, renaming)
    return Chain(tuple(substitute(side, renaming) for side in link.sides), link.operators, modulus)


def _constraints(link: Chain, region: Region) -> list[Linear]:
    """Constraints that hold wherever the condition does."""
    never = [Linear((), -1)]
    (operator,) = link.operators
    difference = link.sides[0] - link.sides[1]
    require_defined(difference, region)
    value = plain(settle(difference, region))
    if link.modulus is not None:
        modulus, form = whole(link.modulus), as_linear(value, region)
        if modulus is None or form is None or not 0 < modulus <= _MAX_MODULUS:
            return []
        for name, coefficient in form.terms:
            if coefficient % modulus:
                raise NeedsCases(Residue(name, modulus))
        return [] if (form.constant % modulus == 0) == (operator == "=") else never
    if value is None or (form := as_linear(primitive(value), region)) is None:
        return []
    if operator == "!=":
        return never if decide(form, region) and decide(-form, region) else []
    return {"=": [form, -form], ">=": [form], ">": [form - 1], "<=": [-form], "<": [-form - 1]}[
        operator
    ]
