"""The cases that a goal needs before any other method can look at it."""

from __future__ import annotations

from collections.abc import Iterator
from math import inf, prod

from faulhaber_magics.domains.linear import Linear
from faulhaber_magics.proof.kernel.goal import Goal
from faulhaber_magics.proof.kernel.normal_form import normal_form
from faulhaber_magics.proof.kernel.rules.basic import Enumerate
from faulhaber_magics.proof.methods.attempt import Attempt

_NARROW = 8
_FEW_POINTS = 150
_WIDE = 1e18


def propose(goal: Goal) -> Iterator[Attempt]:
    region = goal.region

    def width(form: Linear) -> float:
        low, high = region.minimum(form), region.maximum(form)
        if inf in (abs(low), abs(high)):  # The other end may be too large for a float.
            return inf if low < high else -inf
        return min(high - low + 1, _WIDE)

    variables = [Linear.variable(name) for name in sorted(region.variables)]
    if variables:
        narrowest = min([*variables, *(form.slope for form in region.constraints)], key=width)
        if width(narrowest) <= _NARROW or prod(map(width, variables)) <= _FEW_POINTS:
            yield Attempt(Enumerate(narrowest), final=True)
    normal_form(goal.expression, region)
