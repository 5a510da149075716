"""Rules that close a goal, split it, or change what its variables stand for."""

from __future__ import annotations

from dataclasses import dataclass
from math import inf

from flint import fmpq

from faulhaber_magics.algebra.evaluate import evaluate, is_zero
from faulhaber_magics.algebra.ratio import Ratio, Value
from faulhaber_magics.algebra.trees import expanded
from faulhaber_magics.domains.linear import Linear
from faulhaber_magics.domains.obstacles import Split, Threshold, Unproved
from faulhaber_magics.domains.polynomials import linear, plain, whole
from faulhaber_magics.domains.region import Region
from faulhaber_magics.proof.kernel.checker import Prose, Rule
from faulhaber_magics.proof.kernel.defined import is_rational_in, require_defined
from faulhaber_magics.proof.kernel.goal import Aim, Goal
from faulhaber_magics.proof.kernel.normal_form import normal_form
from faulhaber_magics.proof.kernel.positivity import lower_bound
from faulhaber_magics.proof.kernel.sequences import is_recurrent
from faulhaber_magics.proof.kernel.settle import settle
from faulhaber_magics.proof.kernel.values import is_integer
from faulhaber_magics.syntax.tree import (
    BINDING_CALLS,
    ONE,
    Add,
    Binder,
    Call,
    Div,
    Mul,
    Neg,
    Node,
    Num,
    Pow,
    Sym,
    add,
    map_children,
    multiply,
    walk,
)


def meets_aim(value: Value, aim: Aim) -> bool | None:
    if aim is Aim.ZERO:
        return is_zero(value)
    if not isinstance(value, fmpq):
        return None
    return value.q == 1 if aim is Aim.INTEGER else value > 0 if aim is Aim.POSITIVE else value >= 0


@dataclass(frozen=True)
class Evaluate(Rule):
    """No integer variable is left."""

    method = "exact evaluation"
    aims = frozenset(Aim)

    def premises(self, goal: Goal) -> list[Goal]:
        if not goal.expression.free.isdisjoint(goal.region.variables):
            raise Unproved("an integer variable is left")
        if meets_aim(evaluate(goal.expression), goal.aim) is not True:
            raise Unproved("the value is not what it should be")
        return []


@dataclass(frozen=True)
class NormalForm(Rule):
    method = "normal form"

    def premises(self, goal: Goal) -> list[Goal]:
        if not normal_form(goal.expression, goal.region).is_zero():
            raise Unproved("the normal form is not zero")
        return []


@dataclass(frozen=True)
class Cases(Rule):
    split: Split
    aims = frozenset(Aim)

    def premises(self, goal: Goal) -> list[Goal]:
        is_empty_split = not isinstance(self.split, Threshold) and self.split.modulus < 1
        if is_empty_split or not self.split.names <= goal.region.variables:
            raise Unproved("the cases do not cover the region")
        return goal.cases(self.split)


@dataclass(frozen=True)
class Enumerate(Rule):
    """One case for each value of a bounded form."""

    form: Linear
    aims = frozenset(Aim)

    def premises(self, goal: Goal) -> list[Goal]:
        low, high = goal.region.minimum(self.form), goal.region.maximum(self.form)
        if inf in (abs(low), abs(high)) or not self.form.names <= goal.region.variables:
            raise Unproved("the form is not bounded")
        return [goal.on(self.form - value) for value in range(int(low), int(high) + 1)]

    def explain(self, goal: Goal) -> Prose:
        return ("Take each value of ", self.form.tree(), " in turn.")

    def caption(self, goal: Goal, place: int) -> str:
        return "Case"


@dataclass(frozen=True)
class Generalise(Rule):
    """A rational function that is zero is zero at each integer where it has a value."""

    name: str

    def premises(self, goal: Goal) -> list[Goal]:
        if not is_rational_in(goal.expression, self.name):
            raise Unproved("the variable must be an integer")
        region = goal.region.without(self.name)
        require_defined(goal.expression, region)
        return [Goal(goal.expression, region).simplified()]

    def explain(self, goal: Goal) -> Prose:
        return ("We show it with ", Sym(self.name), " an indeterminate, which says more.")


@dataclass(frozen=True)
class Specialise(Rule):
    """A rational function with infinitely many zeros is zero."""

    name: str

    def premises(self, goal: Goal) -> list[Goal]:
        if self.name in goal.region.variables or not is_rational_in(goal.expression, self.name):
            raise Unproved("the goal is not a rational function of the variable")
        region = goal.region.with_variable(self.name).where(Linear.variable(self.name) - 1)
        require_defined(goal.expression, region)
        return [Goal(goal.expression, region)]

    def explain(self, goal: Goal) -> Prose:
        return ("It is rational in ", Sym(self.name), ", so the positive integers are enough.")


@dataclass(frozen=True)
class Abbreviate(Rule):
    """Let a new variable, which takes every large enough integer value, stand for a term."""

    term: Node
    name: str

    def premises(self, goal: Goal) -> list[Goal]:
        parts = list(walk(goal.expression))
        indices = {part.index for part in parts if isinstance(part, Binder)}
        bound = {part.bound for part in parts if isinstance(part, Call)}
        if self.name in indices | bound | goal.expression.free | goal.region.variables:
            raise Unproved("the name is taken")
        require_defined(self.term, goal.region)
        if not is_integer(self.term, goal.region):
            raise Unproved("the term may not be an integer")
        region = goal.region.with_variable(self.name)
        if (least := lower_bound(settle(self.term, goal.region), goal.region)) is not None:
            region = region.where(Linear.variable(self.name) - int(least.ceil()))
        expression = self._named(goal.expression)
        require_defined(expression, region)
        return [Goal(expression, region).simplified()]

    def _named(self, tree: Node) -> Node:
        if isinstance(tree, Binder) and tree.index in self.term.free:
            return tree.with_children((tree.body, *map(self._named, tree.children[1:])))
        if isinstance(tree, Call) and tree.name in BINDING_CALLS and tree.bound in self.term.free:
            return tree
        if tree == self.term:
            return Sym(self.name)
        if isinstance(tree, Pow):
            return Pow(self._named(tree.base), self._in_index(tree.exponent))
        if is_recurrent(tree) and tree.children:
            index, *others = tree.children
            return tree.with_children((self._in_index(index), *map(self._named, others)))
        return map_children(tree, self._named)

    def _in_index(self, index: Node) -> Node:
        """m (n + 1) as N + m if the term is m n, and 2^(n + 1) as 2 N if it is 2^n."""
        value, unit = index_form(index), index_form(self.term)
        if value is not None and unit is not None and len(unit.terms()) == 1:
            ((powers, size),) = unit.terms()
            part = value.collect(unit.atoms).get(powers)
            if part is not None and (times := part.constant()) is not None:
                rest = value - unit * (times / size)
                if (times / size).q == 1 and all(isinstance(a, Sym) for a in rest.used()):
                    return expanded(rest + Ratio.variable(self.name) * (times / size))
        return self._named(index)

    def explain(self, goal: Goal) -> Prose:
        return ("We show it with any integer ", Sym(self.name), " in place of ", self.term, ".")


def index_form(index: Node) -> Ratio | None:
    """A polynomial in variables and in powers such as 2^n. It holds at all integers."""
    if (value := plain(index)) is None:
        everywhere = Region(index.free)
        for part in walk(index):
            if isinstance(part, Pow) and plain(part) is None:
                if (whole(part.base) or 0) < 2 or linear(part.exponent, everywhere) is None:
                    return None
            elif not isinstance(part, Num | Sym | Add | Mul | Neg | Div | Pow):
                return None
        value = normal_form(index, everywhere)
    return value if value.is_polynomial() else None


@dataclass(frozen=True)
class ClearDenominators(Rule):
    def premises(self, goal: Goal) -> list[Goal]:
        top, _ = _as_fraction(settle(goal.expression, goal.region))
        return [Goal(top, goal.region)]

    def explain(self, goal: Goal) -> Prose:
        return ("Multiply by the denominators, none of which is zero.",)


def _as_fraction(tree: Node) -> tuple[Node, Node]:
    """A top and a bottom. The bottom is not zero wherever the tree is defined."""
    if plain(tree) is not None or not isinstance(tree, Add | Mul | Neg | Div | Pow):
        return tree, ONE
    if isinstance(tree, Pow):
        if (exponent := whole(tree.exponent)) is None:
            return tree, ONE
        top, bottom = (
            ONE if part == ONE else part ** abs(exponent) for part in _as_fraction(tree.base)
        )
        return (top, bottom) if exponent >= 0 else (bottom, top)
    tops, bottoms = zip(*map(_as_fraction, tree.children), strict=True)
    if isinstance(tree, Neg):
        return -tops[0], bottoms[0]
    if isinstance(tree, Div):
        return tops[0] * bottoms[1], bottoms[0] * tops[1]
    if isinstance(tree, Mul):
        return multiply(tops), multiply(bottoms)
    distinct = list(dict.fromkeys(bottoms))
    terms = (
        multiply([top, *(other for other in distinct if other != bottom)])
        for top, bottom in zip(tops, bottoms, strict=True)
    )
    return add(terms), multiply(distinct)
