"""Whether a series converges, and for which real values of its variables."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass

from faulhaber_magics.algebra.closures import quoted
from faulhaber_magics.algebra.ratio import Ratio
from faulhaber_magics.algebra.signs import is_zero
from faulhaber_magics.budget import budget
from faulhaber_magics.errors import LimitError, UndefinedError
from faulhaber_magics.series.enclosing import enclose
from faulhaber_magics.series.exactly import tree_of
from faulhaber_magics.series.far_terms import FarTerms, far_terms
from faulhaber_magics.series.growth_tests import (
    require_summable,
    require_vanishing,
    usual_divergence,
)
from faulhaber_magics.series.outcomes import Convergence, OutOfReach, diverges, require
from faulhaber_magics.series.term_pieces import Pieces, added, pieces_of
from faulhaber_magics.syntax.substitution import substitute
from faulhaber_magics.syntax.tree import Series, Sum, Sym

_UNITS = 1_500_000
_FEW_BITS = 1


@dataclass(frozen=True)
class Convergent:
    """Each piece of a block converges, under the needs of `far`."""

    far: FarTerms
    pieces: Pieces


def convergence(series: Series) -> Convergence | None:
    """None if that is not known. Raises `DivergenceError`, or `UndefinedError` for a pole."""
    with budget(_UNITS), suppress(OutOfReach, LimitError, ZeroDivisionError):
        needs = convergent(series).far.needs
        for x, side, place in needs.rims():
            with suppress(UndefinedError):
                rim = convergence(at_point(series, x, place))
                if rim is not None and set(rim.conditions) <= set(needs.claims()):
                    needs.include(x, side)
        return Convergence(needs.claims())
    if not series.free and enclose(series, {}, _FEW_BITS) is not None:
        return Convergence()
    if (found := usual_fault(series)) is not None and not found[1].free:
        raise diverges(series, found[0])
    return None


def convergent(series: Series) -> Convergent:
    require(series.kind is Sum)
    far = far_terms(series)
    members = pieces_of(far)
    block = added(pair for member in members for pair in member.items())
    require_summable(block, far.index, far.needs)
    for member in members[1:]:
        require_vanishing(member, far.index, far.needs)
    return Convergent(far, block)


def usual_fault(series: Series) -> tuple[str, Ratio] | None:
    """Why it diverges unless some value is 0, and that value."""
    with budget(_UNITS), suppress(OutOfReach, LimitError, ZeroDivisionError):
        require(series.kind is Sum)
        far = far_terms(series)
        block = added(pair for member in pieces_of(far) for pair in member.items())
        found = usual_divergence(block, far.index)
        if found and (found[1].free or is_zero(found[1]) is False):
            # Outside the needs a term may take another form, so they must be those of poles alone.
            return found if found[1].free or not far.needs.claims() else None
    return None


def divergence_note(series: Series) -> str | None:
    if (found := usual_fault(series)) is None:
        return None
    zeros = (f"{quoted(tree_of(factor))} = 0" for factor, _ in found[1].factors()[1] if factor.free)
    return f"Unless {' or '.join(zeros)}, {quoted(series)} diverges: {found[0]}."


def at_point(series: Series, x: Sym, place: Ratio) -> Series:
    moved = substitute(series, {x.name: tree_of(place)})
    assert isinstance(moved, Series)
    return moved
