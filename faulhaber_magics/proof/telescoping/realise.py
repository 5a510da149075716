"""Writing a normal form as a tree that has as few poles as possible on a region.

The normal form writes 1/(n - k + 1)! as 1/((n - k + 1) (n - k)!). Here such factors go back
into their factorials.
"""

from __future__ import annotations

from math import inf

from flint import fmpq

from faulhaber_magics.algebra.ratio import Ratio
from faulhaber_magics.algebra.trees import expanded
from faulhaber_magics.domains.linear import Linear
from faulhaber_magics.domains.memo import memo
from faulhaber_magics.domains.polynomials import linear, plain, total
from faulhaber_magics.domains.region import Region
from faulhaber_magics.proof.kernel.settle import tidy
from faulhaber_magics.proof.telescoping.terms import (
    Monomial,
    awkward_denominator,
    terms_of,
)
from faulhaber_magics.syntax.tree import Call, Neg, Node, Pow, add, call, multiply, node

_FARTHEST_FACTOR = 12


def realise(value: Ratio, region: Region) -> Node:
    bottom = awkward_denominator([value])
    top = add(_term(*item, region) for item in terms_of(value * bottom).items())
    return top if bottom == 1 else top / realise(bottom, region)


def _term(monomial: Monomial, coefficient: Ratio, region: Region) -> Node:
    above: list[Node] = []
    below: list[Node] = []
    exponents: dict[Node, list[Ratio]] = {}
    for atom, power in monomial:
        if isinstance(atom, Call) and atom.name == "factorial":
            slope = linear(atom.args[0], region)
            if slope is not None:
                absorb = _factorials if power > 0 else _reciprocals
                coefficient, forms = absorb(coefficient, slope, abs(power), region)
                for form in dict.fromkeys(forms):
                    is_plain = power > 0 or region.implies(form)
                    factor = call("factorial" if is_plain else "reciprocal_factorial", form.tree())
                    (below if is_plain and power < 0 else above).append(factor ** forms.count(form))
                continue
        if isinstance(atom, Pow) and (exponent := plain(atom.exponent)) is not None:
            exponents.setdefault(atom.base, []).append(exponent * power)
        else:
            (above if power > 0 else below).append(atom ** abs(power))
    for base, parts in exponents.items():
        coefficient, exponent = _with_base_absorbed(coefficient, base, total(parts))
        is_below = all(value < 0 for powers, value in exponent.terms() if any(powers))
        (below if is_below else above).append(base ** expanded(-exponent if is_below else exponent))
    return product_of(coefficient, above, below)


def product_of(coefficient: Ratio, above: list[Node], below: list[Node]) -> Node:
    """One fraction, with the coefficient factored and its sign in front."""
    constant, factors = _signed_factors(coefficient)
    sides = (
        [_written(factor) ** (sign * power) for factor, power in factors if sign * power > 0]
        for sign in (1, -1)
    )
    top, bottom = (
        multiply([node(number), *sorted(side, key=lambda part: len(part.key)), *others])
        for number, side, others in zip(
            (abs(constant.p), constant.q), sides, (above, below), strict=True
        )
    )
    return Neg(top / bottom) if constant < 0 else top / bottom


@memo
def _written(factor: Ratio) -> Node:
    return tidy(expanded(factor))


def _signed_factors(value: Ratio) -> tuple[fmpq, list[tuple[Ratio, int]]]:
    """With n - k + 1 rather than k - n - 1, and with a minus sign inside a difference."""
    constant, factors = value.factors()
    for place, (factor, power) in enumerate(factors):
        excess = sum(1 if coefficient < 0 else -1 for _, coefficient in factor.terms())
        if len(factor.free) > 1 and (excess > 0 or (excess == 0 and constant < 0 and power % 2)):
            factors[place], constant = (-factor, power), constant * (-1) ** (power % 2)
    return constant, factors


def _with_base_absorbed(coefficient: Ratio, base: Node, exponent: Ratio) -> tuple[Ratio, Ratio]:
    """x^n x as x^(n + 1)."""
    value = plain(base)
    if value is None or value.constant() is not None:
        return coefficient, exponent
    for part, step in ((coefficient.numerator, 1), (coefficient.denominator, -1)):
        while (part := part / value).is_polynomial():
            coefficient, exponent = coefficient / value**step, exponent + step
    return coefficient, exponent


def _divides(form: Linear, polynomial: Ratio) -> bool:
    return (polynomial / form.ratio()).is_polynomial()


def _factorials(
    coefficient: Ratio, slope: Linear, count: int, region: Region
) -> tuple[Ratio, list[Linear]]:
    """Each factorial must have an argument of at least 0."""
    least = region.minimum(slope)
    lowest = 0 if abs(least) == inf else -int(least)
    forms = []
    for _ in range(count):
        form = slope
        while form.constant < lowest or _divides(form + 1, coefficient.numerator):
            form += 1
            coefficient /= form.ratio()
        while form.constant > lowest and _divides(form, coefficient.denominator):
            coefficient *= form.ratio()
            form -= 1
        forms.append(form)
    return coefficient, forms


def _reciprocals(
    coefficient: Ratio, slope: Linear, count: int, region: Region
) -> tuple[Ratio, list[Linear]]:
    """A reciprocal factorial has a value everywhere, so it can take in a factor that vanishes."""
    forms = []
    for _ in range(count):
        ahead = (slope + step for step in range(1, _FARTHEST_FACTOR))
        poles = [
            f.constant for f in ahead if region.meets(f) and _divides(f, coefficient.denominator)
        ]
        form = slope
        while form.constant < max(poles, default=0) or _divides(form + 1, coefficient.denominator):
            form += 1
            coefficient *= form.ratio()
        while not poles and _divides(form, coefficient.numerator) and region.implies(form - 1):
            coefficient /= form.ratio()
            form -= 1
        forms.append(form)
    return coefficient, forms
