"""Rules that reach an integer or a sign by way of an unknown integer, or of several pieces."""

from __future__ import annotations

from dataclasses import dataclass
from math import inf

from faulhaber_magics.domains.linear import Linear
from faulhaber_magics.domains.obstacles import Unproved
from faulhaber_magics.domains.polynomials import linear
from faulhaber_magics.proof.kernel.arithmetic.parts import replaced, require_integers
from faulhaber_magics.proof.kernel.checker import Prose, Rule
from faulhaber_magics.proof.kernel.defined import require_defined
from faulhaber_magics.proof.kernel.goal import Aim, Goal
from faulhaber_magics.proof.kernel.positivity import decide, is_nonnegative
from faulhaber_magics.proof.kernel.rules.induction import shifted
from faulhaber_magics.proof.kernel.rules.single_sums import gather
from faulhaber_magics.proof.kernel.settle import settle, tidy
from faulhaber_magics.syntax.claims import Chain
from faulhaber_magics.syntax.substitution import fresh_name, substitute
from faulhaber_magics.syntax.tree import Node, Pow, Sym, call


def unknown_for(goal: Goal) -> Sym:
    return Sym(fresh_name("t", goal.region.variables | goal.expression.free))


@dataclass(frozen=True)
class BinomialRemainder(Rule):
    """For integers, a^e = b^e + (a - b) t, and a^e = b^e + e (a - b) b^(e-1) + (a - b)^2 t.

    Each t is a polynomial in a and b with whole coefficients, of which none is negative.
    """

    power: Pow
    base: Node
    has_slope: bool
    kept: int = 0
    """So many factors a are first taken out of the power."""
    method = "the binomial theorem"
    aims = frozenset([Aim.INTEGER, Aim.NONNEGATIVE, Aim.POSITIVE])

    def premises(self, goal: Goal) -> list[Goal]:
        require_integers(goal, *self.power.children, self.base)
        if not is_nonnegative(self.power.exponent - self.kept, goal.region) or self.kept < 0:
            raise Unproved("an exponent may be negative")
        t = unknown_for(goal)
        region = goal.region.with_variable(t.name)
        if self._has_sign(goal):
            region = region.where(Linear.variable(t.name))
        tree = replaced(goal.expression, self.power, self._expansion(t))
        require_defined(tree, region)
        return [Goal(tree, region, goal.aim).simplified()]

    def _has_sign(self, goal: Goal) -> bool:
        return all(is_nonnegative(base, goal.region) for base in (self.power.base, self.base))

    def _expansion(self, t: Sym) -> Node:
        gap, exponent = tidy(self.power.base - self.base), tidy(self.power.exponent - self.kept)
        first = Pow(self.base, exponent)
        slope = exponent * gap * Pow(self.base, tidy(exponent - 1))
        series = first + slope + gap**2 * t if self.has_slope else first + gap * t
        return self.power.base**self.kept * series if self.kept else series

    def explain(self, goal: Goal) -> Prose:
        t = unknown_for(goal)
        end = " that is not negative." if self._has_sign(goal) else "."
        expansion = Chain((self.power, self._expansion(t)), ("=",))
        return ("By the binomial theorem, ", expansion, " for an integer ", t, end)


@dataclass(frozen=True)
class Iteration(Rule):
    """Induction in which the next value is a function of this one, which `unknown_for` names."""

    name: str
    step: Node
    method = "induction"
    aims = frozenset([Aim.INTEGER])

    def premises(self, goal: Goal) -> list[Goal]:
        region, t, variable = goal.region, unknown_for(goal), Linear.variable(self.name)
        if self.name not in region.variables or region.minimum(variable) == -inf:
            raise Unproved("the induction has no start")
        forms = region.constraints
        edges = [form - depth for form in forms for depth in range(form.coefficient(self.name))]
        usable = region.where(*(form.substitute(self.name, variable + 1) for form in forms))
        require_defined(self.step, usable.with_variable(t.name))
        following = tidy(shifted(goal.expression, ((self.name, 1),)))
        gap = following - substitute(self.step, {t.name: goal.expression})
        require_defined(gap, usable)
        kept = Goal(self.step, usable.with_variable(t.name), Aim.INTEGER)
        return [*map(goal.on, edges), Goal(gap, usable).simplified(), kept.simplified()]

    def explain(self, goal: Goal) -> Prose:
        n, t = Sym(self.name), unknown_for(goal)
        start = ("By induction on ", n, ". If its value at ", n, " is the integer ", t)
        return (*start, ", then that at ", n + 1, " is ", self.step, ".")

    def caption(self, goal: Goal, place: int) -> str:
        return ("An integer again", "The next value", "Initial value")[
            min(len(self.premises(goal)) - 1 - place, 2)
        ]


@dataclass(frozen=True)
class CoprimeMultiples(Rule):
    """If a x and b x are integers, so is gcd(a, b) x."""

    factors: tuple[Node, Node]
    aims = frozenset([Aim.INTEGER])

    def premises(self, goal: Goal) -> list[Goal]:
        require_integers(goal, *self.factors)
        multiples = (Goal(f * goal.expression, goal.region, goal.aim) for f in self.factors)
        return [Goal(call("gcd", *self.factors) - 1, goal.region).simplified(), *multiples]

    def explain(self, goal: Goal) -> Prose:
        return ("A number is an integer if two coprime multiples of it are.",)

    def caption(self, goal: Goal, place: int) -> str:
        return ("Coprime", "One multiple", "The other")[place]


@dataclass(frozen=True)
class Pairing(Rule):
    """The terms from `low` to `high` add up to the same as their means with their mirror images."""

    low: Node
    high: Node
    method = "pairing the terms"
    aims = frozenset([Aim.INTEGER])

    def premises(self, goal: Goal) -> list[Goal]:
        region = goal.region
        low, high = linear(self.low, region), linear(self.high, region)
        if low is None or high is None or not decide(high - low + 1, region):
            raise Unproved("the range may be reversed")
        index = fresh_name("k", region.variables | goal.expression.free)
        summand, rest = gather(settle(goal.expression, region), index, self.low, self.high)
        place = Linear.variable(index)
        terms = region.with_variable(index).where(place - low, high - place)
        mean = (summand + substitute(summand, {index: (low + high - place).tree()})) / 2
        require_defined(mean, terms)
        return [Goal(*pair, goal.aim).simplified() for pair in ((mean, terms), (rest, region))]

    def explain(self, goal: Goal) -> Prose:
        start = ("Average the terms from ", self.low, " to ", self.high)
        return (*start, " with the same terms in reverse order.")

    def caption(self, goal: Goal, place: int) -> str:
        return ("Each pair", "What remains")[place]
