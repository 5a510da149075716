"""Exact arithmetic on the constants and parameters of a term."""

from __future__ import annotations

from collections.abc import Mapping
from math import prod

from flint import acb, arb, fmpq

from faulhaber_magics.algebra.evaluate import evaluate
from faulhaber_magics.algebra.known import ENCLOSURES
from faulhaber_magics.algebra.radicals import multiplied, power
from faulhaber_magics.algebra.ratio import Ratio, Value, simplest
from faulhaber_magics.algebra.signs import inverse
from faulhaber_magics.algebra.trees import expanded
from faulhaber_magics.core.sizes import DIGITS_A_BIT, magnitude
from faulhaber_magics.limits import check_digits
from faulhaber_magics.series.outcomes import OutOfReach, require
from faulhaber_magics.syntax.tree import Add, Call, Div, Mul, Neg, Node, Num, Pow, Sym, call

Exact = Value | int
HALF = fmpq(1, 2)


def value(tree: Node) -> Ratio:
    return Ratio.of(evaluate(tree))


def tree_of(number: Exact) -> Node:
    return expanded(Ratio.of(number))


def settled(number: Exact) -> Ratio:
    """With the relations of its roots applied, and none of them left in a divisor."""
    ratio = Ratio.of(number)
    bottom = multiplied(ratio.denominator, fmpq(1))
    return Ratio.of(multiplied(ratio.numerator, inverse(bottom))).trimmed()


def applied(name: str, *arguments: Exact) -> Ratio:
    return value(call(name, *(tree_of(settled(each)) for each in arguments)))


def raised(base: Exact, exponent: Exact) -> Ratio:
    return Ratio.of(power(simplest(settled(base)), simplest(Ratio.of(exponent))))


def whole(number: Exact) -> int | None:
    constant = Ratio.of(number).constant()
    return int(constant.p) if constant is not None and constant.q == 1 else None


def rational_part(number: Ratio) -> fmpq:
    """The term with no atom. Two values that differ by a number differ by that in this part."""
    if not number.is_polynomial():
        return fmpq(0)
    return next((c for powers, c in number.terms() if not any(powers)), fmpq(0))


def is_polynomial_in(tree: Node, k: Sym) -> bool:
    """As it is written, so that no pole has cancelled."""
    if k.name not in tree.free or tree == k:
        return True
    if isinstance(tree, Div):
        return k.name not in tree.bottom.free and is_polynomial_in(tree.top, k)
    if isinstance(tree, Pow):
        is_natural = isinstance(tree.exponent, Num) and (whole(tree.exponent.value) or -1) > 0
        return is_natural and is_polynomial_in(tree.base, k)
    return isinstance(tree, Add | Mul | Neg) and all(is_polynomial_in(c, k) for c in tree.children)


def coefficients(polynomial: Ratio, k: Sym) -> list[Ratio]:
    """From the constant upwards."""
    parts = polynomial.coefficients(k)
    return [parts.get(j, Ratio.of(0)).trimmed() for j in range(max(parts, default=0) + 1)]


def line(tree: Node, k: Sym) -> tuple[Ratio, Ratio]:
    """The slope and the offset of a tree that is linear in k."""
    require(is_polynomial_in(tree, k))
    offset, slope, *higher = [*coefficients(value(tree), k), Ratio.of(0)]
    require(len(higher) <= 1)
    return slope, offset


def whole_line(tree: Node, k: Sym) -> tuple[int, int]:
    slope, offset = map(whole, line(tree, k))
    if slope is None or offset is None:
        raise OutOfReach
    return slope, offset


def degree(function: Ratio, k: Sym) -> int:
    return function.degree(k) - function.denominator.degree(k)


def leading(function: Ratio, k: Sym) -> Ratio:
    return coefficients(function.numerator, k)[-1] / coefficients(function.denominator, k)[-1]


def ball_of(tree: Node, variables: Mapping[str, arb]) -> acb:
    parts = [ball_of(child, variables) for child in tree.children]
    require(all(part.is_finite() for part in parts))  # A power 0 would make a pole finite.
    match tree:
        case Num():
            return acb(arb(tree.value))
        case Sym() if tree.name in variables:
            return acb(variables[tree.name])
        case Neg():
            return -parts[0]
        case Add():
            return sum(parts, acb(0))
        case Mul():
            return prod(parts, start=acb(1))
        case Div():
            return parts[0] / parts[1]
        case Pow():
            return parts[0] ** parts[1]
        case Call() if tree.name in ENCLOSURES:
            return ENCLOSURES[tree.name](*parts)
    raise OutOfReach


def complex_ball(number: Exact) -> acb:
    """At the working precision."""
    constant = Ratio.of(number).constant()
    ball = ball_of(tree_of(number), {}) if constant is None else acb(arb(constant))
    if not ball.is_finite():
        raise OutOfReach
    return ball


def rounded_up(number: arb) -> int:
    """An integer that is no less."""
    mantissa, exponent = number.upper().man_exp()
    if exponent + mantissa.bit_length() < 0:
        return int(mantissa > 0)
    check_digits(magnitude(max(int(exponent), 0)) * DIGITS_A_BIT, "a bound")
    return int((mantissa * fmpq(2) ** exponent).ceil())


def real_ball(number: Exact) -> arb:
    ball = complex_ball(number)
    require(ball.imag.is_zero())
    return ball.real
