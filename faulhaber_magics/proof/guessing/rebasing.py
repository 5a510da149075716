"""The same normal form over other members of its sequences: F(n + 2) for F(n) + F(n + 1)."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress

from faulhaber_magics.algebra.ratio import Ratio
from faulhaber_magics.domains.linear import Linear
from faulhaber_magics.domains.memo import memo
from faulhaber_magics.domains.obstacles import Unproved
from faulhaber_magics.domains.polynomials import linear
from faulhaber_magics.domains.region import Region
from faulhaber_magics.errors import UndefinedError
from faulhaber_magics.proof.kernel import sequences
from faulhaber_magics.proof.kernel.normal_form import normal_form, normal_forms
from faulhaber_magics.syntax.tree import Call, Defined, Node, Pow, node

_OFFSETS = range(-2, 8)
_FORMS_KEPT = 6


def rebasings(value: Ratio, region: Region) -> list[Ratio]:
    forms = [value]
    for term, slope in _families(value, region):
        change = _of_sequence if sequences.is_recurrent(term) else _of_harmonic
        found: list[Ratio] = []
        for form in forms:
            with suppress(Unproved, UndefinedError, ZeroDivisionError):
                for other in change(form, term, slope, region):
                    found.append(other)
                    if len(other.num) == 1:  # The nearest members come first, so none is shorter.
                        break
        forms = sorted([*found, *forms], key=lambda form: len(form.num))[:_FORMS_KEPT]
    return forms


def _families(value: Ratio, region: Region) -> Iterator[tuple[Node, Linear]]:
    seen = set()
    for atom in value.used():
        is_harmonic = isinstance(atom, Call) and atom.name == "harmonic"
        if is_harmonic or (sequences.is_recurrent(atom) and sequences.order(atom) == 2):
            index = linear(atom.children[0], region)
            if index is not None and (term := _member(atom, index.slope)) not in seen:
                seen.add(term)
                yield term, index.slope


def _member(term: Node, index: Linear) -> Node:
    return sequences.at_index(term, index.tree())


def _lowered(
    value: Ratio, term: Node, slope: Linear, region: Region
) -> tuple[Ratio, dict[Node, Ratio]]:
    """The value and the nearby members, all over the lowest members."""
    members = [_member(term, slope + offset) for offset in _OFFSETS]
    present = [a for a in value.used() if _is_member(a, term, slope, region)]
    forms = normal_forms([*members, *present], region)
    lower = dict(zip(present, forms[len(members) :], strict=True))
    return value.substitute(lower), dict(zip(members, forms, strict=False))


def _is_member(atom: Node, term: Node, slope: Linear, region: Region) -> bool:
    is_term = isinstance(atom, Call | Defined) and atom.args
    index = linear(atom.children[0], region) if is_term else None
    return index is not None and index.slope == slope and _member(atom, slope) == term


def _of_harmonic(value: Ratio, term: Node, slope: Linear, region: Region) -> Iterator[Ratio]:
    value, members = _lowered(value, term, slope, region)
    for member in sorted(members, key=lambda member: len(member.key)):
        if (lowest := next((a for a in members[member].used() if a in members), None)) is not None:
            gap = members[member] - Ratio.atom(lowest)
            yield value.substitute({lowest: Ratio.atom(member) - gap})


def _of_sequence(value: Ratio, term: Node, slope: Linear, region: Region) -> Iterator[Ratio]:
    value, members = _lowered(value, term, slope, region)
    first, second = list(members)[:2]
    if any(a not in (first, second) and a in members for a in value.used()):
        return
    if any(not member.substitute({first: 0, second: 0}).is_zero() for member in members.values()):
        return  # The recurrence is not homogeneous.
    near = [(a, b) for step in (1, 2) for a, b in zip(members, list(members)[step:], strict=False)]
    for pair in sorted(near, key=lambda pair: len(pair[0].key + pair[1].key)):
        (a, b), (c, d) = (map(members[member].derivative, (first, second)) for member in pair)
        if (determinant := a * d - b * c).is_zero():
            continue
        x, y = map(Ratio.atom, pair)
        inverse = {first: (d * x - b * y) / determinant, second: (a * y - c * x) / determinant}
        yield (form := value.substitute(inverse))
        if sequences.runs_both_ways(term) and form.degree(pair[0]) + form.degree(pair[1]) >= 2:
            zero = _cassini(term, first, second, slope + _OFFSETS[0], region).substitute(inverse)
            yield from (_reduced(form, zero, member) for member in pair)


@memo
def _cassini(term: Node, first: Node, second: Node, index: Linear, region: Region) -> Ratio:
    """A quadratic in two neighbouring members that is zero, as in Cassini's identity."""
    oldest, newest = sequences.coefficients(term)

    def quadratic(x: Node, y: Node) -> Node:
        return y**2 - newest * x * y - oldest * x**2

    start = quadratic(*(sequences.at_index(term, node(place)) for place in (0, 1)))
    return normal_form(quadratic(first, second) - start * Pow(-oldest, index.tree()), region)


def _reduced(value: Ratio, relation: Ratio, atom: Node) -> Ratio:
    """The value with no square of the atom in its numerator."""
    top, lead = value.numerator, relation.coefficients(atom).get(2)
    while lead is not None and (degree := top.degree(atom)) >= 2:
        top -= top.coefficients(atom)[degree] / lead * Ratio.atom(atom) ** (degree - 2) * relation
    return top / value.denominator
