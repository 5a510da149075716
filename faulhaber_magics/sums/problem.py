"""A sum made ready to be solved: its limits known to be possible, its range free of poles."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from flint import fmpq

from faulhaber_magics.algebra.closures import quoted, undefined
from faulhaber_magics.algebra.evaluate import evaluate
from faulhaber_magics.algebra.ratio import Ratio, Value, simplest
from faulhaber_magics.algebra.requirements import poles
from faulhaber_magics.algebra.signs import as_integer
from faulhaber_magics.algebra.trees import expanded
from faulhaber_magics.domains.bounds import at_least_zero
from faulhaber_magics.domains.polynomials import (
    has_integer_coefficients,
    in_integers,
    is_never_integer,
    maps_integers_to_integers,
)
from faulhaber_magics.domains.region import Region
from faulhaber_magics.errors import UndefinedError
from faulhaber_magics.syntax.claims import Claim, Predicate
from faulhaber_magics.syntax.substitution import fresh_name, inline, substitute
from faulhaber_magics.syntax.tree import ONE, Binder, Call, Fold, Node, Num, Pow, Sym

_HIGHEST_TESTED_DEGREE = 50
"""Shared among the atoms. Past it, a limit with fractions in it is stated to be an integer."""


@dataclass(frozen=True)
class Problem:
    index: Sym
    """It is none of the sum's free variables."""
    body: Node
    low: Value
    high: Value
    times: Value

    @staticmethod
    def of(written: Binder) -> Problem:
        tree = inline(written)
        assert isinstance(tree, Binder)
        is_taken = tree.index in tree.free
        index = Sym(fresh_name("k", tree.free | tree.body.free) if is_taken else tree.index)
        low, high = (_integer(end, "a limit of a sum") for end in (tree.low, tree.high))
        folds = tree.times if isinstance(tree, Fold) else ONE
        times = _integer(folds, "the number of folds")
        if isinstance(times, fmpq) and times < 0:
            raise UndefinedError(f"the number of folds must be at least 0, not {quoted(folds)}")
        body = substitute(tree.body, {tree.index: index}) if is_taken else tree.body
        return Problem(index, body, low, high, times)

    @property
    def k(self) -> Ratio:
        return Ratio.atom(self.index)

    @property
    def length(self) -> Value:
        return simplest(self.high - self.low + 1)

    @property
    def count(self) -> int | None:
        """The number of terms, if it is known."""
        return max(int(self.length.p), 0) if isinstance(self.length, fmpq) else None

    @property
    def folds(self) -> int | None:
        return int(self.times.p) if isinstance(self.times, fmpq) else None

    def at(self, value: Value, place: Value) -> Value:
        """A polynomial in the index, at another value."""
        return simplest(Ratio.of(value).substitute({self.index: place}))

    def conditions(self) -> list[Claim]:
        """The range is not reversed, and what must be an integer is one."""
        parts = (self.low, self.high, self.times)
        doubtful = [part for part in parts if not _is_integer_valued(part)]
        kinds = [Predicate("integer", expanded(part)) for part in doubtful]
        powers = [a for part in parts for a in Ratio.of(part).used() if _is_whole_power(a)]
        needs = [Ratio.atom(power.children[1]) for power in powers]
        length = Ratio.of(self.length)
        if not (
            all(map(_is_whole_power, length.used())) and min(length.num.coeffs(), default=0) > 0
        ):
            needs.append(length)
        return [
            *kinds,
            *(c for value in (*needs, self.times) for c in at_least_zero(simplest(value))),
        ]

    def poles(self) -> Iterator[tuple[int, Node]]:
        return poles(self.body, self.index)

    def refuse_poles(self) -> None:
        """A range that grows is refused if it reaches one, but not a range that moves off it."""
        for pole, part in sorted(self.poles(), key=lambda pair: pair[0]):
            gaps = simplest(pole - self.low), simplest(self.high - pole)
            if all(map(_is_reached, gaps)) and any(isinstance(gap, fmpq) for gap in gaps):
                cause = "a pole lies inside the range of the sum"
                raise undefined(part, {self.index.name: fmpq(pole)}, cause)


def _is_reached(gap: Value) -> bool:
    """Whether the gap is at least 0, or grows with each of its variables."""
    if isinstance(gap, fmpq):
        return gap >= 0
    return all(c > 0 for powers, c in gap.terms() if any(powers))


def _integer(tree: Node, what: str) -> Value:
    value = evaluate(tree)
    try:
        whole = as_integer(value)
        if whole is None and isinstance(value, Ratio):
            everywhere = Region(value.free)
            if in_integers(value, everywhere) and is_never_integer(value, everywhere):
                raise UndefinedError("")
    except UndefinedError:
        raise UndefinedError(f"{what} must be an integer, not {quoted(tree)}", tree.span) from None
    return value if whole is None else fmpq(whole)


def _is_whole_power(atom: Node) -> bool:
    """2^n, which is a positive integer for n >= 0."""
    match atom:
        case Pow(base=Num(value=base), exponent=Sym()):
            return base.q == 1 and base > 0
    return False


def _is_integer_valued(value: Value) -> bool:
    if not isinstance(value, Ratio):
        return True
    atoms = value.used()
    rounded = [a for a in atoms if isinstance(a, Call) and a.name in ("floor", "ceil")]
    if not all(a in rounded or isinstance(a, Sym) or _is_whole_power(a) for a in atoms):
        return False
    is_small = value.num.total_degree() * len(atoms) <= _HIGHEST_TESTED_DEGREE
    return maps_integers_to_integers(value) if is_small else has_integer_coefficients(value)
