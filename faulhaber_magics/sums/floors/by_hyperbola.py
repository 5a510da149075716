"""A polynomial in k and in quotients such as floor(N/k), in about sqrt(N) steps.

Up to sqrt(N) the terms are added. Beyond it a quotient is below sqrt(N) and constant on long
runs of k, each of which is a power sum. Both parts work on whole columns of integers at a time.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, repeat
from operator import add, floordiv, mul, sub

from flint import fmpq, fmpq_poly, fmpz, fmpz_poly

from faulhaber_magics.budget import foresee, spend
from faulhaber_magics.core.power_sums import as_polynomial, folded_sum
from faulhaber_magics.core.sizes import magnitude

Powers = tuple[int, ...]
"""Of k, and then of each quotient."""

_COLUMN = 20_000
_UNITS_AN_OPERATION = 0.06
"""One entry of one pass over a column of short integers."""
_BITS_OF_A_SHORT_INTEGER = 300


@dataclass(frozen=True)
class Quotient:
    """floor(top/(scale k^power + shift)), with a top of at least 0 and a positive scale."""

    top: int
    scale: int
    power: int
    shift: int

    def divisor(self, k: int) -> int:
        return int(self.scale * k**self.power + self.shift)

    def at(self, k: int) -> int:
        return self.top // self.divisor(k)

    def column(self, places: Sequence[int]) -> list[int]:
        is_plain = (self.scale, self.power, self.shift) == (1, 1, 0)
        return list(
            map(floordiv, repeat(self.top), places if is_plain else map(self.divisor, places))
        )

    def ends(self, values: range) -> Iterable[int]:
        """The last k at which it is at least each of these positive values."""
        found: Iterable[int] = map(floordiv, repeat(self.top), values)
        if (self.scale, self.shift) != (1, 0):
            found = ((most - self.shift) // self.scale for most in found)
        return found if self.power == 1 else (int(fmpz(x).root(self.power)) for x in found)

    @property
    def turn(self) -> int:
        """About where its runs become longer than one term."""
        return int(fmpz(self.top // self.scale).root(self.power + 1)) - self.shift // self.scale


def monomial_sums(
    monomials: Sequence[Powers], quotients: Sequence[Quotient], low: int, high: int
) -> list[fmpq]:
    """The sum of each monomial over a range on which every divisor is positive and rises."""
    turn = min(max(low - 1, *(each.turn for each in quotients)), high)
    bits = max(each.top.bit_length() for each in quotients) * max(map(sum, monomials))
    passes = sum(3 + 2 * sum(powers) for powers in monomials) + 2 * len(quotients)
    cost = passes * _UNITS_AN_OPERATION * (1 + bits / _BITS_OF_A_SHORT_INTEGER)
    runs = sum(each.at(turn + 1) - each.at(high) for each in quotients) if turn < high else 0
    foresee(cost * magnitude(max(turn - low + runs, 0)), "the sum")
    totals = [fmpq(0)] * len(monomials)
    for start in range(low, turn + 1, _COLUMN):
        places = range(start, min(start + _COLUMN, turn + 1))
        spend(int(cost * len(places)))
        columns = [places, *(each.column(places) for each in quotients)]
        for place, powers in enumerate(monomials):
            totals[place] += sum(_weighted(repeat(1, len(places)), columns, powers))
    sums = {i: as_polynomial(folded_sum(fmpq_poly([0] * i + [1]), 1)) for i, *_ in monomials}
    for cuts in _runs(quotients, turn, high):
        spend(int(cost * len(cuts)))
        columns = [each.column(cuts[1:]) for each in quotients]
        lengths = {i: _differences(each.numer(), cuts) for i, each in sums.items()}
        for place, (i, *rest) in enumerate(monomials):
            totals[place] += fmpq(sum(_weighted(lengths[i], columns, rest)), sums[i].denom())
    return totals


def _runs(quotients: Sequence[Quotient], done: int, high: int) -> Iterator[list[int]]:
    """Rising lists of places, such that no quotient changes after one place up to the next."""
    while done < high:
        tops = [each.at(done + 1) for each in quotients]
        stops = (
            each.ends(range(top - _COLUMN, top)[:1])
            for each, top in zip(quotients, tops, strict=True)
            if top > _COLUMN
        )
        stop = min([high, *chain.from_iterable(stops)])
        ends = [
            each.ends(range(top, each.at(stop), -1))
            for each, top in zip(quotients, tops, strict=True)
        ]
        yield [done, *(sorted(chain(*ends)) if ends[1:] else ends[0]), stop]
        done = stop


def _weighted(
    weights: Iterable[int], columns: Sequence[Sequence[int]], powers: Sequence[int]
) -> Iterable[int]:
    for column, power in zip(columns, powers, strict=True):
        if power:
            weights = map(mul, weights, column if power == 1 else map(pow, column, repeat(power)))
    return weights


def _differences(polynomial: fmpz_poly, places: Sequence[int]) -> list[int]:
    """Between its values at each place and the next, by Horner's rule."""
    leading, *others = map(int, reversed(polynomial.coeffs()))
    values = [leading] * len(places)
    for coefficient in others:
        product = map(mul, values, places)
        values = list(map(add, product, repeat(coefficient)) if coefficient else product)
    return list(map(sub, values[1:], values))
