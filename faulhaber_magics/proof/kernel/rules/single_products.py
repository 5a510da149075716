"""Rules that remove products."""

from __future__ import annotations

from dataclasses import dataclass, replace

from faulhaber_magics.domains import ranges
from faulhaber_magics.domains.obstacles import Unproved
from faulhaber_magics.domains.region import Region
from faulhaber_magics.proof.kernel.checker import Prose, Rule
from faulhaber_magics.proof.kernel.defined import require_defined
from faulhaber_magics.proof.kernel.goal import Goal
from faulhaber_magics.proof.kernel.rules.single_sums import Path, found_at, with_part
from faulhaber_magics.proof.kernel.settle import tidy
from faulhaber_magics.syntax.claims import Chain
from faulhaber_magics.syntax.substitution import substitute
from faulhaber_magics.syntax.tree import (
    Call,
    Div,
    Mul,
    Node,
    Pow,
    Product,
    Sum,
    Sym,
    call,
    multiply,
)


def _product_at(goal: Goal, path: Path) -> tuple[Product, Region]:
    """It is settled, so its index is fresh and its range is nowhere reversed."""
    part, region = found_at(goal, path)
    if not isinstance(part, Product):
        raise Unproved("the part is not a product")
    require_defined(part, region)
    return part, region


@dataclass(frozen=True)
class PartialProducts(Rule):
    """G(low) = 1 and G(k + 1) = G(k) factor(k) for each k, so the product is G(high + 1).

    Nothing is divided, so a factor may be 0. G must have a value up to one past the last factor.
    """

    path: Path
    partial: Node
    """G, the product of the factors before the index."""
    method = "telescoping"

    def premises(self, goal: Goal) -> list[Goal]:
        product, region = _product_at(goal, self.path)
        factors = ranges.inside(product, region)
        first, following, last = (
            self._at(product, place)
            for place in (product.low, Sym(product.index) + 1, product.high + 1)
        )
        step = following - product.body * self.partial
        require_defined(first - last, region)
        require_defined(step, factors)
        return [
            Goal(first - 1, region).simplified(),
            Goal(step, factors).simplified(),
            with_part(goal, self.path, last),
        ]

    def _at(self, product: Product, place: Node) -> Node:
        return tidy(substitute(self.partial, {product.index: place}))

    def explain(self, goal: Goal) -> Prose:
        product, _ = _product_at(goal, self.path)
        return (
            "The factors before the one at ",
            Sym(product.index),
            " have the product ",
            self.partial,
            ", so ",
            Chain((product, self._at(product, product.high + 1)), ("=",)),
            ".",
        )

    def caption(self, goal: Goal, place: int) -> str:
        return ("No factor", "Each factor", "What remains")[place]


@dataclass(frozen=True)
class AddExponents(Rule):
    """The powers of a base that does not move become one power, of the sum of their exponents."""

    path: Path

    def premises(self, goal: Goal) -> list[Goal]:
        return [with_part(goal, self.path, self._sides(goal)[1])]

    def _sides(self, goal: Goal) -> tuple[Product, Node]:
        product, region = _product_at(goal, self.path)

        def distributed(body: Node) -> Node:
            if isinstance(body, Mul):
                return multiply(map(distributed, body.items))
            if isinstance(body, Div):
                return distributed(body.top) / distributed(body.bottom)
            if isinstance(body, Pow) and product.index not in body.base.free:
                return Pow(body.base, Sum(body.exponent, product.index, product.low, product.high))
            if isinstance(body, Call) and body.name == "exp":
                return call("exp", Sum(body.args[0], product.index, product.low, product.high))
            return replace(product, body=body)

        # Only whole exponents count as defined, and for those the laws of powers hold.
        require_defined(joined := distributed(product.body), region)
        return product, joined

    def explain(self, goal: Goal) -> Prose:
        return ("Add the exponents: ", Chain(self._sides(goal), ("=",)), ".")
