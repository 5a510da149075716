"""A rational function that repeats when its variable grows by 1 is constant."""

from __future__ import annotations

from dataclasses import dataclass

from faulhaber_magics.domains.obstacles import Unproved
from faulhaber_magics.proof.kernel.checker import Prose, Rule
from faulhaber_magics.proof.kernel.defined import is_rational_in, require_defined
from faulhaber_magics.proof.kernel.derivatives import written_out
from faulhaber_magics.proof.kernel.goal import Goal
from faulhaber_magics.syntax.claims import Chain
from faulhaber_magics.syntax.substitution import fresh_name, substitute
from faulhaber_magics.syntax.tree import ZERO, Add, Defined, Definition, Neg, Node, Sym, call


@dataclass(frozen=True)
class Periodic(Rule):
    """If g(x + 1) = g(x), its derivative is 0, and may be taken from the goal.

    Otherwise g - g(a) would have infinitely many zeros. If g(x + 1) = -g(x), then g has the period
    2, so it is a constant that equals its negative, and g itself may be taken from the goal.
    """

    name: str
    function: Node
    alternates: bool = False
    method = "comparing differences"

    def premises(self, goal: Goal) -> list[Goal]:
        function, region, x = self.function, goal.region, Sym(self.name)
        if self.name in region.variables or not is_rational_in(function, self.name):
            raise Unproved("it is not a rational function of an indeterminate")
        require_defined(function, region)
        nothing = function if self.alternates else written_out(call("diff", function, x), region)
        later = substitute(function, {self.name: x + 1})
        for tree in (nothing, later):
            require_defined(tree, region)
        repeats = Goal(Add((later, function if self.alternates else Neg(function))), region)
        if nothing == goal.expression:
            return [repeats]
        return [repeats, Goal(Add((goal.expression, Neg(nothing))), region)]

    def explain(self, goal: Goal) -> Prose:
        x = Sym(self.name)
        letter = Definition(fresh_name("g", self.function.free), (self.name,), ZERO)
        here, later = Defined(letter, (x,)), Defined(letter, (x + 1,))
        return (
            "Put ",
            Chain((here, self.function), ("=",)),
            ". A rational function with ",
            Chain((later, -here if self.alternates else here), ("=",)),
            " is 0." if self.alternates else " is constant, so its derivative is 0.",
        )

    def caption(self, goal: Goal, place: int) -> str:
        last = "The difference of the sides is " + ("it" if self.alternates else "that derivative")
        return ("It repeats", last)[place]
