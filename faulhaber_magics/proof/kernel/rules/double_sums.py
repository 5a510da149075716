"""Rules that exchange the order of two sums, and that bring in a sum in order to exchange it."""

from __future__ import annotations

from dataclasses import dataclass, replace

from faulhaber_magics.domains import ranges
from faulhaber_magics.domains.linear import Linear
from faulhaber_magics.domains.obstacles import Unproved
from faulhaber_magics.domains.polynomials import linear
from faulhaber_magics.domains.region import Region
from faulhaber_magics.proof.kernel.checker import Prose, Rule
from faulhaber_magics.proof.kernel.defined import require_defined
from faulhaber_magics.proof.kernel.goal import Goal
from faulhaber_magics.proof.kernel.rules.single_sums import Path, found_at, with_part
from faulhaber_magics.proof.kernel.settle import settle
from faulhaber_magics.syntax.claims import Chain
from faulhaber_magics.syntax.substitution import fresh_name
from faulhaber_magics.syntax.tree import (
    ZERO,
    Add,
    Call,
    Div,
    Mul,
    Neg,
    Node,
    Pow,
    Sum,
    Sym,
    add,
    call,
    node,
)


@dataclass(frozen=True)
class Exchange(Rule):
    """Sum over the same points of a polygon, by columns instead of by rows."""

    path: Path
    method = "exchanging sums"

    def premises(self, goal: Goal) -> list[Goal]:
        return [with_part(goal, self.path, self.sums(goal)[1])]

    def sums(self, goal: Goal) -> tuple[Sum, Sum, Region]:
        """The double sum in both orders, and the region on which it is evaluated."""
        outer, region = found_at(goal, self.path)
        if not isinstance(outer, Sum) or (inner := _as_one_sum(outer.body)) is None:
            raise Unproved("there is no double sum")
        points = _exactly(inner, _exactly(outer, region))
        new_inner = Sum(inner.body, outer.index, *_limits(points, outer.index))
        new_outer = Sum(new_inner, inner.index, *_limits(points.without(outer.index), inner.index))
        # The new limits hold at every old point, so only the converse is in doubt.
        if not all(
            map(_exactly(new_inner, _exactly(new_outer, region)).implies, points.constraints)
        ):
            raise Unproved("the columns need limits that are not linear")
        return outer, new_outer, region

    def explain(self, goal: Goal) -> Prose:
        return ("Exchange the order of summation: ", Chain(self.sums(goal)[:2], ("=",)), ".")


@dataclass(frozen=True)
class Coefficients(Rule):
    """The values for each `name` in a range are zero if the polynomial that they make is."""

    name: str
    indeterminate: str
    method = "generating functions"

    def premises(self, goal: Goal) -> list[Goal]:
        taken = goal.expression.free | goal.region.variables
        if self.name not in goal.region.variables or self.indeterminate in taken:
            raise Unproved("a variable is misnamed")
        tree, (low, high) = settle(goal.expression, goal.region), _limits(goal.region, self.name)
        weight, others = (
            Pow(Sym(self.indeterminate), Sym(self.name)),
            goal.region.without(self.name),
        )
        terms = tree.items if isinstance(tree, Add) else (tree,)
        polynomial = add(Sum(term * weight, self.name, low, high) for term in terms)
        require_defined(polynomial, others)
        return [Goal(polynomial, others)]

    def explain(self, goal: Goal) -> Prose:
        weight = Pow(Sym(self.indeterminate), Sym(self.name))
        return (
            "Multiply by ",
            weight,
            " and sum over ",
            Sym(self.name),
            ". It is enough that the polynomial is zero.",
        )


@dataclass(frozen=True)
class ExplicitBernoulli(Rule):
    """Write a Bernoulli number by its explicit formula, so that only triangles are left."""

    path: Path
    method = "exchanging sums"

    def premises(self, goal: Goal) -> list[Goal]:
        return [with_part(goal, self.path, self._equation(goal).sides[1])]

    def _equation(self, goal: Goal) -> Chain:
        number, region = found_at(goal, self.path)
        if not isinstance(number, Call) or number.name != "bernoulli" or number.args[1:]:
            raise Unproved("it is not a Bernoulli number")
        (n,), j = number.args, Sym(fresh_name("j", region.variables | number.free))
        term = node(-1) ** j * call("factorial", j) * call("stirling2", n, j) / (j + 1)
        return Chain((number, Sum(term, j.name, ZERO, n)), ("=",))

    def explain(self, goal: Goal) -> Prose:
        return ("Use the explicit formula ", self._equation(goal), ".")


def _as_one_sum(tree: Node) -> Sum | None:
    """A product that has a sum as a factor, with the other factors moved inside that sum."""
    if isinstance(tree, Sum):
        return tree
    factors = tree.children if isinstance(tree, Mul) else tree.children[:1]
    for place, factor in enumerate(factors if isinstance(tree, Mul | Neg | Div) else ()):
        if (total := _as_one_sum(factor)) is not None and total.index not in tree.free:
            parts = (*tree.children[:place], total.body, *tree.children[place + 1 :])
            return replace(total, body=tree.with_children(parts))
    return None


def _exactly(total: Sum, region: Region) -> Region:
    if linear(total.low, region) is None or linear(total.high, region) is None:
        raise Unproved("a limit is not linear")
    return ranges.inside(total, region)


def _limits(region: Region, name: str) -> tuple[Node, Node]:
    """A lower and an upper limit that hold all over the region: the tightest, if there is one."""
    variable, shadow, limits = Linear.variable(name), region.without(name), []
    for side in (1, -1):
        bounds = [variable - c * side for c in region.constraints if c.coefficient(name) == side]
        if not bounds:
            raise Unproved("the variable has no linear limit")
        tightest = (b for b in bounds if all(shadow.implies((b - o) * side) for o in bounds))
        limits.append(next(tightest, bounds[0]).tree())
    return limits[0], limits[1]
