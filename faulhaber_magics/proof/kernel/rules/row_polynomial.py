"""The polynomial whose coefficients are one row of a triangle of the first kind."""

from __future__ import annotations

from dataclasses import dataclass

from faulhaber_magics.algebra.catalogue.entry import Triangular
from faulhaber_magics.algebra.ratio import Ratio
from faulhaber_magics.algebra.trees import expanded
from faulhaber_magics.domains.obstacles import Unproved
from faulhaber_magics.domains.polynomials import linear, plain
from faulhaber_magics.proof.kernel.checker import Prose, Rule
from faulhaber_magics.proof.kernel.defined import require_defined
from faulhaber_magics.proof.kernel.goal import Goal
from faulhaber_magics.proof.kernel.rules.single_sums import Path, found_at, with_part
from faulhaber_magics.proof.kernel.sequences import law_of
from faulhaber_magics.syntax.claims import Chain
from faulhaber_magics.syntax.substitution import fresh_name
from faulhaber_magics.syntax.tree import (
    ONE,
    ZERO,
    Call,
    Mul,
    Node,
    Pow,
    Product,
    Sum,
    Sym,
    call,
    multiply,
)


def is_first_kind(tree: Node) -> bool:
    """Whether it is an entry of a triangle whose rule is the same all along each row."""
    if not isinstance(law := law_of(tree), Triangular) or len(tree.children) != 2:
        return False
    return all("k" not in weight(Sym("n"), Sym("k")).free for weight in (law.left, law.above))


def row_product(entry: Node, at: Ratio) -> Node:
    """The sum of t(n,k) at^k over the row n >= 0 of the entry.

    By the triangle's rule, each row's polynomial is left(n) at + above(n) times the one before.
    Where those factors split into linear ones, their product is written in factorial powers.
    """
    law, row = law_of(entry), entry.children[0]
    if not isinstance(law, Triangular) or not is_first_kind(entry):
        raise Unproved("the row is not a product")
    step = Sym(fresh_name("i", row.free | at.free))
    left, above = plain(law.left(step, ZERO)), plain(law.above(step, ZERO))
    if left is None or above is None:
        raise Unproved("the row is not a product")
    factor = rest = left * at + above
    starts: list[Ratio] = []
    for part, power in factor.factors()[1]:
        if part.degree(step) == 1:
            start = part.substitute({step: 0}) / part.coefficients(step)[1]
            rest /= (start + Ratio.atom(step)) ** power
            starts += [start] * power
    if step.name in rest.free:
        return Product(expanded(factor), step.name, ZERO, row - 1)
    return _in_factorial_powers(rest, starts, row)


def _in_factorial_powers(scale: Ratio, starts: list[Ratio], count: Node) -> Node:
    """The product of scale (start + i) ... for i below the count. A sign makes one of them fall."""
    powers = []
    for start in sorted(starts, key=lambda start: start.num.leading_coefficient() > 0):
        if scale == -1:
            scale = -scale
            powers.append(call("ff", expanded(-start), count))
        else:
            powers.append(call("rf", expanded(start), count))
    return multiply([ONE if scale == 1 else Pow(expanded(scale), count), *powers])


@dataclass(frozen=True)
class RowPolynomial(Rule):
    """Write the sum of t(n,k) y^k, for k from 0 to n, as a product."""

    path: Path
    method = "generating functions"

    def premises(self, goal: Goal) -> list[Goal]:
        return [with_part(goal, self.path, self._equation(goal).sides[1])]

    def _equation(self, goal: Goal) -> Chain:
        total, region = found_at(goal, self.path)
        if not isinstance(total, Sum):
            raise Unproved("it is not a sum")
        index = Sym(total.index)
        entry, *others = total.body.items if isinstance(total.body, Mul) else (total.body,)
        power = multiply(others) if others else Pow(ONE, index)
        is_row = isinstance(entry, Call) and is_first_kind(entry) and total.low == ZERO
        if not is_row or entry.children != (total.high, index) or total.index in total.high.free:
            raise Unproved("the sum is not over a row")
        at = plain(power.base) if isinstance(power, Pow) and power.exponent == index else None
        row = linear(total.high, region)
        if at is None or total.index in at.free or row is None or not region.implies(row):
            raise Unproved("the sum is not a row's polynomial")
        product = row_product(entry, at)
        require_defined(product, region)
        return Chain((total, product), ("=",))

    def explain(self, goal: Goal) -> Prose:
        return (
            "A row of this triangle lists the coefficients of a product: ",
            self._equation(goal),
            ".",
        )
