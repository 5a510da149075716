"""The terms of a user's recurrence: step by step, or by powering when its coefficients allow."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property, partial
from math import inf, log2

from flint import fmpq

from faulhaber_magics.algebra.radicals import foresee_power, multiplied, reduced
from faulhaber_magics.algebra.ratio import Ratio, Value, bytes_of
from faulhaber_magics.algebra.signs import inverse
from faulhaber_magics.budget import done_once, spend
from faulhaber_magics.core.pacing import Pace
from faulhaber_magics.core.recurrences import far_term
from faulhaber_magics.core.sizes import DIGITS_A_BIT, magnitude
from faulhaber_magics.errors import UndefinedError
from faulhaber_magics.limits import check_digits, check_memory, check_terms, check_total_digits
from faulhaber_magics.syntax.substitution import inline, substitute
from faulhaber_magics.syntax.tree import (
    Add,
    Call,
    Defined,
    Definition,
    Div,
    Earlier,
    Mul,
    Neg,
    Node,
    Num,
    Pow,
    Sym,
    map_children,
    walk,
)

Evaluator = Callable[[Node, Mapping[str, Value]], Value]

_KEPT_TERMS = 2_000
_HIGHEST_POWERED_ORDER = 64
_STEPS_BETWEEN_ESTIMATES = 256
_STEPS_OF_GROWTH, _STEADY = 4, 0.97
"""Growth is steady if so many steps double the size this share as often as those before did."""
_LONG_TERM_BYTES = 20_000
_LARGEST_LOG = 900


@dataclass(frozen=True)
class Recurrence:
    """A definition with initial values, its earlier terms turned into variables."""

    definition: Definition

    @property
    def index(self) -> str:
        return self.definition.parameters[0]

    @cached_property
    def order(self) -> int:
        lags = (part.lag for part in walk(self.definition.body) if isinstance(part, Earlier))
        return max(lags, default=0)

    def earlier(self, lag: int) -> str:
        """No user's variable has such a name, and it reads well in a message."""
        return f"{self.definition.name}({self.index} - {lag})"

    @cached_property
    def body(self) -> Node:
        def rename(tree: Node) -> Node:
            if isinstance(tree, Earlier):
                return Sym(self.earlier(tree.lag), span=tree.span)
            return map_children(tree, rename)

        return rename(self.definition.body)

    @cached_property
    def lags(self) -> dict[str, int]:
        lags = (part.lag for part in walk(self.definition.body) if isinstance(part, Earlier))
        return {self.earlier(lag): lag for lag in lags}

    @cached_property
    def may_explode(self) -> bool:
        """Whether it multiplies earlier terms, with nothing that may cut them short.

        A function such as mod may, and so may a coefficient such as n - 22, where it is 0.
        """
        for part in walk(self.body):
            is_coefficient = self.index in part.free and part.free.isdisjoint(self.lags)
            has_root = is_coefficient and any(isinstance(each, Neg) for each in walk(part))
            if isinstance(part, Call | Defined) or (isinstance(part, Add) and has_root):
                return False
        return not all(_is_linear(self.body, name) for name in self.lags)

    @cached_property
    def forcing_modes(self) -> dict[Node, int] | None:
        """If all coefficients are constant: each b with the highest d for which the rest of the
        body may hold n^d b^n. Otherwise `None`."""
        if self.definition.is_recursive:
            return None
        return _modes(inline(self.body), self.index, frozenset(self.lags))


class Run:
    """The terms of a recurrence, for fixed values of everything but its index."""

    def __init__(self, recurrence: Recurrence, values: Mapping[str, Value], at: Evaluator) -> None:
        self._recurrence = recurrence
        self._values = values
        self._at = at
        self._terms = {
            n: at(tree, {**values, recurrence.index: fmpq(n)})
            for n, tree in recurrence.definition.initial
        }
        self._first, self._last = min(self._terms), max(self._terms)
        self._ends = {1: self._last, -1: self._first}
        if len(self._terms) < recurrence.order:
            raise UndefinedError(f"the recurrence needs {recurrence.order} initial values")

    def term(self, n: int) -> Value:
        if n in self._terms:
            return self._terms[n]
        if self._recurrence.order == 0 and n > self._last:
            return self._body(n, {})
        step = 1 if n > self._last else -1
        if not 0 < (n - self._ends[step]) * step <= _KEPT_TERMS and (form := self.powering(n)):
            return reduced(far_term(*form, multiplied, foresee_power))
        with done_once():
            return self._walk(n, step)

    def powering(self, n: int) -> tuple[list[Value], list[Value], int] | None:
        """The arguments of `far_term` for term n, if there is a homogeneous constant recurrence."""
        coefficients = self._homogeneous()
        if coefficients is None:
            return None
        order = len(coefficients)
        start = self._last - self._recurrence.order + 1
        if n >= start:
            return coefficients, [self.term(start + i) for i in range(order)], n - start
        start = self._first + self._recurrence.order - 1
        if n > start or coefficients[0] == 0:
            return None
        scale = inverse(coefficients[0])
        backwards = [scale, *(multiplied(-c, scale) for c in reversed(coefficients[1:]))]
        return backwards, [self.term(start - i) for i in range(order)], start - n

    def _homogeneous(self) -> list[Value] | None:
        """Multiply the characteristic polynomial by (t - b)^(d+1) for each mode n^d b^n."""
        recurrence, modes = self._recurrence, self._recurrence.forcing_modes
        if modes is None:
            return None
        if not 0 < recurrence.order + sum(modes.values()) + len(modes) <= _HIGHEST_POWERED_ORDER:
            return None
        rest = self._body(0, {})
        monic: list[Value] = [
            reduced(rest - self._body(0, {lag: fmpq(1)})) for lag in range(recurrence.order, 0, -1)
        ]
        monic.append(fmpq(1))
        for base, degree in modes.items():
            root = self._at(base, self._values)
            if root == 0:
                return None
            for _ in range(degree + 1):
                pairs = zip([fmpq(0), *monic], [*monic, fmpq(0)], strict=True)
                monic = [reduced(low - root * high) for low, high in pairs]
        return [-coefficient for coefficient in monic[:-1]]

    def _body(self, n: int, earlier: Mapping[int, Value]) -> Value:
        """The right side at index n. Earlier terms that are not given are 0."""
        recurrence = self._recurrence
        known = {name: earlier.get(lag, fmpq(0)) for name, lag in recurrence.lags.items()}
        return self._at(recurrence.body, {**self._values, recurrence.index: fmpq(n), **known})

    def _walk(self, n: int, step: int) -> Value:
        """Go on from the furthest term. Only the nearest terms and the latest window are kept."""
        origin = self._last if step > 0 else self._first
        order, terms = self._recurrence.order, self._terms
        if (n - self._ends[step]) * step < 0:
            for i in range(order):
                if abs(self._ends[step] - i * step - origin) > _KEPT_TERMS:
                    del terms[self._ends[step] - i * step]
            self._ends[step] = origin + step * _KEPT_TERMS
        check_terms(abs(n - self._ends[step]), "stepping through the recurrence")
        places = range(self._ends[step] + step, n + step, step)
        pace = Pace(len(places), "stepping through the recurrence")
        sizes = deque[int](maxlen=2 * _STEPS_OF_GROWTH + 1)
        for done, i in enumerate(places, 1):
            spend(4)
            if step > 0:
                terms[i] = self._body(
                    i, {lag: terms[i - lag] for lag in self._recurrence.lags.values()}
                )
            else:
                terms[i] = self._solved(i)
            self._ends[step] = i
            if abs(i - origin) > _KEPT_TERMS + order:
                del terms[i - order * step]
            if abs(i - origin) % _STEPS_BETWEEN_ESTIMATES == 0:
                _foresee(terms[i], abs(i - origin), abs(n - origin))
            pace.after(done, partial(bytes_of, terms[i]))
            if self._recurrence.may_explode:
                sizes.append(bytes_of(terms[i]))
                _foresee_explosion(sizes, len(places) - done, isinstance(terms[i], fmpq))
        return terms[n]

    def _solved(self, n: int) -> Value:
        """Term n, from the relation in which it is the earliest."""
        recurrence = self._recurrence
        order = recurrence.order
        if order == 0 or not _is_linear(recurrence.body, recurrence.earlier(order)):
            raise UndefinedError(f"the recurrence does not run back from index {self._first}")
        later = {lag: self._terms[n + order - lag] for lag in range(1, order)}
        rest = self._body(n + order, later)
        slope = reduced(self._body(n + order, {**later, order: fmpq(1)}) - rest)
        return multiplied(self._terms[n + order] - rest, inverse(slope))


def _foresee(term: Value, done: int, wanted: int) -> None:
    """Refuse early, supposing that the terms go on growing as they have."""
    if isinstance(term, Ratio):
        foresee_power(term, wanted // done)
    elif term.height_bits() > done // 2:
        digits = term.height_bits() * DIGITS_A_BIT * magnitude(wanted) / done
        check_digits(digits, "the term")
        check_total_digits(digits * wanted / 20, "stepping through the recurrence")


def _foresee_explosion(sizes: deque[int], steps_left: int, is_number: bool) -> None:
    """Refuse terms whose bytes grow by a steady factor. A pace would read them too late."""
    if len(sizes) != sizes.maxlen or sizes[-1] < _LONG_TERM_BYTES:
        return
    first, middle, last = (log2(sizes[i * _STEPS_OF_GROWTH]) for i in range(3))
    earlier, latest = middle - first, last - middle
    if earlier >= 1 and latest >= _STEADY * earlier:
        doublings = last + min(earlier, latest) * steps_left / _STEPS_OF_GROWTH
        size = 2**doublings if doublings < _LARGEST_LOG else inf
        if is_number:
            check_digits(8 * size * DIGITS_A_BIT, "the term")
        check_memory(size, "the term")


def _is_linear(tree: Node, name: str) -> bool:
    holders = [child for child in tree.children if name in child.free]
    match tree:
        case Add() | Neg():
            pass
        case Mul() if len(holders) == 1:
            pass
        case Div() if name not in tree.bottom.free:
            pass
        case _:
            return isinstance(tree, Sym)
    return all(_is_linear(holder, name) for holder in holders)


def _modes(tree: Node, index: str, earlier: frozenset[str]) -> dict[Node, int] | None:
    """See `Recurrence.forcing_modes`. Reading the syntax ensures that no index is a pole."""
    moving = earlier | {index}
    one = Num(fmpq(1))
    if tree.free.isdisjoint(moving):
        return {one: 0}
    if isinstance(tree, Sym):
        return {one: 1} if tree.name == index else {}
    if isinstance(tree, Pow):
        return None if tree.free & earlier else _modes_of_power(tree, index)
    if isinstance(tree, Div) and tree.bottom.free.isdisjoint(moving):
        return _modes(tree.top, index, earlier)
    if not isinstance(tree, Add | Neg | Mul):
        return None
    factors = [child for child in tree.children if child.free & moving]
    if isinstance(tree, Mul) and len(factors) > 1 and tree.free & earlier:
        return None
    found: dict[Node, int] = {one: 0} if isinstance(tree, Mul) else {}
    for child in tree.children:
        modes = _modes(child, index, earlier)
        if modes is None or len(modes) * len(found) > _HIGHEST_POWERED_ORDER:
            return None
        pairs = [*found.items(), *modes.items()]
        if isinstance(tree, Mul):
            pairs = [(a * b, d + e) for a, d in found.items() for b, e in modes.items()]
        found = dict(sorted(pairs, key=lambda pair: pair[1]))
    return found


def _modes_of_power(tree: Pow, index: str) -> dict[Node, int] | None:
    one = Num(fmpq(1))
    if index not in tree.base.free:
        if _modes(tree.exponent, index, frozenset()) != {one: 1}:
            return None
        at_one, at_zero = (substitute(tree.exponent, {index: Num(fmpq(n))}) for n in (1, 0))
        return {Pow(tree.base, at_one - at_zero): 0}
    exponent = tree.exponent
    if isinstance(exponent, Num) and exponent.value in range(1, _HIGHEST_POWERED_ORDER):
        return _modes(Mul((tree.base,) * int(exponent.value)), index, frozenset())
    return None
