"""Checking a claimed sum of a(k) G^k, for a hypergeometric term a and a series G.

If q(k+1) a(k+1) = p(k) a(k) from k = s on, and D is G d/dG, the sum f has

  q(D) f - G p(D) f = q(s) a(s) G^s.

Let two solutions have no term below G^s. If their difference started as a multiple of G^v, then
q(v) would be 0. So where q has no root from s on, a series that solves the equation is the sum.
"""

from __future__ import annotations

from dataclasses import dataclass

from faulhaber_magics.algebra.evaluate import evaluate
from faulhaber_magics.algebra.ratio import Ratio
from faulhaber_magics.algebra.trees import expanded
from faulhaber_magics.domains.linear import Linear
from faulhaber_magics.domains.obstacles import Unproved
from faulhaber_magics.domains.polynomials import raised
from faulhaber_magics.domains.region import Region
from faulhaber_magics.proof.kernel.defined import require_defined
from faulhaber_magics.proof.kernel.normal_form import normal_form, normal_forms
from faulhaber_magics.proof.kernel.series.laurent_field import Field
from faulhaber_magics.syntax.substitution import substitute
from faulhaber_magics.syntax.tree import Node, Sym, node


@dataclass(frozen=True)
class Terms:
    term: Node
    index: str
    start: int

    def require_sum(self, series: Ratio, base: Ratio, field: Field, region: Region) -> None:
        """The base must be 0 at t = 0."""
        k, (p, q) = Sym(self.index), self._polynomials()
        lowest = field.first_term(base, region)[0] * self.start
        if not region.implies(field.least_order(series, region) - lowest):
            raise Unproved("the series starts too early")
        stretch = base * field.inverse(field.derivative(base), region)
        first = Ratio.of(evaluate(substitute(self.term, {self.index: node(self.start)})))
        gap = -q.substitute({k: self.start}) * first * raised(base, self.start)
        for power in range(max(p.degree(k), q.degree(k)) + 1):
            series = stretch * field.derivative(series) if power else series
            of_q, of_p = (each.coefficients(k).get(power, Ratio.of(0)) for each in (q, p))
            gap += (of_q - base * of_p) * series
        if not gap.is_zero():
            raise Unproved("the series does not solve the equation of the sum")

    def _polynomials(self) -> tuple[Ratio, Ratio]:
        k = Sym(self.index)
        onwards = Region(k.free).where(Linear.variable(self.index) - self.start)
        if not self.term.free <= k.free:
            raise Unproved("a term has a parameter")
        require_defined(self.term, onwards)
        later = substitute(self.term, {self.index: k + 1})
        top, bottom = normal_forms([later, self.term], onwards)
        if bottom.is_zero() or not set((ratio := top / bottom).used()) <= {k}:
            raise Unproved("a term is not hypergeometric")
        p, q = ratio.numerator, ratio.denominator
        if not normal_form(expanded(q) * later - expanded(p) * self.term, onwards).is_zero():
            raise Unproved("a term is not hypergeometric")
        q = q.substitute({k: Ratio.atom(k) - 1})
        shifted = q.substitute({k: Ratio.atom(k) + self.start})
        if shifted.substitute({k: 0}).is_zero() or any(c < 0 for _, c in shifted.terms()):
            raise Unproved("the equation of the sum may have other solutions")
        return p, q
