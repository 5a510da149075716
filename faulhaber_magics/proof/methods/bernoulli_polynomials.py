"""Bernoulli numbers beside a triangle: make polynomials of both, and compare their differences."""

from __future__ import annotations

from collections.abc import Iterator

from faulhaber_magics.algebra.catalogue.entry import Triangular
from faulhaber_magics.language.tree import ONE, Call, fresh_name, node, walk
from faulhaber_magics.proof.kernel.basic_rules import Specialise
from faulhaber_magics.proof.kernel.double_sums import Coefficients
from faulhaber_magics.proof.kernel.goal import Goal
from faulhaber_magics.proof.kernel.induction import Induction
from faulhaber_magics.proof.kernel.linear import Linear
from faulhaber_magics.proof.kernel.polynomials import linear
from faulhaber_magics.proof.kernel.sequences import law_of
from faulhaber_magics.proof.kernel.settle import settle
from faulhaber_magics.proof.methods.attempt import Attempt
from faulhaber_magics.proof.telescoping.blocks import has_sum


def propose(goal: Goal) -> Iterator[Attempt]:
    tree, region = settle(goal.expression, goal.region), goal.region
    calls = [part for part in walk(tree) if isinstance(part, Call)]
    special = [part for part in calls if part.name == "bernoulli"]
    if not (special and has_sum(tree) and any(isinstance(law_of(c), Triangular) for c in calls)):
        return
    arguments = sorted({name for part in special for x in part.args[1:] for name in x.free})
    for name in arguments[:1]:
        if name not in region.variables:
            yield Attempt(Specialise(name))
        elif all(linear(part.args[-1], region) is not None for part in special):
            difference = (((name, 1),), ONE), ((), node(-1))
            yield Attempt(Induction(difference, Linear.variable(name)))
    if not arguments and tree.free <= region.variables:
        columns = {n for c in calls if isinstance(law_of(c), Triangular) for n in c.args[1].free}
        for name in sorted(columns & region.variables):
            yield Attempt(Coefficients(name, fresh_name("x", tree.free | region.variables)))
