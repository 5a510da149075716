"""Induction along a linear recurrence, in one variable or several."""

from __future__ import annotations

from dataclasses import dataclass
from math import inf

from faulhaber_magics.domains.linear import Linear
from faulhaber_magics.domains.memo import memo
from faulhaber_magics.domains.obstacles import Unproved
from faulhaber_magics.domains.polynomials import plain
from faulhaber_magics.domains.region import Region
from faulhaber_magics.proof.kernel.checker import Prose, Rule
from faulhaber_magics.proof.kernel.defined import require_defined
from faulhaber_magics.proof.kernel.goal import Aim, Goal
from faulhaber_magics.proof.kernel.positivity import hyperplanes, is_nonnegative, is_positive
from faulhaber_magics.proof.kernel.settle import tidy
from faulhaber_magics.proof.kernel.values import is_integer
from faulhaber_magics.syntax.claims import Chain
from faulhaber_magics.syntax.substitution import fresh_name, substitute
from faulhaber_magics.syntax.tree import ONE, ZERO, Add, Defined, Definition, Neg, Node, Sym, add

Shift = tuple[tuple[str, int], ...]
Operator = tuple[tuple[Shift, Node], ...]
"""Shifts with their coefficients, of which the first is a polynomial."""


def shifted(tree: Node, shift: Shift) -> Node:
    return substitute(tree, {name: Sym(name) + step for name, step in shift if step})


def applied(operator: Operator, tree: Node) -> Node:
    """A difference of two sides stays one."""
    if isinstance(tree, Add) and len(tree.items) == 2 and isinstance(tree.items[1], Neg):
        return Add((applied(operator, tree.items[0]), Neg(applied(operator, -tree.items[1]))))
    return add(signed(weight, tidy(shifted(tree, shift))) for shift, weight in operator)


def signed(weight: Node, tree: Node) -> Node:
    return -signed(-weight, tree) if isinstance(weight, Neg) or weight == -ONE else weight * tree


@dataclass(frozen=True)
class Induction(Rule):
    """The goal's expression satisfies a recurrence, and is zero wherever that cannot be used.

    The induction is on `height`, which is bounded below and largest at the operator's first
    shift. The recurrence cannot be used at a point when an earlier term falls outside the region,
    or when the first coefficient is zero there. Both sets lie on hyperplanes.
    """

    operator: Operator
    height: Linear
    method = "induction"
    aims = frozenset(Aim)

    def premises(self, goal: Goal) -> list[Goal]:
        return list(self._premises(goal))

    @memo
    def _premises(self, goal: Goal) -> list[Goal]:
        self._require_well_founded(goal)
        starts = [goal.on(form) for form in (*self._edges(goal), *self._singular(goal))]
        shifts = [dict(shift) for shift, _ in self.operator]
        usable = Region(goal.region.variables).where(
            *(form.slope + form.at(shift) for form in goal.region.constraints for shift in shifts)
        )
        for _, weight in self.operator:
            require_defined(weight, usable)
        self._require_to_keep(goal.aim, usable)
        aim = Aim.NONNEGATIVE if goal.aim is Aim.POSITIVE else goal.aim
        step = Goal(applied(self.operator, goal.expression), usable, aim).simplified()
        return [*dict.fromkeys(starts), step]

    def _require_well_founded(self, goal: Goal) -> None:
        heights = [self.height.at(dict(shift)) for shift, _ in self.operator]
        if not heights or any(height >= heights[0] for height in heights[1:]):
            raise Unproved("the first shift is not the highest")
        if goal.region.minimum(self.height) == -inf:
            raise Unproved("the induction has no start")
        lead = plain(self.operator[0][1])
        if lead is None or not lead.is_polynomial():
            raise Unproved("the first coefficient is not a polynomial")
        require_defined(self.operator[0][1], Region(goal.region.variables))
        for shift, _ in self.operator:
            if len(dict(shift)) < len(shift) or not dict(shift).keys() <= goal.region.variables:
                raise Unproved("only integer variables can be shifted")

    def _require_to_keep(self, aim: Aim, region: Region) -> None:
        """Solved for its first term, the recurrence must pass the property on."""
        lead, *others = (weight for _, weight in self.operator)
        if aim is Aim.INTEGER:
            is_kept = plain(lead) == 1 and all(is_integer(weight, region) for weight in others)
        elif aim is Aim.ZERO:
            is_kept = True
        else:
            is_kept = is_positive(lead, region) and all(is_nonnegative(-w, region) for w in others)
            if aim is Aim.POSITIVE:
                is_kept = is_kept and any(is_positive(-weight, region) for weight in others)
        if not is_kept:
            raise Unproved("the recurrence may lose the property")

    def _edges(self, goal: Goal) -> list[Linear]:
        edges = []
        for form in goal.region.constraints:
            values = [form.at(dict(shift)) for shift, _ in self.operator]
            edges += [form - depth for depth in range(values[0] - min(values))]
        return edges

    def _singular(self, goal: Goal) -> list[Linear]:
        shift, weight = self.operator[0]
        lead = plain(shifted(weight, tuple((name, -step) for name, step in shift)))
        assert lead is not None
        return hyperplanes(lead, goal.region)

    def explain(self, goal: Goal) -> Prose:
        names = sorted({name for shift, _ in self.operator for name, _ in shift})
        letter = fresh_name("f", goal.expression.free)
        unknown = Defined(Definition(letter, tuple(names), ZERO), tuple(map(Sym, names)))
        step = applied(self.operator, unknown)
        start = ("Put ", Chain((unknown, goal.expression), ("=",)), ". By induction on ")
        rest: Prose
        if goal.aim is Aim.ZERO:
            rest = (
                ", it is 0 if ",
                Chain((step, ZERO), ("=",)),
                " and it is 0 wherever that recurrence does not determine it.",
            )
        elif goal.aim is Aim.INTEGER:
            rest = (", it is an integer if it starts as one and ", step, " always is one.")
        else:
            rest = (", it keeps its sign from the start if ", Chain((step, ZERO), (">=",)), ".")
        return (*start, self.height.slope.tree(), *rest)

    def caption(self, goal: Goal, place: int) -> str:
        return "Recurrence" if place == len(self.premises(goal)) - 1 else "Initial value"
