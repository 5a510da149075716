"""Checking a residue at huge limits, as casting out nines checks a product.

The engine works modulo M q, where the witness q is a number modulo which a few additions give the
sum. Both residues come from the same steps, so a wrong step shows modulo q.

- A prime q above the degree, which divides the number of terms plus a small c. The sum is a
  polynomial in that number, so modulo q it is the sum of -c terms: those before the lower limit,
  added backwards. No interpolation has -c as a node, so every term that the engine takes counts.
  A weight x^k is replaced by one that is x modulo M and -1 modulo q, with an even count plus c.
- The square of a small prime, modulo which the terms repeat. It follows the steps that the engine
  takes for the small primes of M, and for a sum with fewer terms than its degree.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import count as upwards
from math import comb, prod

from flint import fmpq, fmpz, nmod

from faulhaber_magics.algebra.evaluate import evaluate
from faulhaber_magics.algebra.ratio import Ratio
from faulhaber_magics.algebra.residues import NoResidueError
from faulhaber_magics.algebra.trees import content
from faulhaber_magics.budget import budget, spend
from faulhaber_magics.core.sizes import most_residues
from faulhaber_magics.disagreements import disagreement
from faulhaber_magics.errors import FaulhaberError, LimitError
from faulhaber_magics.sums.door import folded_residues
from faulhaber_magics.sums.door.comparison import dice_for, random_prime
from faulhaber_magics.sums.door.growth import growth_of
from faulhaber_magics.sums.door.remainders import Remainders
from faulhaber_magics.syntax.substitution import inline
from faulhaber_magics.syntax.tree import (
    Binder,
    Call,
    Div,
    Mul,
    Neg,
    Node,
    Num,
    Pow,
    Sym,
    node,
    walk,
)

SumEngine = Callable[[Binder, int], int | None]

_UNITS_FOR_A_FORMULA = 50_000
_SMALL_PRIMES = (11, 13, 17, 19, 23, 29, 31, 37)
_TERMS_BACKWARDS = 400
"""The search for a prime is shorter by this factor than the degree, times its logarithm."""


@dataclass(frozen=True)
class _Witness:
    modulus: int
    residue: int


def witnessed_formula(tree: Node, modulus: int, engine: Callable[[Node, int], int]) -> int:
    """`engine(tree, modulus)` for a closed form, with a large prime as the witness."""
    prime, witnesses = random_prime(dice_for(tree)), []
    with budget(_UNITS_FOR_A_FORMULA), suppress(ArithmeticError, FaulhaberError):
        witnesses = [_Witness(prime, int(Remainders(prime).compiled(inline(tree))({})))]
    try:
        found = engine(tree, modulus * prime ** len(witnesses))
    except NoResidueError:  # The refusal must name the modulus that was asked for.
        found, witnesses = engine(tree, modulus), []
    return _confirmed(found, modulus, witnesses)


def witnessed_sum(written: Binder, modulus: int, engine: SumEngine) -> int | None:
    """`engine(sum, modulus)` for numeric limits, and at least one term and one fold."""
    total = inline(written)
    assert isinstance(total, Binder)
    witnesses: list[_Witness] = []
    with suppress(ArithmeticError, FaulhaberError):
        total, witnesses = _Sum.of(total, modulus).with_witnesses()
    try:
        found = engine(total, modulus * prod(witness.modulus for witness in witnesses))
    except (LimitError, NoResidueError):  # A witness must not cause a refusal, or show in one.
        found, witnesses = engine(written, modulus), []
    return None if found is None else _confirmed(found, modulus, witnesses)


def _confirmed(found: int, modulus: int, witnesses: list[_Witness]) -> int:
    for witness in witnesses:
        if found % witness.modulus != witness.residue:
            raise disagreement(f"a residue differs from direct addition mod {witness.modulus}")
    return found % modulus


@dataclass(frozen=True)
class _Sum:
    tree: Binder
    low: int
    count: int
    folds: int
    modulus: int

    @staticmethod
    def of(tree: Binder, modulus: int) -> _Sum:
        low, high, folds = [*(int(_number(end).p) for end in tree.children[1:]), 1][:3]
        return _Sum(tree, low, high - low + 1, folds, modulus)

    def with_witnesses(self) -> tuple[Binder, list[_Witness]]:
        """The sum to hand to the engine, which is the same modulo M."""
        growth = growth_of(self.tree, {}, self.low, self.low + self.count - 1, lambda _: True)
        if growth is None or growth.dimension > 1:
            return self.tree, []
        degree = growth.degree + self.folds
        can_interpolate = degree < min(self.count, most_residues())
        if not growth.is_polynomial and _ratio(self.tree.body, self.tree.index) != 1:
            return self._weighted(degree) if can_interpolate else (self.tree, [])
        is_prime = self.modulus > degree and fmpz(self.modulus).bit_length() < 64
        is_prime = is_prime and bool(fmpz(self.modulus).is_prime())
        has_large_prime = is_prime or _rough_part(self.modulus, degree) > 1
        witnesses = [] if is_prime and can_interpolate else self._by_periods()
        if can_interpolate and has_large_prime:
            witnesses.append(self._backwards(self.tree, *self._large_prime(degree, 1)))
        return self.tree, witnesses

    def _weighted(self, degree: int) -> tuple[Binder, list[_Witness]]:
        if (x := _ratio(self.tree.body, self.tree.index)) == 0:
            return self.tree, []  # No multiple of it is -1.
        prime, back = self._large_prime(degree, 2, avoided=int(x.p * x.q))
        wanted = int(-1 / Remainders(prime).of_number(x))
        factor = 1 + self.modulus * ((wanted - 1) * pow(self.modulus, -1, prime) % prime)
        tree = replace(self.tree, body=self.tree.body * node(factor) ** Sym(self.tree.index))
        return tree, [self._backwards(tree, prime, back)]

    def _large_prime(self, degree: int, period: int, avoided: int = 1) -> tuple[int, int]:
        """A prime, and a c past the folds for which `period` times the prime divides count + c."""
        most = self.folds + _TERMS_BACKWARDS
        for prime in upwards((degree + most) | 1, 2):
            back = -self.count % (period * prime)
            if self.folds < back <= most and fmpz(prime).is_prime():
                if self.modulus % prime and avoided % prime:
                    return prime, back
                spend(1)
            elif prime > self.count + most:
                break
        raise ArithmeticError

    def _backwards(self, tree: Binder, prime: int, back: int) -> _Witness:
        """The r-fold sum of -c terms is (-1)^r times that of c - r + 1 terms, taken downwards."""
        terms = self._terms(tree, prime, range(self.low - 1, self.low - back + self.folds - 2, -1))
        return _Witness(
            prime, int(folded_residues.added(terms, self.folds, prime) * (-1) ** self.folds)
        )

    def _by_periods(self) -> list[_Witness]:
        """Each term of one period, times the total of its weights at all its places."""
        for prime in _SMALL_PRIMES:
            if self.modulus % prime and self.folds < prime:
                with suppress(ArithmeticError):
                    return [self._periodic(prime**2)]
        return []

    def _periodic(self, period: int) -> _Witness:
        """The weights repeat too, since they are polynomials with denominators prime to it."""
        places = range(min(period, self.count))
        terms = self._terms(self.tree, period, range(self.low, self.low + len(places)))
        for part in walk(self.tree.body):
            if isinstance(part, Call | Binder) and part.free:  # binomial(k,11) hides a denominator.
                value = Ratio.of(evaluate(part))
                if isinstance(part, Binder) or content(value).q.gcd(period) != 1:
                    raise ArithmeticError
        total = 0
        for j, term in zip(places, terms, strict=True):
            after = self.count - 1 - j
            weight = comb(after % period + self.folds - 1, self.folds - 1)
            total += int(term) * weight * (after // period + 1)
        return _Witness(period, total % period)

    @staticmethod
    def _terms(tree: Binder, modulus: int, places: range) -> list[nmod]:
        spend(len(places))
        return list(Remainders(modulus).column(tree.body, tree.index)({}, places))


def _rough_part(modulus: int, bound: int) -> int:
    """What is left once the primes up to the bound that are quickly found are taken out."""
    return prod(int(p) for p, _ in fmpz(modulus).factor_smooth(15) if p > bound)


def _number(tree: Node, index: str = "", at: int = 0) -> fmpq:
    value = tree.value if isinstance(tree, Num) else evaluate(tree, {index: fmpq(at)})
    if not isinstance(value, fmpq):
        raise ArithmeticError
    return value


def _ratio(tree: Node, index: str) -> fmpq:
    """The x of a polynomial times x^k."""
    match tree:
        case Mul() | Neg():
            return prod((_ratio(child, index) for child in tree.children), start=fmpq(1))
        case Div():
            return _ratio(tree.top, index) / _ratio(tree.bottom, index)
        case Pow() if index in tree.exponent.free:
            return _number(tree, index, 1) / _number(tree, index, 0)
    return fmpq(1)
