"""Sums of polynomials, plain and with a geometric weight.

Summing is a power series in the derivative, so it acts on a polynomial through the Taylor
coefficients of that series. Results are lists of fractions, because bringing a long one over a
reduced common denominator takes as long as finding it.
"""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import nullcontext
from functools import reduce
from itertools import accumulate, pairwise
from math import log10
from operator import mul

from flint import fmpq, fmpq_poly, fmpz, fmpz_poly

from faulhaber_magics.budget import in_short_steps, spend
from faulhaber_magics.core.numbers import bernoulli_numbers, factorial
from faulhaber_magics.core.sizes import (
    DIGITS_A_BIT,
    charge,
    charge_many,
    charge_polynomial,
    factorial_digits,
    height_digits,
    magnitude,
)
from faulhaber_magics.core.triangles import STIRLING1

Coefficients = list[fmpq]
"""The coefficients of 1, n, n^2, ..."""

_FEW_PASSES = 12
_DEGREES_A_PASS = 40
"""A product of series costs as much as one pass for so many degrees, and at least a few."""
_NARROWEST_BLOCK, _MOST_BLOCKS = 250, 7
"""Of a product of series. More blocks save little more memory, and take longer."""
_TERMS_A_UNIT = 4
_FARTHEST_SHIFT = 50
"""B(j, 1 + s) takes a power for each step of s, so a far shift goes by the product."""
_MODEST_DIGITS = 57_000
"""In a coefficient of about degree 15,000, where the closed form takes 300 MB."""
_WHAT = "the closed form"

# Rates for `charge`, in microseconds a digit of the result.
_RATE_A_FOLD = 0.008  # One pass of Nørlund's recurrence, with small multipliers.
_WEIGHTED_RATE_A_FOLD = 0.02  # The same pass in a Python loop.
_PRODUCT_RATE = 0.03  # One product of two long series.
_INVERSE_RATE = 0.05  # Newton's iteration takes two products at each doubling.
_VALUE_RATE = 0.3  # Fractions need a gcd at each level.


def folded_sum(summand: fmpq_poly, times: int) -> Coefficients:
    """The polynomial in n that is the `times`-fold sum from 1 to n.

    With D the derivative, a backward difference is 1 - exp(-D). So r sums are r integrations
    followed by the series (D/(1 - exp(-D)))^r, whose coefficients `_noerlund` gives. That leaves
    the r lowest coefficients open, and they are set so that the sum vanishes at 0, -1, ..., 1 - r.
    One sum of a few terms is Faulhaber's formula. It fails only with a `LimitError`, before the
    work starts.

    >>> folded_sum(fmpq_poly([0, 1]), 2)  # n(n+1)(n+2)/6
    [0, 1/3, 1/2, 1/6]
    """
    if times == 0 or summand.is_zero():
        return summand.coeffs()
    degree = summand.degree()
    digits = factorial_digits(degree + times) + summand.numer().height_bits() * DIGITS_A_BIT
    terms = _terms(summand)
    is_faulhaber = times == 1 and _is_sparse(terms)
    with in_short_steps() if is_faulhaber and digits < _MODEST_DIGITS else nullcontext():
        charge_polynomial(degree + times, digits / 2, _WHAT, _RATE_A_FOLD * magnitude(times))
        if is_faulhaber:
            return _single_sum(terms, summand.denom(), _bernoulli_at_one(degree + 1))
    if times == 1 and (shift := _shift_of_power(summand)) is not None:
        return _single_sum(terms[-1:], summand.denom(), _bernoulli_at(shift + 1, degree + 1))
    _admit_product(terms)
    numbers, scale = _noerlund(degree, times)
    above, below = _applied(terms, numbers, times)
    total = fmpz_poly(above).left_shift(times)
    # The sum is 0 at n = 0, -1, ..., 1 - times, which settles its lowest coefficients.
    total -= total % STIRLING1.polynomial(times)(fmpz_poly([0, -1]))
    denominator = below * scale * summand.denom()
    return [fmpq(coefficient, denominator) for coefficient in total.coeffs()]


def weighted_antidifference(summand: fmpq_poly, x: fmpq, times: int) -> Coefficients:
    """The q for which `times` backward differences of q(k) x^k give summand(k) x^k; x is not 1.

    On q, a difference acts as 1 - exp(-D)/x, which has an inverse as a series in the derivative D.
    The series of each higher power follows from the one before, since y = 1/(1 - exp(-t)/x) has y'
    = y - y^2, so that r y^(r+1) = r y^r - (y^r)'.

    >>> weighted_antidifference(fmpq_poly([0, 1]), fmpq(2), 1)  # k 2^k sums to (2k - 2) 2^k + 2
    [-2, 2]
    """
    if summand.is_zero():
        return []
    degree = summand.degree()
    digits = factorial_digits(degree) + 2 * (degree + times) * height_digits(x)
    charge_polynomial(degree + times, digits, _WHAT, _WEIGHTED_RATE_A_FOLD * times)
    _admit_product(_terms(summand))
    numbers, scale = _geometric_numbers(x, degree + times)
    for fold in range(1, times):
        numbers = [fold * this - following for this, following in pairwise(numbers)]
        scale *= fold
    above, below = _applied(_terms(summand), numbers, 0)
    denominator = below * scale * summand.denom()
    return [fmpq(coefficient, denominator) for coefficient in above]


def value_at(coefficients: Sequence[fmpq], x: fmpq) -> fmpq:
    """Even and odd powers go apart, since in a power sum nearly all of one kind are missing."""
    charge(len(coefficients) * height_digits(x), "the value", _VALUE_RATE)
    spend(len(coefficients) // 2)
    square = x * x if len(coefficients) > 2 else x
    return _by_halves(coefficients[::2], square) + x * _by_halves(coefficients[1::2], square)


def _by_halves(coefficients: Sequence[fmpq], x: fmpq) -> fmpq:
    """Joining halves keeps the operands of equal size, and depth first they stay in the cache."""
    squares = [x]
    while 1 << len(squares) < len(coefficients):
        squares.append(squares[-1] * squares[-1])

    def part(first: int, count: int) -> fmpq:
        if count == 1:
            return coefficients[first]
        level = (count - 1).bit_length() - 1
        low, high = part(first, 1 << level), part(first + (1 << level), count - (1 << level))
        return low + high * squares[level] if high else low

    return part(0, len(coefficients)) if coefficients else fmpq(0)


def as_polynomial(coefficients: Sequence[fmpq]) -> fmpq_poly:
    """FLINT's own constructor rescales the whole polynomial at each new denominator."""
    common = common_denominator(coefficients)
    return fmpq_poly(fmpz_poly([c.p * (common // c.q) if c else 0 for c in coefficients]), common)


def common_denominator(numbers: Sequence[fmpq]) -> fmpz:
    return reduce(fmpz.lcm, (number.q for number in filter(None, numbers)), fmpz(1))


def _terms(polynomial: fmpq_poly) -> list[tuple[int, fmpz]]:
    return [(power, c) for power, c in enumerate(polynomial.numer().coeffs()) if c]


def _is_sparse(terms: list[tuple[int, fmpz]]) -> bool:
    """Whether one pass for each term beats a product of series."""
    degree = terms[-1][0]
    return sum(power for power, _ in terms) <= degree * max(_FEW_PASSES, degree // _DEGREES_A_PASS)


def _bernoulli_at_one(count: int) -> Coefficients:
    """B(j,1) for j < count."""
    numbers = bernoulli_numbers(count)
    if count > 1:
        numbers[1] = -numbers[1]
    return numbers


def _shift_of_power(polynomial: fmpq_poly) -> fmpq | None:
    """The s of c (k + s)^m, if it is a small multiple of 1/2."""
    degree, lead = polynomial.degree(), polynomial.leading_coefficient()
    shift = polynomial[degree - 1] / (degree * lead)
    if shift.q > 2 or abs(shift) > _FARTHEST_SHIFT:
        return None
    is_power = polynomial.derivative() * fmpq_poly([shift, 1]) == polynomial * degree
    return shift if is_power else None


def _bernoulli_at(x: fmpq, count: int) -> Coefficients:
    """B(j,x) for j < count and a multiple x of 1/2, by steps of 1 from B(j,1) or B(j,1/2)."""
    numbers, start = _bernoulli_at_one(count), fmpq(1, x.q)
    if x.q == 2:
        numbers = [number * (fmpq(2) ** (1 - j) - 1) for j, number in enumerate(numbers)]
    steps, sign = [min(x, start) + i for i in range(int(abs(x - start)))], 1 if x > start else -1
    return [
        number + sign * j * sum(step ** (j - 1) for step in steps) if j else number
        for j, number in enumerate(numbers)
    ]


def _admit_product(terms: list[tuple[int, fmpz]]) -> None:
    if not _is_sparse(terms):
        degree = terms[-1][0]
        digits = 2 * factorial_digits(degree) + degree * log10(degree)
        charge_many(degree, digits, "the work on a summand with many terms", _PRODUCT_RATE)


def _single_sum(
    terms: list[tuple[int, fmpz]], denominator: fmpz, numbers: Coefficients
) -> Coefficients:
    """Faulhaber's formula, Coffey and Lettington's (1.5), for each term.

    With the numbers B(j,1+s), it sums (k + s)^m. The last term uses them up, so that its
    coefficients can take their memory.
    """
    zero = fmpq(0)
    total = [zero] * (len(numbers) + 1)
    for power, weight in terms:
        spend(power // _TERMS_A_UNIT)
        divisor, above, below = denominator * (power + 1), 1, 1
        for j in range(power + 1):
            if number := numbers[j]:
                if power == terms[-1][0]:
                    numbers[j] = zero
                weight, above, below = weight * above // below, 1, 1
                term, place = number * fmpq(weight, divisor), power + 1 - j
                total[place] = total[place] + term if total[place] else term
            above, below = above * (power + 1 - j), below * (j + 1)
    return total


def _noerlund(last: int, order: int) -> tuple[list[fmpz], fmpz]:
    """The derivatives at 0 of (t/(1 - exp(-t)))^order, up to the `last`, over one denominator.

    Up to the sign (-1)^j, these are Nørlund's Bernoulli numbers of higher order (DLMF 24.16.3).
    With f = t/(1 - exp(-t)), differentiating gives t f' = (1 + t) f - f^2. So the numbers b(r,j) of
    f^r obey

      r b(r+1,j) = (r - j) b(r,j) + r j b(r,j-1).

    Starting from the Bernoulli numbers, each order is one pass with small multipliers, where a
    power of the series would multiply long numbers. The division by r goes into the common
    denominator, which starts as the product of the primes that von Staudt and Clausen allow.

    >>> numbers, scale = _noerlund(3, 2)
    >>> [fmpq(number, scale) for number in numbers]
    [1, 1, 5/6, 1/2]
    """
    scale = fmpz.primorial_ui(fmpz(last + 1))
    numbers = [number.p * (scale // number.q) for number in _bernoulli_at_one(last + 1)]
    if order == 1:
        return numbers, scale
    # Number j becomes (r - j) times itself, plus r j times the one before: a derivative gives j.
    series = fmpz_poly(numbers)
    for r in range(1, order):
        multiple = series * r
        series = multiple + (multiple.left_shift(1) - series).derivative().left_shift(1)
        series, scale = series.truncate(last + 1), scale * r
    return [series[j] for j in range(last + 1)], scale


def _geometric_numbers(x: fmpq, count: int) -> tuple[list[fmpz], fmpz]:
    """The first derivatives at 0 of 1/(1 - exp(-t)/x), over one denominator."""
    if x == -1:
        later = enumerate(_bernoulli_at_one(count + 1)[1:], 1)
        numbers = [(fmpz(2) ** j - 1) * number / j for j, number in later]
        scale = common_denominator(numbers)
        return [number.p * (scale // number.q) for number in numbers], scale
    charge_many(
        8 * count, factorial_digits(count) + 2 * count * height_digits(x), _WHAT, _INVERSE_RATE
    )
    tails = _factorial_tails(count - 1)
    decay = fmpq_poly(fmpz_poly([-t if j % 2 else t for j, t in enumerate(tails)]), tails[0])
    series, inverse, known = 1 - decay / x, fmpq_poly([x / (x - 1)]), 1
    while known < count:  # Newton's iteration doubles the terms that are right.
        known = min(2 * known, count)
        inverse = inverse.mul_low(2 - series.mul_low(inverse, known), known)
    scale, top, bottom = (x.p - x.q) ** count, inverse.numer(), inverse.denom()
    return [top[j] * f * scale // bottom for j, f in enumerate(_factorials(count - 1))], scale


def _applied(
    terms: list[tuple[int, fmpz]], numbers: list[fmpz], integrals: int
) -> tuple[list[fmpz], fmpz]:
    """Integrate a polynomial, then add up numbers[j]/j! times its j-th derivative.

    The result is the numerators from n^integrals upwards, and their denominator.
    """
    degree = terms[-1][0]
    risings = [fmpz(power + 1).rising(integrals) for power, _ in terms]
    common = reduce(fmpz.lcm, risings)
    if _is_sparse(terms):
        total = [fmpz(0)] * (degree + 1)
        for (power, coefficient), rising in zip(terms, risings, strict=True):
            weight = coefficient * (common // rising)
            for j in range(power + 1):
                total[power - j] += weight * numbers[j]
                weight = weight * (power + integrals - j) // (j + 1)
        return total, common
    coefficients = [fmpz(0)] * (degree + 1)
    for power, coefficient in terms:
        coefficients[power] = coefficient
    return _by_blocks(coefficients, numbers, integrals, common), common


def _by_blocks(
    coefficients: list[fmpz], numbers: list[fmpz], integrals: int, common: fmpz
) -> list[fmpz]:
    """For each p, the integer sum over i - j = p of common c[i] i! numbers[j] / (j! (p + r)!).

    That is a product of two exponential series. Taken whole, every term of it would be as long as
    two of the largest factorials. So i and j go in blocks, each without its common factorial.
    """
    size = len(coefficients)
    width = max(_NARROWEST_BLOCK, -(-size // _MOST_BLOCKS))
    starts, total = range(0, size, width), [fmpz(0)] * size
    series = []
    for low in starts:
        high = min(low + width, size) - 1
        tails = accumulate(range(high, low, -1), mul, initial=fmpz(1))
        series.append((high, fmpz_poly(list(map(mul, numbers[low : high + 1][::-1], tails)))))
    for place, first in enumerate(starts):
        heads = accumulate(range(first + 1, size), mul, initial=fmpz(1))
        block = fmpz_poly(list(map(mul, coefficients[first : first + width], heads)))
        for high, falling in series[: place + 1]:
            product, least = block * falling, max(first - high, 0)
            scale = fmpq(common * factorial(first), factorial(high) * factorial(least + integrals))
            for p in range(least, first - high + product.length()):
                total[p] += product[p - first + high] // scale.q * scale.p
                scale /= p + integrals + 1
    return total


def _factorials(last: int) -> list[fmpz]:
    return list(accumulate(range(1, last + 1), mul, initial=fmpz(1)))


def _factorial_tails(last: int) -> list[fmpz]:
    """last!/j! for j from 0 to last."""
    return list(accumulate(range(last, 0, -1), mul, initial=fmpz(1)))[::-1]
