"""Rounding a number to significant digits, once both ends of a ball round it agree on them."""

from __future__ import annotations

from contextlib import suppress
from math import ceil

from flint import acb, arb, ctx, fmpq, fmpz

from faulhaber_magics.algebra.evaluate import evaluate, is_zero
from faulhaber_magics.algebra.ratio import Value
from faulhaber_magics.budget import budget
from faulhaber_magics.core.sizes import DIGITS_A_BIT
from faulhaber_magics.errors import LimitError
from faulhaber_magics.expressions.digits.balls import ImpreciseError, ball_of
from faulhaber_magics.syntax.rounded import Rounded
from faulhaber_magics.syntax.tree import (
    ZERO,
    Add,
    Mul,
    Neg,
    Node,
    Num,
    Series,
    Sym,
    call,
    has_series,
    map_children,
)

_GUARD_BITS = 48
_SPARE_BITS = 20_000
"""How much cancellation is waited out."""
_UNITS_TO_RETRY = 6_000_000
_UNITS_TO_FIND_IT_RATIONAL = 200_000
_LOWEST_PLAIN_EXPONENT = -5
_LARGEST_KEPT_EXPONENT = 10_000
_LONGEST_EXPONENT_BITS = 1_000


def decimal_of(tree: Node, digits: int, question: Node | None = None) -> Node:
    """A tree of `Rounded` numbers, each the nearest with so many digits. A tie goes to even.

    `question` has the same value, and may show it to be real where the tree adds conjugates.
    """
    if isinstance(tree, Num):
        return _of_fraction(tree.value, digits)
    bits = first = ceil(digits / DIGITS_A_BIT) + _GUARD_BITS
    if (found := _attempt(tree, digits, bits, question)) is not None:
        return found
    value: Value | None = None
    with budget(_UNITS_TO_FIND_IT_RATIONAL), suppress(LimitError):
        value = evaluate(tree)
        value = fmpq(0) if is_zero(value) else value
    if isinstance(value, fmpq):
        return _of_fraction(value, digits)
    with budget(_UNITS_TO_RETRY):
        while (bits := 2 * bits) <= 2 * first + _SPARE_BITS:
            try:
                found = _attempt(tree, digits, bits, question)
            except LimitError:
                if not has_series(tree):
                    raise
                break  # Its tail had a bound at fewer bits.
            if found is not None:
                return found
    if has_series(tree):
        raise LimitError(f"{digits:,} digits cannot be proved: a tail is too wide, or it may be 0")
    raise LimitError("its digits cannot be proved: it may be 0, a tie, or have no value")


def certain_digits(ball: arb, most: int) -> Node | None:
    """The most digits to which the whole ball rounds alike, unless it may be 0."""
    for digits in () if ball.contains(0) else range(most, 0, -1):
        bits = ceil(most / DIGITS_A_BIT) + _GUARD_BITS
        with ctx.workprec(bits), suppress(ImpreciseError, LimitError):
            return _of_ball(ball, digits)
    return None


def _attempt(tree: Node, digits: int, bits: int, question: Node | None) -> Node | None:
    with ctx.workprec(bits), suppress(ImpreciseError):
        ball = ball_of(tree)
        is_in_doubt = ball.imag.contains(0) and not ball.imag.is_zero()
        if is_in_doubt and question is not None and _is_real(question):
            return _of_ball(ball.real, digits)
        return _of_complex(ball, digits)
    return None


def _is_real(question: Node) -> bool:
    """Of a tree with no variable. A series is real if all its partial sums are."""
    from faulhaber_magics.domains.region import Region
    from faulhaber_magics.proof.kernel.values import is_real

    ends: list[str] = []

    def cut(part: Node) -> Node:
        part = map_children(part, cut)
        if not isinstance(part, Series):
            return part
        ends.append(f"<end {len(ends)}>")
        return part.partial(Sym(ends[-1]))

    finite = cut(question)
    return is_real(finite, Region(frozenset(ends)))


def _of_complex(ball: acb, digits: int) -> Node:
    real, imaginary = _of_ball(ball.real, digits), _of_ball(abs(ball.imag), digits)
    if ball.imag.is_zero():
        return real
    part: Node = Mul((imaginary, call("sqrt", -1)))
    part = Neg(part) if ball.imag < 0 else part
    return part if ball.real.is_zero() else Add((real, part))


def _of_ball(ball: arb, digits: int) -> Node:
    if ball.is_zero():
        return ZERO
    if ball.contains(0):
        raise ImpreciseError
    size = abs(ball)
    if (length := abs(size.mid().man_exp()[1]).bit_length()) > _LONGEST_EXPONENT_BITS:
        raise LimitError("the number is so large or small that its exponent is too long to show")
    with ctx.extraprec(length + _GUARD_BITS):
        exponent = int(size.mid().log_base(10).mid().floor().unique_fmpz() or 0)
        scaled = size * arb(10) ** fmpz(digits - 1 - exponent)
        # Just below a power of 10 the digits stand one place further on, and may round up to it.
        least, half = fmpz(10) ** (digits - 1), fmpq(1, 2)
        if not scaled > least - half / 10:
            exponent, scaled = exponent - 1, scaled * 10
        nearest = (scaled + half).floor().unique_fmpz()
        if nearest is None or not least <= nearest <= 10 * least or (scaled + half).is_integer():
            raise ImpreciseError
    return _written(nearest, exponent, digits, bool(ball < 0))


def _of_fraction(number: fmpq, digits: int) -> Node:
    if not number:
        return ZERO
    size, ten = abs(number), fmpq(10)
    exponent = int((size.p.bit_length() - size.q.bit_length()) * DIGITS_A_BIT) - 2
    scaled = size * ten ** (digits - 1 - exponent)
    while scaled >= ten**digits:
        exponent, scaled = exponent + 1, scaled / 10
    raised = scaled + fmpq(1, 2)
    nearest = raised.floor() - (raised.q == 1 and raised.p % 2 == 1)
    return _written(nearest, exponent, digits, number < 0)


def _written(mantissa: fmpz, exponent: int, digits: int, is_negative: bool) -> Node:
    """`exponent` is the place of the first digit."""
    text = str(mantissa)
    if len(text) > digits:
        mantissa, exponent, text = mantissa // 10, exponent + 1, text[:-1]
    if exponent >= digits or exponent < _LOWEST_PLAIN_EXPONENT:
        text = f"{text[0]}.{text[1:]}".rstrip(".") + f"e{exponent}"
    elif exponent < 0:
        text = "0." + "0" * (-exponent - 1) + text
    else:
        text = f"{text[: exponent + 1]}.{text[exponent + 1 :]}".rstrip(".")
    shift = exponent + 1 - digits
    if abs(exponent) > _LARGEST_KEPT_EXPONENT:  # As one fraction it would not fit in memory.
        head = Rounded(fmpq(mantissa) / fmpz(10) ** (digits - 1), text.partition("e")[0])
        tree: Node = Mul((head, Num(fmpq(10)) ** exponent))
    else:
        tree = Rounded(mantissa * fmpq(10) ** shift, text)
    return Neg(tree) if is_negative else tree
