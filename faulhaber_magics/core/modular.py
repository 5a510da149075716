"""Sums of polynomials modulo any number, from their first terms."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Callable, Iterable, Iterator
from contextlib import nullcontext
from itertools import pairwise
from math import gcd, prod

from flint import fmpz

from faulhaber_magics.budget import foresee, in_short_steps, spend
from faulhaber_magics.core.numbers import whole_binomial
from faulhaber_magics.core.residue_arrays import LARGEST_IN_WORDS, Batch, Residues
from faulhaber_magics.core.sizes import FOLDS_FOR_FREE, admit_residues, most_residues

Terms = Callable[[Residues, int], Iterator[Batch]]
"""`terms(ring, count)` gives the first terms of the sum."""

_FEW_TERMS = 4_096
"""So many are added sooner than the modulus is searched for small primes."""
_LONGEST_SEARCHED_BITS = 2_000
"""For a longer modulus, one gcd with the small primes is quicker than a search for them."""
_LONGEST_SPLIT_BITS = 128
"""A longer modulus may take long to factor, and has too many parts to gain by them."""


def polynomial_sum(terms: Terms, degree: int, count: int, times: int, modulus: int) -> int:
    """The `times`-fold sum of `count` values of a polynomial with integer coefficients.

    The sum is a polynomial in `count` of degree d = degree + times, so its first d + 1 values
    settle it. Lagrange's formula divides by d!, so the modulus is split.

    1. Its part with no prime up to d takes Lagrange's formula, in one pass.
    2. Modulo each other prime power p^e, the sum at a + p t has degree below e + times in t,
       whatever the degree of the summand. Newton's series continues it with no division.
    3. The Chinese remainder theorem joins the parts.

    The work grows with d and the small primes, not with `count`. Every modulus has an answer, and a
    `LimitError` means only that too many first terms are needed.

    >>> def cubes(ring, count):
    ...     return ring.consecutive_powers(1, count, 3)
    >>> n, modulus = 10**18 + 5, 72 * 1009
    >>> polynomial_sum(cubes, 3, n, 1, modulus) == (n * (n + 1) // 2) ** 2 % modulus
    True
    """
    is_short = count <= degree + times
    if is_short and count <= _FEW_TERMS:
        return _added_up(terms, count, times, modulus)
    small = _small_prime_powers(modulus, min(degree + times, count))
    # The part with large primes goes first, since it is the likeliest to be refused.
    large: int = modulus // prod(prime**power for prime, power in small)
    if is_short and large > 1:
        return _added_up(terms, count, times, modulus)
    parts = []
    if large > 1:
        parts.append((_by_interpolation(terms, degree + times, count, times, large), large))
    parts += [(_along_a_progression(terms, count, times, p, e), p**e) for p, e in small]
    return _joined(parts)


def geometric_sum(
    terms: Terms, degree: int, count: int, times: int, modulus: int, x: int
) -> int | None:
    """As `polynomial_sum`, with term j weighted by x^j. None if it would divide by a non-unit.

    One summation gives x^j q(j) plus a constant, with q of the same degree. The constant is the one
    that leaves q with no difference of the next order. Each fold sets its constant aside, where the
    remaining folds make it a binomial coefficient, and the last q is interpolated.

    >>> geometric_sum(lambda ring, count: ring.places(1, count), 1, 100, 1, 1009, 2)
    186
    >>> sum(j * 2**j for j in range(1, 101)) % 1009
    186
    """
    admit_residues(degree + 1, FOLDS_FOR_FREE * times // 2)
    if gcd(x * (x - 1), modulus) > 1 or _small_prime_powers(modulus, degree + 1):
        return None

    def in_ring(ring: Residues) -> int:
        values = list(ring.weighted(terms(ring, degree + 1), x))
        total, constant, inverse = 0, 0, pow(x, -1, ring.modulus)
        for left in reversed(range(times)):
            sums = list(ring.partial_sums(values, 1))
            constant = _constant_part(ring, sums, degree + 1, inverse)
            total += constant * int(whole_binomial(count + left - 1, left))
            values = [ring.add(batch, -constant) for batch in sums]
        rest = _interpolated(ring, -constant, ring.weighted(values, inverse), degree + 1, count)
        return total + pow(x, count, ring.modulus) * rest

    return _in_parts(in_ring, modulus)


def _in_parts(work: Callable[[Residues], int], modulus: int) -> int:
    """Modulo each of some coprime factors that all fit a word, if the modulus has such."""
    parts = [modulus]
    if modulus > LARGEST_IN_WORDS and modulus.bit_length() <= _LONGEST_SPLIT_BITS:
        words = [1]
        for power in sorted(int(p**e) for p, e in fmpz(modulus).factor_smooth(32)):
            if words[-1] * power > LARGEST_IN_WORDS:
                words.append(1)
            words[-1] *= power
        parts = words if words[-1] <= LARGEST_IN_WORDS else parts
    with in_short_steps() if max(parts) <= LARGEST_IN_WORDS else nullcontext():
        return _joined((work(Residues(part)), part) for part in parts)


def _joined(parts: Iterable[tuple[int, int]]) -> int:
    """The Chinese remainder theorem, for residues with their coprime moduli."""
    total, done = 0, 1
    for residue, modulus in parts:
        total += done * ((residue - total) * pow(done, -1, modulus) % modulus)
        done *= modulus
    return total


def _added_up(terms: Terms, count: int, times: int, modulus: int) -> int:
    admit_residues(count, times)

    def last_sum(ring: Residues) -> int:
        total = 0
        for sums in ring.partial_sums(terms(ring, count), times):
            total = int(sums[-1])
        return total

    return _in_parts(last_sum, modulus)


def _constant_part(ring: Residues, sums: list[Batch], last: int, inverse: int) -> int:
    """The c for which (s(j) - c) inverse^j has no difference of order `last`; s(0) is 0."""
    modulus, ups = ring.modulus, ring.values([-(last + 1) * inverse, inverse], 1, last)
    total = ring.nested_sum(0, zip(ups, ring.places(1, last), sums, strict=True))
    divisor = ring.factorial(last) * pow(1 - inverse, last, modulus)
    return total * pow(divisor, -1, modulus) % modulus


def _small_prime_powers(modulus: int, bound: int) -> list[tuple[int, int]]:
    """The primes up to the bound that divide the modulus, with their exponents."""
    bound = min(bound, most_residues())
    bits = max(bound.bit_length() + 2, 15)
    found, rest = [], fmpz(modulus)
    is_short = modulus.bit_length() <= _LONGEST_SEARCHED_BITS
    factors = rest.factor_smooth(bits) if is_short else []
    for factor, power in factors:
        if factor <= bound:
            found.append((int(factor), int(power)))
            rest //= factor**power
    is_complete = is_short and all(factor.is_probable_prime() for factor, _ in factors)
    if rest > 1 and not is_complete:  # The search may have missed one.
        spend(bound)
        missed = rest.gcd(fmpz.primorial_ui(fmpz(bound))).factor()
        found += [(int(p), _multiplicity(int(p), modulus)) for p, _ in missed]
    return found


def _multiplicity(prime: int, number: int) -> int:
    long = fmpz(number)
    exponents = range(1, number.bit_length() // (prime.bit_length() - 1) + 1)
    return bisect_left(exponents, True, key=lambda e: long % fmpz(prime) ** e != 0)


def _by_interpolation(terms: Terms, degree: int, count: int, times: int, modulus: int) -> int:
    admit_residues(degree, times)

    def in_ring(ring: Residues) -> int:
        return _interpolated(ring, 0, ring.partial_sums(terms(ring, degree), times), degree, count)

    return _in_parts(in_ring, modulus)


def _interpolated(ring: Residues, first: int, later: Iterable[Batch], degree: int, x: int) -> int:
    """Lagrange's formula at 0, ..., degree, in one pass and with one inverse.

    The weight of sample j is the one before times (x - j + 1)(j - 1 - degree) / ((x - j) j).
    Multiplying through by the denominators leaves a nested sum over degree!^2.
    """
    foresee(degree * ring.product_units, "the work modulo this number")
    ups = ring.values([-(x + 1) * (degree + 1), x + degree + 2, -1], 1, degree)
    total = ring.nested_sum(first, zip(ups, ring.values([0, x, -1], 1, degree), later, strict=True))
    sign = -1 if degree % 2 else 1
    return sign * total * pow(ring.factorial(degree), -2, ring.modulus) % ring.modulus


def _along_a_progression(terms: Terms, count: int, times: int, prime: int, power: int) -> int:
    """Modulo p^e, f(a + p t) has degree below e in t, so its sum has degree below e + times."""
    modulus: int = prime**power
    size = power + times
    steps, start = divmod(count, prime)
    if steps < size:
        return _added_up(terms, count, times, modulus)
    admit_residues(size * max(prime, size), times)
    ring, differences, done = Residues(modulus), [] if start else [0], 0
    for sums in ring.partial_sums(terms(ring, start + prime * (size - 1)), times):
        differences += sums[(start - 1 - done) % prime :: prime].tolist()
        done += len(sums)
    total: int = 0
    binomial = 1
    for j in range(size):
        spend(size // 8)
        total += differences[0] * binomial
        differences = [(after - before) % modulus for before, after in pairwise(differences)]
        binomial = binomial * (steps - j) // (j + 1)
    return total % modulus
