"""Factors that obey a linear recurrence with constant coefficients."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from flint import arb, fmpq, fmpq_mat, fmpq_poly

from faulhaber_magics.algebra.catalogue import CATALOGUE
from faulhaber_magics.algebra.catalogue.entry import Recurrent
from faulhaber_magics.algebra.evaluate import Compiler
from faulhaber_magics.algebra.ratio import Ratio
from faulhaber_magics.algebra.user_recurrences import Recurrence
from faulhaber_magics.series.exactly import HALF, raised, settled, tree_of, value, whole_line
from faulhaber_magics.series.outcomes import OutOfReach, require
from faulhaber_magics.syntax.substitution import substitute
from faulhaber_magics.syntax.tree import Call, Defined, Node, Pow, Sym, add, node

_HIGHEST_ORDER = 24


@dataclass(frozen=True)
class LinearSequence:
    """y(k+d) = c[0] y(k) + ... + c[d-1] y(k+d-1) from `start` on.

    If the terms are numbers, no shorter recurrence holds, so every root shows in their growth.
    """

    tree: Node
    index: Sym
    start: int
    coefficients: tuple[Ratio, ...]

    def term(self, place: int) -> Ratio:
        return value(substitute(self.tree, {self.index.name: node(place)}))

    @property
    def characteristic(self) -> fmpq_poly | None:
        numbers = [each.constant() for each in self.coefficients]
        if None in numbers or self.tree.free != {self.index.name}:
            return None
        return fmpq_poly([*(-each for each in numbers if each is not None), 1])

    def rate(self) -> arb:
        """The greatest size of a root."""
        if (polynomial := self.characteristic) is None or not self.coefficients:
            raise OutOfReach
        roots: list[Any] = polynomial.complex_roots()
        sizes: list[arb] = [abs(root) for root, _ in roots]
        low, high = max(each.lower() for each in sizes), max(each.upper() for each in sizes)
        return low.union(high)

    def in_powers(self) -> Node | None:
        """Binet's form, if the roots are real, simple, and at worst square roots."""
        if (polynomial := self.characteristic) is None:
            return None
        roots: list[Ratio] = []
        for factor, count in polynomial.factor()[1]:
            c, b, a, *_ = [*factor.coeffs(), fmpq(0)]
            if count > 1 or factor.degree() > 2 or b * b < 4 * a * c or c == 0:
                return None
            gap = raised(b * b - 4 * a * c, HALF)
            roots += [(gap * side - b) / (2 * a) for side in (1, -1)] if a else [Ratio.of(-c / b)]
        terms = []
        for root in roots:
            # Shifts that remove every other root leave this one's share of a term.
            row, scale = [self.term(self.start + i) for i in range(len(roots))], root**self.start
            for other in (each for each in roots if each is not root):
                row = [after - other * before for before, after in pairwise(row)]
                scale *= root - other
            terms.append(tree_of(settled(row[0] / scale)) * Pow(tree_of(root), self.index))
        return add(terms)


def is_linear(tree: Node) -> bool:
    if isinstance(tree, Defined):
        return True
    return isinstance(tree, Call) and isinstance(CATALOGUE[tree.name].law, Recurrent)


def linear_sequence(tree: Node, k: Sym, low: int) -> LinearSequence:
    """For a term of a recurrence, at an index that is linear in k."""
    place, *others = tree.children
    require(all(k.name not in each.free for each in others))
    slope, offset = whole_line(place, k)
    if isinstance(tree, Defined):
        require(slope > 0 and k.name not in tree.definition.free)
        modes = Recurrence(tree.definition).forcing_modes
        if modes is None:
            raise OutOfReach
        last = max(index for index, _ in tree.definition.initial)
        own = Recurrence(tree.definition).order
        order = own + sum(modes.values()) + len(modes)
        low = max(low, -((offset - last - 1) // slope))
        given = dict(zip(tree.definition.parameters[1:], map(value, others), strict=True))
        rule = None
        if slope == 1 and tree.free != {k.name}:
            found = Compiler().runs(tree.definition)(given).powering(last + 1)
            rule = found and tuple(map(Ratio.of, found[0]))
    else:
        assert isinstance(tree, Call)
        law = CATALOGUE[tree.name].law
        assert isinstance(law, Recurrent)
        rule = tuple(map(value, law.coefficients(*others)))
        order = len(rule)
    require(order <= _HIGHEST_ORDER)
    if tree.free != {k.name}:
        if slope != 1 or not rule:
            raise OutOfReach
        return LinearSequence(tree, k, low, rule)
    unknown = LinearSequence(tree, k, low, ())
    terms = [unknown.term(low + i).constant() for i in range(2 * order)]
    require(None not in terms)
    shortest = _shortest([each for each in terms if each is not None], order)
    return LinearSequence(tree, k, low, tuple(map(Ratio.of, shortest)))


def _shortest(terms: list[fmpq], order: int) -> list[fmpq]:
    """The shortest recurrence of a sequence that is known to have one of this order."""

    def hankel(size: int) -> fmpq_mat:
        return fmpq_mat(size, size, [terms[i + j] for i in range(size) for j in range(size)])

    if not (rank := hankel(order).rank()):
        return []
    return list(hankel(rank).solve(fmpq_mat(rank, 1, terms[rank : 2 * rank])).entries())
