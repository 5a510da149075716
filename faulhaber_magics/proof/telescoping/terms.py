"""Normal forms as sums of monomials in atoms, and the way back to trees."""

from __future__ import annotations

from collections.abc import Iterable

from faulhaber_magics.algebra.catalogue.entry import Triangular
from faulhaber_magics.algebra.ratio import Ratio, common_denominator
from faulhaber_magics.domains.memo import memo
from faulhaber_magics.domains.obstacles import Unproved
from faulhaber_magics.domains.polynomials import multiplied, total
from faulhaber_magics.domains.region import Region
from faulhaber_magics.proof.kernel.sequences import law_of
from faulhaber_magics.syntax.tree import Call, Fold, Node, Sum, Sym, multiply

Monomial = tuple[tuple[Node, int], ...]
Terms = dict[Monomial, Ratio]
"""The coefficients are rational functions of plain variables."""

_MARGINS = (40, 12, 4, 1)


def special_atoms(value: Ratio) -> list[Node]:
    return [atom for atom in value.used() if not isinstance(atom, Sym)]


def terms_of(value: Ratio) -> Terms:
    """Raises `Unproved` if the denominator is a sum of different monomials."""
    return _terms_of(value).copy()


@memo
def _terms_of(value: Ratio) -> Terms:
    if not (atoms := special_atoms(value)):
        return {} if value.is_zero() else {(): value.trimmed()}
    below = value.denominator.collect(atoms)
    if len(below) != 1:
        raise Unproved("a denominator is not a product")
    ((lowest, denominator),) = below.items()
    terms = {}
    for powers, part in value.numerator.collect(atoms).items():
        exponents = (power - low for power, low in zip(powers, lowest, strict=True))
        monomial = tuple(pair for pair in zip(atoms, exponents, strict=True) if pair[1])
        terms[monomial] = (part / denominator).trimmed()
    return terms


def awkward_denominator(values: Iterable[Ratio]) -> Ratio:
    """What the values must be multiplied by before `terms_of` can take them."""
    sums = (value for value in values if len(value.den) > 1)
    awkward = [v for v in sums if len(v.denominator.collect(special_atoms(v))) > 1]
    factors = common_denominator(awkward).factors()[1]
    return multiplied(f**power for f, power in factors if len(f.collect(special_atoms(f))) > 1)


def value_of(terms: Terms) -> Ratio:
    return total(
        multiplied([coefficient, *(Ratio.atom(atom) ** power for atom, power in monomial)])
        for monomial, coefficient in terms.items()
    )


@memo
def monomial_tree(monomial: Monomial) -> Node:
    return multiply(atom**power for atom, power in monomial)


def is_nested_sum(atom: Node) -> bool:
    return isinstance(atom, Sum | Fold) or (isinstance(atom, Call) and atom.name == "harmonic")


def depth(monomial: Monomial) -> int:
    """The degree in harmonic numbers and inner sums. Summation by parts lowers it."""
    return sum(power for atom, power in monomial if is_nested_sum(atom))


def interior(region: Region, keep: Iterable[str] = ()) -> Region:
    """The region away from its edges, where small shifts need no cases."""
    return _interior(region, frozenset(keep))


@memo
def _interior(region: Region, kept: frozenset[str]) -> Region:
    for margin in _MARGINS:
        inner = region.where(*(c - margin for c in region.constraints if kept.isdisjoint(c.names)))
        if not inner.where(*(c - margin for c in inner.constraints)).is_empty():
            return inner
    return region


def must_not_be_negative(part: Node) -> list[Node]:
    """What must be at least 0 for a binomial or an entry of a triangle not to vanish."""
    if not isinstance(part, Call):
        return []
    if part.name == "reciprocal_factorial":
        return [part.args[0]]
    if part.name == "binomial" or isinstance(law_of(part), Triangular):
        return [part.args[1], part.args[0] - part.args[1]]
    return [part.args[0] - part.args[1]] if part.name == "ff" else []
