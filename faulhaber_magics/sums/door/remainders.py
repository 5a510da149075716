"""The value of a tree modulo a machine word, with its sums added term by term.

Nothing here knows a formula for a sum, and it shares no code with `--mod`. Functions come from
the exact evaluator. A sum too long to add is continued from its first terms, where its tree shows
how many of them settle it.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from functools import reduce
from itertools import repeat
from math import prod
from operator import add, mul, neg, truediv
from typing import cast

from flint import fmpq, fmpz, nmod

from faulhaber_magics.algebra.catalogue import CATALOGUE
from faulhaber_magics.algebra.catalogue.entry import Recurrent
from faulhaber_magics.algebra.closures import weight
from faulhaber_magics.algebra.evaluate import Compiler, Values
from faulhaber_magics.algebra.ratio import Value
from faulhaber_magics.budget import spend
from faulhaber_magics.core.recurrences import far_term
from faulhaber_magics.sums.door import folded_residues
from faulhaber_magics.sums.door.growth import growth_of
from faulhaber_magics.syntax import tree as syntax
from faulhaber_magics.syntax.substitution import inline
from faulhaber_magics.syntax.tree import Binder, Call, Node

Remainder = Callable[[Values], nmod]
"""It raises `ArithmeticError` where it finds none, as for a surd or a divisor that is no unit."""
Column = Callable[[Values, range], Iterable[nmod]]

_OPERATIONS: Mapping[type, Callable[..., nmod]] = {
    syntax.Neg: neg,
    syntax.Add: add,
    syntax.Mul: mul,
    syntax.Div: lambda top, bottom: top * (1 / bottom),  # FLINT takes 0/0 for 0.
}
LARGEST_MODULUS = 2**63
_ALWAYS_ADDED = 32
_TERMS_WORTH_A_RECURRENCE = 8
"""Finding and following a recurrence costs about this many times its first terms."""
_NEAR_INDEX = 1_000
"""Up to here the exact term of a recurrence is quicker than its remainder."""


class Remainders:
    def __init__(self, modulus: int) -> None:
        self.modulus = modulus
        self._one = nmod(1, modulus)
        self._exact = Compiler()

    def of_number(self, value: Value | None) -> nmod:
        if not isinstance(value, fmpq):
            raise ArithmeticError
        return nmod(value, self.modulus)

    def compiled(self, tree: Node) -> Remainder:
        match tree:
            case syntax.Num(value=number):
                return self._constant(number)
            case syntax.Sym(name=name):
                of_number = self.of_number
                return lambda values: of_number(values.get(name))
            case syntax.Pow():
                return self._power(tree)
            case Binder():
                return self._over_range(cast(Binder, inline(tree)))
            case Call() if isinstance(law := CATALOGUE[tree.name].law, Recurrent):
                return self._recurrent(tree, law)
            case syntax.Neg() | syntax.Add() | syntax.Mul() | syntax.Div():
                return _combined(tree, [self.compiled(child) for child in tree.children])
        return self._exactly(tree)

    def column(self, tree: Node, index: str) -> Column:
        """As `compiled`, for a range of the index at once, which spares most of the calls."""
        if index not in tree.free:
            constant = self.compiled(tree)
            return lambda values, places: repeat(constant(values), len(places))
        if isinstance(tree, syntax.Sym):
            return lambda _, places: map(nmod, places, repeat(self.modulus))
        if isinstance(tree, syntax.Pow) and index not in tree.exponent.free:
            base, exponent = self.column(tree.base, index), self._integer(tree.exponent)
            return lambda values, places: _raised(base(values, places), exponent(values))
        if (operation := _OPERATIONS.get(type(tree))) is not None:
            parts = [self.column(child, index) for child in tree.children]
            return lambda values, places: _joined(operation, [p(values, places) for p in parts])
        term = self.compiled(tree)
        return lambda values, places: (term({**values, index: fmpq(k)}) for k in places)

    def _constant(self, number: fmpq) -> Remainder:
        try:
            found = self.of_number(number)
        except ZeroDivisionError:
            return lambda _: self.of_number(number)
        return lambda _: found

    def _exactly(self, tree: Node) -> Remainder:
        closure = self._exact.whole(tree)
        return lambda values: self.of_number(closure(values))

    def _integer(self, tree: Node) -> Callable[[Values], int]:
        if isinstance(tree, syntax.Num) and tree.value.q == 1:
            known = int(tree.value.p)
            return lambda _: known
        closure = self._exact.whole(tree)

        def read(values: Values) -> int:
            value = closure(values)
            if not isinstance(value, fmpq) or value.q != 1:
                raise ArithmeticError
            return int(value.p)

        return read

    def _power(self, tree: syntax.Pow) -> Remainder:
        base, exponent = self.compiled(tree.base), self._integer(tree.exponent)

        def run(values: Values) -> nmod:
            x, m = base(values), exponent(values)
            return x**m if m >= 0 else (1 / x) ** -m

        return run

    def _recurrent(self, tree: Call, law: Recurrent) -> Remainder:
        index, exactly, rest = self._integer(tree.args[0]), self._exactly(tree), tree.args[1:]

        def run(values: Values) -> nmod:
            if (n := index(values)) <= _NEAR_INDEX:
                return exactly(values)
            rule, start = (
                [self.compiled(part)(values) for part in parts]
                for parts in (law.coefficients(*rest), law.initial(*rest))
            )
            found: nmod = far_term(rule, start, n, mul)
            return found

        return run

    def _over_range(self, tree: Binder) -> Remainder:
        column, cost = self.column(tree.body, tree.index), weight(tree.body)
        ends = [self._integer(child) for child in tree.children[1:]]

        def terms(values: Values, first: int, count: int) -> list[nmod]:
            spend(max(count, 0) * cost)
            return list(column(values, range(first, first + count))) if count > 0 else []

        def run(values: Values) -> nmod:
            low, high, folds = [*(end(values) for end in ends), 1][:3]
            count, modulus = high - low + 1, self.modulus
            if isinstance(tree, syntax.Product):
                return prod(terms(values, low, count), start=self._one)
            if folds < 0:
                raise ArithmeticError
            if folds == 0:
                return terms(values, high, 1)[0]
            growth = None
            if count > _ALWAYS_ADDED:
                growth = growth_of(tree, values, low, high, lambda x: self._is_unit(x, values))
            if growth and growth.is_polynomial and count > growth.order + folds:
                first = terms(values, low, growth.order)
                return folded_residues.continued_polynomial(first, count, folds, modulus)
            needed = 2 * (growth.order + folds) if growth else count
            if growth and count > _TERMS_WORTH_A_RECURRENCE * needed and fmpz(modulus).is_prime():
                first = terms(values, low, needed)
                return folded_residues.continued_recurrence(first, count, folds, modulus)
            return folded_residues.added(terms(values, low, count), folds, modulus)

        return run

    def _is_unit(self, tree: Node, values: Values) -> bool:
        return fmpz(int(self.compiled(tree)(values))).gcd(self.modulus) == 1


def _raised(bases: Iterable[nmod], m: int) -> Iterable[nmod]:
    return map(pow, bases if m >= 0 else map(truediv, repeat(1), bases), repeat(abs(m)))


def _joined(operation: Callable[..., nmod], parts: list[Iterable[nmod]]) -> Iterable[nmod]:
    if operation is neg:
        return map(neg, parts[0])
    return reduce(lambda left, right: list(map(operation, left, right)), parts)


def _combined(tree: Node, parts: list[Remainder]) -> Remainder:
    first, *rest = parts
    if isinstance(tree, syntax.Neg):
        return lambda values: -first(values)
    if isinstance(tree, syntax.Div):
        return lambda values: first(values) * (1 / rest[0](values))
    if isinstance(tree, syntax.Add):
        return lambda values: sum([part(values) for part in rest], first(values))
    return lambda values: prod([part(values) for part in rest], start=first(values))
