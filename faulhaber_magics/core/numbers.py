"""Factorials, binomials, and the Bernoulli, Euler, harmonic and Faulhaber numbers.

A pole raises `ZeroDivisionError`. Work is charged alike whether or not a cache holds the answer,
so that a budget ends at the same point whatever ran before.
"""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import nullcontext
from functools import cache, lru_cache
from math import log10
from typing import TypeVar

from flint import fmpq, fmpq_poly, fmpz, fmpz_poly

from faulhaber_magics.budget import spend
from faulhaber_magics.core.cores import on_all_cores
from faulhaber_magics.core.sizes import (
    charge,
    charge_many,
    charge_polynomial,
    factorial_digits,
    height_digits,
    magnitude,
)

Factor = TypeVar("Factor", fmpz, fmpz_poly)
Scalar = TypeVar("Scalar", fmpq, fmpq_poly)

SMALL = 600
"""Up to this index a number is cheap and short enough to be cached without an estimate."""
_SHARED_BETWEEN_CORES = 2_000
"""Fewer Bernoulli numbers take too little time to repay starting threads."""
_CUBES_A_STEP = 8_000**3
"""The first n take time in n^3. A step this long keeps an interrupt waiting half a second."""
_MOST_STEPS = 10
"""Each step starts its series afresh, and longer work is in a process that can be killed."""
_UNITS_TO_TICK = 2_000
_WORD = 2**63
_SMALL_ORDER = 8
_TERMS_IN_A_LEAF = 16
"""So few terms are added in a row, since splitting them saves less than a call costs."""
_DIGITS_OF_E = 0.44
"""log10(e), rounded up: C(n,k) is below (e n/k)^k, and lcm(1, ..., n) is about e^n."""
_DIGITS_OF_TWO_PI = 0.79
"""log10(2 pi), rounded down: B(n) is about 2 n!/(2 pi)^n."""

# Rates for `charge`, in microseconds a digit of the result.
_RISING_RATE = 0.1  # A balanced product of integers.
_BINOMIAL_RATE = 0.3  # Such products, and a division.
_FRACTION_RATE = 0.5  # Such a product, and a gcd.
_HARMONIC_RATE = 3  # A balanced sum of fractions.
_BERNOULLI_RATE, _EULER_RATE = 4, 8  # A series, to as many digits as the number has.
_SMALL_EULER_RATE = 0.2
_EULER_DIGITS, _EULER_GROWTH = 1_000_000, 0.8  # Past so many digits the rate itself grows.
_POLYNOMIAL_RATE = 0.03  # The numbers come all at once, far cheaper than one by one.
_TERM_RATE = 0.02  # One step of a loop that has a long operand.


def balanced_product(factors: Sequence[Factor], one: Factor) -> Factor:
    """Multiplying neighbours keeps the operands of equal size, which fast multiplication needs."""
    level = list(factors) or [one]
    while len(level) > 1:
        paired = [left * right for left, right in zip(level[::2], level[1::2], strict=False)]
        level = paired + level[2 * len(paired) :]
    return level[0]


def factorial(n: int) -> fmpz:
    if n > SMALL:
        charge(factorial_digits(n), "the factorial")
    return fmpz.fac_ui(fmpz(n))


def rising(x: fmpq, count: int) -> fmpq:
    """x (x+1) ... (x+count-1), and 1/((x-1) ... (x+count)) for a negative count."""
    if count < 0:
        return 1 / rising(x + count, -count)
    top, bottom = x.p, x.q
    if bottom == 1 and -count < top <= 0:
        return fmpq(0)
    digits = magnitude(count) * (height_digits(x) + log10(count + 1))
    charge(digits, "the product", _RISING_RATE if bottom == 1 else _FRACTION_RATE)
    if bottom == 1:
        return fmpq(top.rising(count))
    factors = [top + step * bottom for step in range(count)]
    return fmpq(balanced_product(factors, fmpz(1)), bottom**count)


def binomial(x: fmpq, k: int) -> fmpq:
    if k < 0:
        return fmpq(0)
    if x.q != 1:
        return rising(x - k + 1, k) / factorial(k)
    return fmpq(whole_binomial(int(x.p), k))


def whole_binomial(n: int, k: int) -> fmpz:
    if k < 0 or 0 <= n < k:
        return fmpz(0)
    if n < 0:
        reflected = whole_binomial(k - n - 1, k)
        return -reflected if k % 2 else reflected
    k = min(k, n - k)
    if n > SMALL and k:
        charge(
            magnitude(k) * (log10(n) - log10(k) + _DIGITS_OF_E),
            "the binomial coefficient",
            _BINOMIAL_RATE,
        )
    return fmpz.bin_uiui(n, k) if n < _WORD else fmpz(n - k + 1).rising(k) // factorial(k)


def bernoulli(n: int) -> fmpq:
    """B(1) is -1/2."""
    if n <= SMALL:
        return fmpq.bernoulli(n, cache=True)
    if n % 2:
        return fmpq(0)
    charge(
        factorial_digits(n) - _DIGITS_OF_TWO_PI * min(n, _WORD),
        "the Bernoulli number",
        _BERNOULLI_RATE,
    )
    return fmpq.bernoulli(n)


def bernoulli_numbers(count: int) -> list[fmpq]:
    """The first of them. FLINT finds them fastest all at once. The caller charges for the work."""
    if count <= SMALL:
        return _small_bernoulli_numbers(1 << count.bit_length())[:count]
    with on_all_cores() if count > _SHARED_BETWEEN_CORES else nullcontext():
        steps = min(count**3 // _CUBES_A_STEP + 1, _MOST_STEPS)
        for step in range(1, steps):
            fmpq.bernoulli(int(count * (step / steps) ** (1 / 3)) // 2 * 2, cache=True)
            spend(_UNITS_TO_TICK)
        return _listed_bernoulli_numbers(count)


def _listed_bernoulli_numbers(count: int) -> list[fmpq]:
    fmpq.bernoulli((count - 1) // 2 * 2, cache=True)
    zero = fmpq(0)
    return [zero if j % 2 and j > 1 else fmpq.bernoulli(j, cache=True) for j in range(count)]


_small_bernoulli_numbers = cache(_listed_bernoulli_numbers)
"""A summand with parameters asks for them once for each monomial."""


def euler(n: int) -> fmpz:
    if n % 2:
        return fmpz(0)
    digits = factorial_digits(n)
    rate = _EULER_RATE * max(digits / _EULER_DIGITS, 1) ** _EULER_GROWTH
    charge(digits, "the Euler number", _SMALL_EULER_RATE if n <= SMALL else rate)
    return fmpz.euler_number(n)


def bernoulli_polynomial(n: int) -> fmpq_poly:
    charge_polynomial(n, factorial_digits(n), "the Bernoulli polynomial", _POLYNOMIAL_RATE)
    if n <= SMALL:
        return fmpq_poly.bernoulli_poly(n)
    # Over the common denominator of von Staudt and Clausen: five times as quick at degree 5,000.
    scale, factor, tops = fmpz.primorial_ui(fmpz(n + 1)), fmpz(1), []
    for j, number in enumerate(bernoulli_numbers(n + 1)):
        tops.append(factor * number.p * (scale // number.q))
        factor = factor * (n - j) // (j + 1)
    return fmpq_poly(tops[::-1]) / scale


def euler_polynomial(n: int) -> fmpq_poly:
    charge_polynomial(n, factorial_digits(n), "the Euler polynomial", _POLYNOMIAL_RATE)
    return fmpq_poly.euler_poly(n)


def harmonic(n: int, order: int = 1) -> fmpq:
    """The sum of 1/k^order for k from 1 to n."""
    if n <= 1:
        return fmpq(n)
    if n <= SMALL and abs(order) <= _SMALL_ORDER:
        spend(2 + n // 50)
        return _small_harmonic(n, order)
    if order <= 0 and n > -order:
        charge((1 + magnitude(order)) * log10(n), "the power sum")
        antiderivative = bernoulli_polynomial(1 - order)
        return (antiderivative(n + 1) - antiderivative(1)) / (1 - order)
    scale = _DIGITS_OF_E * magnitude(n) if order > 0 else log10(n)
    charge(scale * magnitude(order), "the harmonic number", _HARMONIC_RATE)
    if order < 0:
        charge_many(n, scale * -order, "the power sum", _TERM_RATE)
    return fmpq.harmonic(n) if order == 1 else _power_total(1, n + 1, -order)


@lru_cache(maxsize=4096)
def _small_harmonic(n: int, order: int) -> fmpq:
    return _power_total(1, n + 1, -order)


def _power_total(start: int, stop: int, exponent: int) -> fmpq:
    if stop - start <= _TERMS_IN_A_LEAF:
        return sum((fmpq(k) ** exponent for k in range(start, stop)), fmpq(0))
    middle = (start + stop) // 2
    return _power_total(start, middle, exponent) + _power_total(middle, stop, exponent)


def faulhaber_coefficient(j: int, m: Scalar) -> Scalar:
    """A(j,m), for a number m or as a polynomial in m.

    It is the coefficient of u^(m-j) in B(2m, 1/2 + y) with y^2 = u + 1/4, that is, the sum over
    i <= j of binomial(2m, 2i) B(2i, 1/2) binomial(m-i, j-i) / 4^(j-i).
    """
    total = m * 0
    if j < 0:
        return total
    if isinstance(m, fmpq):
        digits = factorial_digits(2 * j) + 2 * magnitude(j) * height_digits(m)
        charge_many(8 * j, digits, "Faulhaber's coefficient", _TERM_RATE / 2)
    else:
        charge_many(8 * j * j, factorial_digits(2 * j), "Faulhaber's polynomial", _TERM_RATE)
    tails = [total + 1]
    for i in reversed(range(j)):
        tails.append(tails[-1] * (m - i) / (4 * (j - i)))
    head = total + 1
    for i, tail in enumerate(reversed(tails)):
        total += head * tail * ((fmpq(2) ** (1 - 2 * i) - 1) * bernoulli(2 * i))
        head *= (2 * m - 2 * i) * (2 * m - 2 * i - 1) / ((2 * i + 1) * (2 * i + 2))
    return total
