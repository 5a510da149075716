"""The value of a tree modulo a number, without the exact value where that can be avoided.

A part is held as a pair (u, d) for u/d. The integer d is exact and made of the modulus's primes,
and u is known modulo a working modulus, which is the wanted one times the last d.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from itertools import chain
from math import gcd, lcm

from flint import fmpq, fmpz

from faulhaber_magics.algebra.arithmetic import admit_power
from faulhaber_magics.algebra.catalogue import CATALOGUE
from faulhaber_magics.algebra.catalogue.entry import Recurrent
from faulhaber_magics.algebra.closures import Values, is_stepwise, quoted
from faulhaber_magics.algebra.evaluate import Compiler
from faulhaber_magics.algebra.ratio import Value
from faulhaber_magics.budget import batches, foresee, spend
from faulhaber_magics.core.numbers import whole_binomial
from faulhaber_magics.core.pacing import sampled
from faulhaber_magics.core.recurrences import far_term
from faulhaber_magics.core.sizes import admit_residues, residue_units
from faulhaber_magics.errors import FaulhaberError
from faulhaber_magics.syntax import tree as syntax
from faulhaber_magics.syntax.substitution import inline
from faulhaber_magics.syntax.tree import Binder, Call, Defined, Node, Num

Pair = tuple[int, int]
SumFinder = Callable[[Binder, int], int | None]
"""The residue of a sum with numeric limits, or None to have its terms added."""

_NEAR_INDEX = 2_000
_UNITS_A_BIT = 0.000_2
"""The work of multiplying a residue by a word and reducing it, for each bit of the modulus."""


class NoResidueError(FaulhaberError):
    """The value is not a fraction whose denominator is prime to the modulus."""


def residue(tree: Node, modulus: int, find_sum: SumFinder = lambda *_: None) -> int:
    working = modulus
    while True:
        top, bottom = _Reducer(working, find_sum).pair(inline(tree), {})
        if working % (modulus * bottom) == 0:
            return _whole((top, bottom), modulus)
        working = lcm(working, modulus * bottom)


def residue_of_number(number: fmpq, modulus: int) -> int:
    if number.q.gcd(modulus) != 1:
        raise _no_residue(modulus)
    return int(number.p % modulus) * pow(int(number.q % modulus), -1, modulus) % modulus


def _whole(pair: Pair, modulus: int) -> int:
    if pair[0] % pair[1]:
        raise _no_residue(modulus)
    return pair[0] // pair[1] % modulus


def _no_residue(modulus: int) -> NoResidueError:
    cause = "the exact value's denominator shares a factor with it"
    return NoResidueError(f"there is no value modulo {quoted(syntax.node(modulus))}: {cause}")


@dataclass(frozen=True)
class _Reducer:
    modulus: int
    find_sum: SumFinder
    compiler: Compiler = field(default_factory=Compiler)

    def pair(self, tree: Node, values: Values) -> Pair:
        spend(3)
        match tree:
            case syntax.Neg():
                top, bottom = self.pair(tree.operand, values)
                return -top, bottom
            case syntax.Add():
                return self._total(self.pair(item, values) for item in tree.items)
            case syntax.Mul():
                return self._product(self.pair(item, values) for item in tree.items)
            case syntax.Div():
                return self._product([self.pair(tree.top, values), self._inverse(tree, values)])
            case syntax.Pow():
                found = self._power(tree, values)
            case Binder():
                found = self._over_range(tree, values)
            case Call():
                found = self._call(tree, values)
            case Defined():
                found = self._user_term(tree, values)
            case _:
                found = None
        return found or self._exactly(tree, values)

    def _exactly(self, tree: Node, values: Values) -> Pair:
        value = tree.value if isinstance(tree, Num) else self.compiler.at(tree, values)
        if not isinstance(value, fmpq):
            raise NoResidueError(f"{quoted(tree)} is not rational, so it has no residue", tree.span)
        return self._split(value)

    def _split(self, number: fmpq) -> Pair:
        unit = number.q
        while (shared := unit.gcd(self.modulus)) != 1:
            unit //= unit.gcd(shared**64)
        return residue_of_number(fmpq(number.p, unit), self.modulus), int(number.q // unit)

    def _total(self, pairs: Iterable[Pair]) -> Pair:
        total, common = 0, 1
        for top, bottom in pairs:
            joint = lcm(common, bottom)
            total = (total * (joint // common) + top * (joint // bottom)) % self.modulus
            common = joint
        return total, common

    def _product(self, pairs: Iterable[Pair]) -> Pair:
        product, common = 1, 1
        for top, bottom in pairs:
            product, common = product * top % self.modulus, common * bottom
        return product, common

    def _inverse(self, quotient: syntax.Div, values: Values) -> Pair:
        top, bottom = self.pair(quotient.bottom, values)
        if gcd(top, self.modulus) == 1:
            return bottom * pow(top, -1, self.modulus), 1
        return self._exactly(replace(quotient, top=syntax.ONE), values)

    def _integers(self, trees: Iterable[Node], values: Values) -> list[int] | None:
        found = [self.compiler.at(tree, values) for tree in trees]
        whole = [int(value.p) for value in found if isinstance(value, fmpq) and value.q == 1]
        return whole if len(whole) == len(found) else None

    def _power(self, tree: syntax.Pow, values: Values) -> Pair | None:
        if (whole := self._integers([tree.exponent], values)) is None:
            return None
        if whole[0] < 0:
            top, bottom = self._inverse(syntax.Div(syntax.ONE, tree.base, span=tree.span), values)
        else:
            top, bottom = self.pair(tree.base, values)
        exponent = abs(whole[0])
        admit_power(fmpq(bottom), exponent)
        spend(int(exponent.bit_length() * residue_units(self.modulus)), "the power")
        return pow(top, exponent, self.modulus), bottom**exponent if bottom > 1 else 1

    def _over_range(self, tree: Binder, values: Values) -> Pair | None:
        if (ends := self._integers(tree.children[1:], values)) is None:
            return None
        low, high, times = [*ends, 1][:3]
        is_product = isinstance(tree, syntax.Product)
        if not values and (found := self.find_sum(tree, self.modulus)) is not None:
            return found, 1
        if times < 1:
            return None
        count, what = high - low + 1, "the product" if is_product else "the sum"
        admit_residues(10 * count)

        def term(place: int) -> Pair:
            top, bottom = self.pair(tree.body, {**values, tree.index: fmpq(low + place)})
            if times > 1:
                top *= int(whole_binomial(count - place + times - 2, times - 1) % self.modulus)
            return top, bottom

        known = sampled(term, count, what) if count > 2 and not is_stepwise(tree.body) else {}
        places = chain.from_iterable(batches(0, count, 1))
        terms = (known.get(place) or term(place) for place in places)
        return self._product(terms) if is_product else self._total(terms)

    def _call(self, tree: Call, values: Values) -> Pair | None:
        law = CATALOGUE[tree.name].law
        if not (isinstance(law, Recurrent) or tree.name in ("factorial", "binomial")):
            return None
        n, *_ = self._integers(tree.args[:1], values) or [0]
        if n <= _NEAR_INDEX:
            return None
        if isinstance(law, Recurrent):
            rules = law.coefficients(*tree.args[1:]), law.initial(*tree.args[1:])
            coefficients, initial = ([self.compiler.at(t, values) for t in r] for r in rules)
            return self._far_term(coefficients, initial, n)
        if tree.name == "factorial":
            return self._falling(n, n, self.modulus), 1
        whole = self._integers(tree.args[1:], values)
        return (whole and self._binomial(n, whole[0])) or None

    def _user_term(self, tree: Defined, values: Values) -> Pair | None:
        n, *_ = self._integers(tree.args[:1], values) or [0]
        if abs(n) <= _NEAR_INDEX:
            return None
        given = (self.compiler.at(argument, values) for argument in tree.args)
        inner = {**values, **dict(zip(tree.definition.parameters, given, strict=True))}
        form = self.compiler.runs(tree.definition)(inner).powering(n)
        return None if form is None else self._far_term(*form)

    def _far_term(self, coefficients: list[Value], initial: list[Value], n: int) -> Pair | None:
        parts = [self._split(v) if isinstance(v, fmpq) else (0, 0) for v in coefficients + initial]
        if any(bottom != 1 for _, bottom in parts):
            return None
        tops, order = [top for top, _ in parts], len(coefficients)
        foresee(n.bit_length() * order**2 * residue_units(self.modulus), "the recurrence")
        return far_term(tops[:order], tops[order:], n, lambda a, b: a * b % self.modulus), 1

    def _binomial(self, n: int, k: int) -> Pair | None:
        """Lucas's theorem, for a prime modulus."""
        prime, product = self.modulus, 1
        if not 0 <= k <= n or prime.bit_length() > 64 or not fmpz(prime).is_prime():
            return None
        while k:
            (n, top), (k, bottom) = divmod(n, prime), divmod(k, prime)
            if bottom > top:
                return 0, 1
            count = min(bottom, top - bottom)
            scale = pow(self._falling(count, count, prime), -1, prime)
            product = product * self._falling(top, count, prime) * scale % prime
        return product, 1

    @staticmethod
    def _falling(n: int, count: int, modulus: int) -> int:
        if count >= modulus:
            return 0
        admit_residues(count)
        foresee(count * min(count, modulus.bit_length()) * _UNITS_A_BIT, "the product")
        product = 1
        for factor in chain.from_iterable(batches(n - count + 1, count, 1)):
            product = product * factor % modulus
        return product
