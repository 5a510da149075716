"""What is left to prove."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from enum import Enum, auto

from faulhaber_magics.domains.linear import Linear
from faulhaber_magics.domains.obstacles import Split, Threshold
from faulhaber_magics.domains.region import Region
from faulhaber_magics.syntax.substitution import substitute
from faulhaber_magics.syntax.tree import ZERO, Node


class Aim(Enum):
    ZERO = auto()
    NONNEGATIVE = auto()
    POSITIVE = auto()
    INTEGER = auto()


@dataclass(frozen=True)
class Goal:
    """To show: `expression` is what `aim` says at each point of `region`.

    Its other variables are indeterminates, so 0 means the zero rational function. Whoever makes
    a goal has already shown that the expression has a value at each point.
    """

    expression: Node
    region: Region
    aim: Aim = Aim.ZERO
    renamed: tuple[tuple[str, Linear], ...] = field(default=(), compare=False)
    """The substitutions that led here from the parent goal, for the reader."""
    purpose: tuple[str | Node, ...] = field(default=(), compare=False)
    """For the reader too: how one of a statement's first goals bears on that statement."""

    def substitute(self, name: str, value: Linear) -> Goal:
        expression = substitute(self.expression, {name: value.tree()})
        region = self.region.substitute(name, value)
        return Goal(expression, region, self.aim, (*self.renamed, (name, value)))

    def where(self, *forms: Linear) -> Goal:
        return Goal(self.expression, self.region.where(*forms), self.aim).simplified()

    def on(self, form: Linear) -> Goal:
        return self.where(form, -form)

    def cases(self, split: Split) -> list[Goal]:
        if isinstance(split, Threshold):
            return [self.where(-split.form - 1), self.where(split.form)]
        multiple = Linear.variable(split.name) * split.modulus
        start = replace(self, renamed=())
        residues = range(split.modulus)
        return [start.substitute(split.name, multiple + rest).simplified() for rest in residues]

    def simplified(self) -> Goal:
        """The same goal with no equation among its constraints and no idle variable."""
        if self.region.is_empty():
            return Goal(ZERO, Region(frozenset()).where(Linear((), -1)))
        for constraint in self.region.constraints:
            if self.region.implies(-constraint):
                return self._solved(constraint).simplified()
        region = self.region
        for name in sorted(region.variables - self.expression.free):
            if region.has_exact_shadow(name):
                region = region.without(name)
        if region != self.region:
            return replace(self, region=region).simplified()
        return replace(self, region=region.irredundant())

    def _solved(self, equation: Linear) -> Goal:
        """Euclid's algorithm on coprime coefficients, until a variable can be solved for."""
        name, pivot = min(equation.terms, key=lambda term: (abs(term[1]), term[1] < 0))
        variable = Linear.variable(name)
        if abs(pivot) == 1:
            return self.substitute(name, variable - equation * pivot)
        quotients = {other: value // pivot for other, value in equation.terms if other != name}
        change = variable - Linear.of(quotients)
        return self.substitute(name, change)._solved(equation.substitute(name, change))
