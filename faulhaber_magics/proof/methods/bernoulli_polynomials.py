"""Bernoulli numbers beside a triangle: make polynomials of both, and compare their differences."""

from __future__ import annotations

from collections.abc import Iterator

from faulhaber_magics.algebra.catalogue.entry import Triangular
from faulhaber_magics.algebra.ratio import common_denominator
from faulhaber_magics.algebra.trees import expanded
from faulhaber_magics.domains.linear import Linear
from faulhaber_magics.domains.polynomials import multiplied, plain
from faulhaber_magics.proof.kernel.goal import Goal
from faulhaber_magics.proof.kernel.rules.basic import Specialise
from faulhaber_magics.proof.kernel.rules.double_sums import Coefficients, ExplicitBernoulli
from faulhaber_magics.proof.kernel.rules.induction import Induction, shifted
from faulhaber_magics.proof.kernel.rules.single_sums import places
from faulhaber_magics.proof.kernel.sequences import law_of
from faulhaber_magics.proof.kernel.settle import settle
from faulhaber_magics.proof.methods.attempt import Attempt
from faulhaber_magics.proof.methods.inner_sums import closing
from faulhaber_magics.proof.telescoping.convolutions import has_special_numbers
from faulhaber_magics.proof.telescoping.sum_blocks import has_sum
from faulhaber_magics.syntax.substitution import fresh_name
from faulhaber_magics.syntax.tree import Call, Div, Node, Sum, walk


def propose(goal: Goal) -> Iterator[Attempt]:
    tree, region = settle(goal.expression, goal.region), goal.region
    calls = [part for part in walk(tree) if isinstance(part, Call)]
    special = [part for part in calls if part.name == "bernoulli"]
    if not (special and has_sum(tree) and any(isinstance(law_of(c), Triangular) for c in calls)):
        return
    for path, part, where in places(tree, region):
        if isinstance(part, Sum) and not has_sum(part.body) and has_special_numbers(part):
            yield from closing(goal, path, part, where)
    arguments = sorted({name for part in special for x in part.args[1:] for name in x.free})
    for name in arguments[:1]:
        if name not in region.variables:
            yield Attempt(Specialise(name))
        else:
            scale, step = _denominator(tree, name), ((name, 1),)
            difference = (step, shifted(scale, step)), ((), -scale)
            yield Attempt(Induction(difference, Linear.variable(name)))
    if not arguments and tree.free <= region.variables:
        columns = {n for c in calls if isinstance(law_of(c), Triangular) for n in c.args[1].free}
        for name in sorted(columns & region.variables):
            yield Attempt(Coefficients(name, fresh_name("x", tree.free | region.variables)))
        for path, part, _ in places(tree, region) if len(special) == 1 else ():
            if part in special:
                yield Attempt(ExplicitBernoulli(path))


def _denominator(tree: Node, name: str) -> Node:
    """The factors in this variable alone that anything is divided by."""
    values = (plain(1 / part.bottom) for part in walk(tree) if isinstance(part, Div))
    common = common_denominator([value for value in values if value is not None])
    return expanded(multiplied(f**power for f, power in common.factors()[1] if f.free == {name}))
