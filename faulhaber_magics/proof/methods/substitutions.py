"""Writing a part of the goal in a form that the other methods can work with."""

from __future__ import annotations

from collections.abc import Iterator

from faulhaber_magics.domains.polynomials import plain
from faulhaber_magics.proof.kernel.goal import Goal
from faulhaber_magics.proof.kernel.rules.basic import Abbreviate
from faulhaber_magics.proof.kernel.rules.single_sums import Replace, places
from faulhaber_magics.proof.kernel.settle import settle
from faulhaber_magics.proof.methods.attempt import Attempt, seems_true
from faulhaber_magics.proof.telescoping.binet import binet_form
from faulhaber_magics.syntax.substitution import fresh_name
from faulhaber_magics.syntax.tree import Binder, Call, Node, Pow, walk


def propose_names(goal: Goal) -> Iterator[Attempt]:
    """A limit such as 2^n or F(n) may as well be any integer."""
    limits = (
        limit for p in walk(goal.expression) if isinstance(p, Binder) for limit in p.children[1:]
    )
    for term in dict.fromkeys(term for limit in limits for term in _special_parts(limit)):
        if term.free and term.free <= goal.region.variables:
            names = {p.index for p in walk(goal.expression) if isinstance(p, Binder)}
            taken = names | goal.expression.free | goal.region.variables
            rule = Abbreviate(term, fresh_name("N", taken))
            if seems_true(rule.premises(goal)[0]):
                yield Attempt(rule, is_guess=True)


def propose_powers(goal: Goal) -> Iterator[Attempt]:
    """A sequence whose argument moves with the index has no recurrence along the sum."""
    for path, part, region in places(settle(goal.expression, goal.region), goal.region):
        indices = region.variables - goal.region.variables
        is_moving = any(not indices.isdisjoint(argument.free) for argument in part.children[1:])
        if is_moving and (powers := binet_form(part)) is not None:
            yield Attempt(Replace(path, powers))


def _special_parts(tree: Node) -> Iterator[Node]:
    if isinstance(tree, Call) and tree.name in ("floor", "ceil", "min", "max", "abs"):
        return
    if isinstance(tree, Call) or (isinstance(tree, Pow) and plain(tree) is None):
        yield tree
    else:
        for child in tree.children:
            yield from _special_parts(child)
