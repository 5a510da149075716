"""A certificate in words and formulas."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from faulhaber_magics.language.claims import Chain, Claim
from faulhaber_magics.language.tree import ZERO, Add, Neg, Node, Sym, node
from faulhaber_magics.proof.kernel.basic_rules import Evaluate
from faulhaber_magics.proof.kernel.checker import Certificate, Prose
from faulhaber_magics.proof.kernel.goal import Goal
from faulhaber_magics.proof.kernel.linear import Linear
from faulhaber_magics.proof.kernel.settle import tidy


@dataclass(frozen=True)
class ProofLine:
    depth: int
    parts: tuple[str | Node | Claim, ...]


def explained(goal: Goal, certificate: Certificate, depth: int = 0) -> Iterator[ProofLine]:
    rule = certificate.rule
    yield ProofLine(depth, rule.explain(goal))
    premises = rule.premises(goal)
    for place, (premise, part) in enumerate(zip(premises, certificate.parts, strict=True)):
        if premise.region.is_empty():
            continue
        if len(premises) == 1:
            yield from explained(premise, part, depth)
            continue
        heading = (rule.caption(goal, place), *_setting(premise), ": ", _equation(premise), ".")
        if part.parts or not isinstance(part.rule, Evaluate):
            yield ProofLine(depth + 1, heading)
            yield from explained(premise, part, depth + 2)
        else:
            yield ProofLine(depth + 1, heading)


def inequality(form: Linear) -> Chain:
    """form >= 0, with no minus sign before a variable."""
    left = Linear(tuple(term for term in form.terms if term[1] > 0), 0)
    if left.terms:
        return Chain((left.tree(), (left - form).tree()), (">=",))
    return Chain(((-form.slope).tree(), node(form.constant)), ("<=",))


def _setting(goal: Goal) -> Prose:
    parts: list[str | Node | Claim] = []
    for name, value in goal.renamed:
        if name in value.names:
            parts += [", with ", value.tree(), " for ", Sym(name)]
        else:
            parts += [", ", Chain((Sym(name), value.tree()), ("=",))]
    for place, form in enumerate(goal.region.constraints):
        parts += [", " if place else ", for ", inequality(form)]
    return tuple(parts)


def _equation(goal: Goal) -> Chain:
    tree = tidy(goal.expression)
    if isinstance(tree, Add) and isinstance(last := tree.items[-1], Neg):
        left = tree.items[0] if len(tree.items) == 2 else Add(tree.items[:-1])
        return Chain((left, last.operand), ("=",))
    return Chain((tree, ZERO), ("=",))
