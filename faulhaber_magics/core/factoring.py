"""The factors of an integer or a long polynomial, as far as they can be found in good time."""

from __future__ import annotations

from flint import fmpq, fmpq_mpoly, fmpz, nmod_poly

from faulhaber_magics.budget import foresee, spend
from faulhaber_magics.errors import LimitError
from faulhaber_magics.limits import check_memory

Factors = list[tuple[fmpz, int]]
"""Each factor with its exponent, the smallest first."""

_FULLY_FACTORED_BITS = 160
"""FLINT's sieve splits any number of this size within a second."""
_SMALL_PRIME_BITS = 16
_LONGEST_SEARCHED_BITS = 50_000
_LONGEST_TESTED_BITS = 1_000
_QUICK_BITS = 40
"""Such a number is factored in microseconds, with no search for small primes first."""
_PRIME = 2**61 - 1
_SMALL_ROOT = 2**30
_LIFTING_RATE = 0.05
"""Microseconds a term, times the square of the degree of the factors that are lifted."""
_LIFTING_BYTES = 70
"""A term, times that degree."""
_GCD_RATE = 0.000_01
"""Microseconds a bit of the longest coefficient, times the square of the degree."""
_CHEAP_UNITS = 1_000_000


def prime_factors(number: int | fmpz) -> Factors:
    """Of a positive integer. One that cannot be split into proved primes is refused."""
    factors = partial_factors(fmpz(number))
    if not are_prime(factors):
        raise LimitError(
            f"the number cannot be factored; the limit is {_LONGEST_SEARCHED_BITS:,} bits, and "
            f"{_FULLY_FACTORED_BITS} once its small primes are taken out"
        )
    return factors


def partial_factors(number: fmpz) -> Factors:
    """Of a positive integer. A factor too long to split is left whole."""
    bits = number.bit_length()
    if bits > _LONGEST_SEARCHED_BITS:
        return [(number, 1)]
    spend(1 + bits**2 // 100)
    if bits <= _QUICK_BITS:
        return sorted((prime, int(count)) for prime, count in number.factor())
    found: dict[fmpz, int] = {}
    for part, times in number.factor_smooth(_SMALL_PRIME_BITS):
        is_small = part.bit_length() <= _FULLY_FACTORED_BITS
        spend(2 ** (part.bit_length() // 8) * is_small)
        for prime, count in part.factor() if is_small else [(part, 1)]:
            found[prime] = found.get(prime, 0) + int(count * times)
    return sorted(found.items())


def are_prime(factors: Factors) -> bool:
    """Whether all that `partial_factors` left whole is proved prime."""
    large = (p for p, _ in factors if p.bit_length() > _FULLY_FACTORED_BITS)
    return all(p.bit_length() <= _LONGEST_TESTED_BITS and p.is_prime() for p in large)


def admit_factoring(polynomial: fmpq_mpoly) -> None:
    """Refuse one in several variables whose factors would take too much time or memory.

    FLINT factors its image in one variable, and lifts those factors. The work is in the lifting,
    so it is slight if the image has only one factor that is not short.
    """
    degrees = list(map(int, polynomial.degrees()))
    units = _LIFTING_RATE * len(polynomial)
    if sum(degree > 0 for degree in degrees) < 2 or units * max(degrees) ** 2 < 10 * _CHEAP_UNITS:
        return
    main, names = degrees.index(max(degrees)), polynomial.context().names()
    image = polynomial.subs({name: fmpq(2 + i) for i, name in enumerate(names) if i != main})
    lifted = sorted(int(part.total_degree()) for part, _ in image.factor()[1])[:-1]
    check_memory(_LIFTING_BYTES * len(polynomial) * sum(lifted), "factoring the polynomial")
    foresee(units * sum(lifted) ** 2, "factoring the polynomial")


def repeated_factors(polynomial: fmpq_mpoly) -> tuple[fmpq, list[tuple[fmpq_mpoly, int]]]:
    """A constant, and coprime factors with no square in them, each with its exponent.

    FLINT's gcd takes cubic time when there is a square. So in one variable the repeated roots are
    first found modulo a prime, and those that are small integers, as in a power sum, divided out.
    """
    degrees = list(map(int, polynomial.degrees()))
    bits = max((each.height_bits() for each in polynomial.coeffs()), default=0)
    units = _GCD_RATE * bits * max(degrees) ** 2
    if sum(degree > 0 for degree in degrees) != 1 or units < _CHEAP_UNITS / 10:
        return polynomial.factor_squarefree()
    main = degrees.index(max(degrees))
    x, found = polynomial.context().gen(main), dict[int, fmpq_mpoly]()
    residues = [0] * (degrees[main] + 1)
    for powers, number in polynomial.terms():
        residues[powers[main]] = int(number.p % _PRIME * pow(number.q, _PRIME - 2, _PRIME))
    images = nmod_poly(residues, _PRIME).factor_squarefree()[1]
    for image, times in images:
        roots = [(int(r) + _SMALL_ROOT) % _PRIME for r, _ in image.roots()] if times > 1 else []
        small = [root - _SMALL_ROOT for root in roots if root < 2 * _SMALL_ROOT]
        for root in small:
            quotient, remainder = divmod(polynomial, (x - root) ** times)
            if remainder.is_zero():
                polynomial, found[times] = quotient, (x - root) * found.get(times, 1)
    if sum(image.degree() for image, times in images if times > 1) > sum(
        part.total_degree() for part in found.values()
    ):
        foresee(units, "factoring the polynomial")
    constant, parts = polynomial.factor_squarefree()
    for part, times in parts:
        found[times] = part * found.get(times, 1)
    return constant, [(part, times) for times, part in found.items()]
