"""Writing a sequence as a combination of others, with rational coefficients, from its values.

In go a target, a basis and a degree. With a common denominator, q target + p[0] basis[0] + ... = 0
is linear in the coefficients of the polynomials p and q, and each value of n gives one equation. A
few more values are taken than there are unknowns, so that a solution is evidence. Out come the
quotients -p/q, which are a guess until they are proved. None means that there are none of this
degree.

>>> n, nothing_else = Sym("n"), naturals()
>>> show(fitted(tree("sum(k C(n,k), k=0..n)"), [tree("2^n")], n, 1, 1, nothing_else))
n/2
"""

from __future__ import annotations

from collections.abc import Sequence

from flint import fmpq

from faulhaber_magics.algebra.evaluate import compiled
from faulhaber_magics.algebra.ratio import Ratio, common_denominator, ordered
from faulhaber_magics.domains.memo import memo
from faulhaber_magics.domains.polynomials import total
from faulhaber_magics.domains.region import Region
from faulhaber_magics.proof.kernel.normal_form import normal_forms
from faulhaber_magics.proof.telescoping.dependence import Column, first_dependence
from faulhaber_magics.syntax.substitution import substitute
from faulhaber_magics.syntax.tree import Node, Sym, node

_SPARE_VALUES = 3

_compiled = memo(compiled)


def dependence(rows: Sequence[Sequence[Ratio]], first: int) -> dict[int, Ratio] | None:
    """Weights that combine the columns to zero, for the earliest column from `first` on."""
    if not rows:
        return {first: Ratio.of(1)}
    scales = map(common_denominator, rows)
    cleared = [[entry * scale for entry in row] for row, scale in zip(rows, scales, strict=True)]
    atoms = ordered(atom for row in cleared for entry in row for atom in entry.used())
    columns: list[Column] = [
        {place: entry.over(atoms).num for place, entry in enumerate(column) if not entry.is_zero()}
        for column in zip(*cleared, strict=True)
    ]
    return first_dependence(columns, first, atoms)


def fitted(
    target: Node, basis: Sequence[Node], n: Sym, start: int, degree: int, others: Region
) -> list[Ratio] | None:
    """A coefficient for each of the basis, of at most this degree in n above and below."""
    trees, size = [*basis, target], degree + 1
    places = range(start, start + len(trees) * size + _SPARE_VALUES)
    values = _values(trees, n, places, others)
    rows = [
        [value * place**power for value in row for power in range(size)]
        for place, row in zip(places, values, strict=True)
    ]
    if (weights := dependence(rows, len(basis) * size)) is None:
        return None
    polynomials = [
        total(weights.get(which * size + i, 0) * Ratio.atom(n) ** i for i in range(size))
        for which in range(len(trees))
    ]
    return [-polynomial / polynomials[-1] for polynomial in polynomials[:-1]]


def _values(trees: list[Node], n: Sym, places: range, others: Region) -> list[list[Ratio]]:
    if not others.variables:
        return [[_value(tree, n.name, place) for tree in trees] for place in places]
    special = [substitute(tree, {n.name: node(place)}) for place in places for tree in trees]
    forms = normal_forms(special, others)
    return [forms[first : first + len(trees)] for first in range(0, len(forms), len(trees))]


@memo
def _value(tree: Node, name: str, place: int) -> Ratio:
    return Ratio.of(_compiled(tree)({name: fmpq(place)}))
