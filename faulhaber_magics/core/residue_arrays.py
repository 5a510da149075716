"""Long runs of residues, a batch at a time, in NumPy.

Modulo a number up to 2^31 a batch holds machine integers, since a sum of two products then fits a
word. Modulo any other it holds Python's integers. Nothing here uses floating point.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from math import isqrt
from typing import Any

import numpy
from flint import nmod
from numpy.typing import NDArray

from faulhaber_magics.budget import foresee, spend
from faulhaber_magics.core.sizes import residue_units

Batch = NDArray[Any]
"""Residues, reduced if they are words. All runs modulo one number are cut alike, so that their
batches can be paired."""

LARGEST_IN_WORDS = 2**31
_FLINT_WORD = 2**63
_WORDS_A_BATCH, _LONG_NUMBERS_A_BATCH = 2**15, 2**12
_UNITS_A_WORD_PRODUCT = 0.005
_FEW_COEFFICIENTS = 3
_SHORTEST_VECTOR = 64
"""A call of NumPy costs about as much as this many steps in Python would gain."""
_SHORTEST_DIVIDED = 2_000
"""A remainder by division takes three calls, which a shorter batch does not repay."""


class Residues:
    """Arithmetic on batches modulo one number. Each step is charged before it is taken."""

    def __init__(self, modulus: int) -> None:
        self.modulus = modulus
        self._in_words = modulus <= LARGEST_IN_WORDS
        self._kind = numpy.int64 if self._in_words else object
        self._size = _WORDS_A_BATCH if self._in_words else _LONG_NUMBERS_A_BATCH
        self.product_units = _UNITS_A_WORD_PRODUCT if self._in_words else residue_units(modulus)
        self._paid_units = min(self.product_units, residue_units(_FLINT_WORD))

    def _spans(self, first: int, count: int) -> Iterator[tuple[int, int]]:
        end = first + count
        return ((start, min(start + self._size, end)) for start in range(first, end, self._size))

    def _pay(self, products: float) -> None:
        """Past a word the numbers may still be short, so `foresee` judges their true size."""
        spend(1 + int(products * self._paid_units))

    def _reduced(self, fresh: Batch) -> Batch:
        """In place. NumPy divides by an unsigned word far faster than it takes a remainder."""
        if not self._in_words or len(fresh) < _SHORTEST_DIVIDED:
            fresh %= self.modulus
            return fresh
        words, modulus = fresh.view(numpy.uint64), numpy.uint64(self.modulus)
        multiples = words // modulus
        multiples *= modulus
        words -= multiples
        return fresh

    def places(self, first: int, count: int) -> Iterator[Batch]:
        """Consecutive integers."""
        for start, stop in self._spans(first, count):
            self._pay(stop - start)
            low = start % self.modulus if self._in_words or abs(start) > self.modulus else start
            places = numpy.arange(low, low + stop - start, dtype=self._kind)
            is_wrapping = self._in_words and low + stop - start > self.modulus
            yield self._reduced(places) if is_wrapping else places

    def add(self, left: Batch, right: Batch | int) -> Batch:
        self._pay(len(left))
        return self._reduced(left + self._natural(right))

    def multiply(self, left: Batch, right: Batch | int) -> Batch:
        self._pay(len(left))
        return self._reduced(left * self._natural(right))

    def _natural(self, operand: Batch | int) -> Batch | int:
        """A word must not be negative when it is reduced."""
        return operand % self.modulus if self._in_words and isinstance(operand, int) else operand

    def power(self, bases: Batch, exponent: int) -> Batch:
        modulus = self.modulus
        if self._in_words and len(bases) >= _SHORTEST_VECTOR and exponent:
            result = bases
            for bit in f"{exponent:b}"[1:]:
                result = self.multiply(result, result)
                result = self.multiply(result, bases) if bit == "1" else result
            return result
        spend(len(bases))
        if 1 < modulus < _FLINT_WORD:  # FLINT is then several times quicker than Python.
            powers = [int(nmod(base, modulus) ** exponent) for base in bases.tolist()]
        else:
            powers = [pow(base, exponent, modulus) for base in bases.tolist()]
        return numpy.array(powers, dtype=self._kind)

    def values(self, coefficients: Sequence[int], first: int, count: int) -> Iterator[Batch]:
        """Of a polynomial at consecutive integers, by Horner's rule."""
        modulus = self.modulus
        # A short negative number would become as long as the modulus.
        is_exact = not self._in_words and len(coefficients) <= _FEW_COEFFICIENTS
        short = (c if is_exact and abs(c) < modulus else c % modulus for c in coefficients[::-1])
        leading, *rest = [*short] or [0]
        for places in self.places(first, count):
            total = numpy.full_like(places, leading)
            for coefficient in rest:
                self._pay(len(places))
                total *= places
                total += coefficient
                total = total if is_exact else self._reduced(total)
            yield total

    def weighted(self, batches: Iterable[Batch], ratio: int) -> Iterator[Batch]:
        """The terms times ratio, ratio^2, and so on."""
        weights, before = numpy.array([ratio % self.modulus], dtype=self._kind), 1
        for batch in batches:
            while len(weights) < len(batch):
                weights = numpy.concatenate([weights, self.multiply(weights, int(weights[-1]))])
            yield self.multiply(self.multiply(batch, weights[: len(batch)]), before)
            before = before * int(weights[len(batch) - 1]) % self.modulus

    def partial_sums(self, batches: Iterable[Batch], times: int) -> Iterator[Batch]:
        """The folded sums of one term, two terms, and so on."""
        carried = [0] * times
        for batch in batches:
            for fold in range(times):
                batch = self.add(numpy.cumsum(batch), carried[fold])
                carried[fold] = int(batch[-1])
            yield batch

    def factorial(self, n: int) -> int:
        total = 1
        for factors in self.places(1, n):
            while len(factors) > _SHORTEST_VECTOR:
                total = total * int(factors[-1]) ** (len(factors) % 2) % self.modulus
                factors = self.multiply(factors[:-1:2], factors[1::2])
            for factor in factors.tolist():
                total = total * factor % self.modulus
        return total

    def nested_sum(self, first: int, steps: Iterable[tuple[Batch, Batch, Batch]]) -> int:
        """From a weight of 1 and a total of `first`, each (up, down, term) takes the step

          weight = weight * up,  total = total * down + weight * term.

        Two steps in a row are one step of the same shape, so words are joined in pairs, halving the
        batch each time. Long numbers gain nothing by that, and go one by one.
        """
        modulus, weight, total = self.modulus, 1, first
        for ups, downs, terms in steps:
            gains = self.multiply(ups, terms)
            while self._in_words and len(ups) > _SHORTEST_VECTOR:
                if len(ups) % 2:
                    ups, downs = numpy.append(ups, 1), numpy.append(downs, 1)
                    gains = numpy.append(gains, 0)
                gains = self.add(gains[::2] * downs[1::2], ups[::2] * gains[1::2])
                ups, downs = (self.multiply(each[::2], each[1::2]) for each in (ups, downs))
            spend(len(ups) // 2)
            for up, down, gain in zip(ups.tolist(), downs.tolist(), gains.tolist(), strict=True):
                total, weight = (total * down + weight * gain) % modulus, weight * up % modulus
        return total % modulus

    def consecutive_powers(self, first: int, count: int, exponent: int) -> Iterator[Batch]:
        """Near the origin only primes are raised to the power, and the rest are products."""
        is_sieved = 0 <= first <= count
        raised = count // count.bit_length() if is_sieved and count else count
        is_short = exponent <= self.modulus.bit_length()  # The powers may not reach the modulus.
        units = min(self.product_units, residue_units(1)) if is_short else self.product_units
        foresee((count + raised * exponent.bit_length()) * units, "the powers")
        if is_sieved:
            return self._sieved_powers(first, count, exponent)
        return (self.power(bases, exponent) for bases in self.places(first, count))

    def _sieved_powers(self, first: int, count: int, exponent: int) -> Iterator[Batch]:
        """The factors of k are at most k/2, so the first half is kept, in blocks that double."""
        end = first + count
        divisors, kept = _prime_divisors(end), numpy.zeros((end + 1) // 2, dtype=self._kind)

        def block(start: int, stop: int) -> Batch:
            numbers = numpy.arange(start, stop, dtype=numpy.min_scalar_type(end))
            primes = divisors[start:stop]
            others = kept.take(numbers // numpy.maximum(primes, 1), mode="clip")
            found, lone = self.multiply(kept.take(primes), others), numpy.flatnonzero(primes == 0)
            found[lone] = self.power(numbers[lone].astype(self._kind) % self.modulus, exponent)
            return found

        known = 0
        while known < len(kept):
            stop = min(max(2 * known, 2), known + self._size, len(kept))
            kept[known:stop], known = block(known, stop), stop
        for start, stop in self._spans(first, count):
            middle = min(max(start, known), stop)
            yield numpy.concatenate([kept[start:middle], block(middle, stop)])


def _prime_divisors(end: int) -> Batch:
    """A prime factor of each composite number below the end, and 0 for the other numbers."""
    spend(end // 100)
    divisors = numpy.zeros(end, dtype=numpy.min_scalar_type(isqrt(end)))
    for p in range(2, isqrt(end) + 1):
        if not divisors[p]:
            divisors[p * p :: p] = p
    return divisors
