"""Gosper's algorithm: the shape of a hypergeometric antidifference.

In goes the ratio t(k+1)/t(k) of a term. The algorithm has three stages.

1. `GosperForm.of` writes the ratio as a(k)/b(k) c(k+1)/c(k), where a(k) and b(k+h) are coprime for
   all h >= 0. Each factor above that is a shift of one below moves into c.
2. A hypergeometric antidifference of p t is then b(k-1) x(k) t(k)/c(k), for a polynomial x with
   a(k) x(k+1) - b(k-1) x(k) = c(k) p(k). `degree_bound` reads the highest degree of x from the
   leading terms; below 0 there is no x.
3. `parametric_gosper` solves for the coefficients of x.

`Unproved` means only that c would pass `MAX_DEGREE`. Source: Petkovšek, Wilf and Zeilberger, A=B,
chapter 5.

>>> form = GosperForm.of(*ratios("(k+3)/(k+1)^2"), Sym("k"))
>>> show([form.a, form.earlier_b, form.c])
1, k, k^2 + 3*k + 2
"""

from __future__ import annotations

from dataclasses import dataclass

from faulhaber_magics.algebra.ratio import Ratio
from faulhaber_magics.domains.memo import memo
from faulhaber_magics.domains.obstacles import Unproved
from faulhaber_magics.domains.polynomials import multiplied
from faulhaber_magics.syntax.tree import Sym

MAX_DEGREE = 300
"""Each degree is an unknown of the linear system, and 1/(k(k + 10^6)) would ask for a million."""


@memo
def moved(value: Ratio, index: Sym, step: int) -> Ratio:
    return value.substitute({index: Ratio.atom(index) + step})


def distance(factor: Ratio, other: Ratio, index: Sym) -> int | None:
    """The integer h for which other(k + h) is a constant multiple of factor(k), if any."""
    degree = factor.degree(index)
    if degree < 1 or other.degree(index) != degree:
        return None
    (our_lead, our_offset), (their_lead, their_offset) = _top(factor, index), _top(other, index)
    step = (our_offset - their_offset).constant()
    if step is None or step.q != 1:
        return None
    is_match = degree == 1 or moved(other, index, int(step.p)) / their_lead == factor / our_lead
    return int(step.p) if is_match else None


@memo
def _top(polynomial: Ratio, index: Sym) -> tuple[Ratio, Ratio]:
    """The c and s for which its two highest terms are those of c (k + s)^d."""
    parts = polynomial.coefficients(index)
    degree = max(parts)
    return parts[degree], parts.get(degree - 1, Ratio.of(0)) / parts[degree] / degree


@dataclass(frozen=True)
class GosperForm:
    index: Sym
    a: Ratio
    earlier_b: Ratio
    """b(k - 1)."""
    c: Ratio

    @staticmethod
    @memo
    def of(ratio: Ratio, index: Sym) -> GosperForm:
        factors = ratio.factors()[1]
        below = [factor for factor, power in factors for _ in range(-power)]
        c = Ratio.of(1)
        for factor in (factor for factor, power in factors for _ in range(power)):
            steps = [(distance(factor, other, index), place) for place, other in enumerate(below)]
            step, place = min(((s, p) for s, p in steps if s is not None and s > 0), default=(0, 0))
            if c.degree(index) + step > MAX_DEGREE:
                raise Unproved("two factors are too far apart")
            if step:
                del below[place]
                c *= multiplied(moved(factor, index, -back) for back in range(1, step + 1))
        rest = ratio if c == 1 else ratio * c / moved(c, index, 1)
        return GosperForm(index, rest.numerator, moved(rest.denominator, index, -1), c)

    @property
    def degree(self) -> int:
        return max(self.a.degree(self.index), self.earlier_b.degree(self.index))

    def degree_bound(self, right_degree: int) -> int:
        """The highest degree that x can have when the right side has the given degree."""
        degree = self.degree
        difference = self.earlier_b - self.a
        if difference.degree(self.index) == degree:
            return right_degree - degree
        second = difference.coefficients(self.index).get(degree - 1, Ratio.of(0))
        special = (second / self.a.coefficients(self.index)[degree]).constant()
        usual = right_degree - degree + 1
        return max(usual, int(special.p)) if special is not None and special.q == 1 else usual
