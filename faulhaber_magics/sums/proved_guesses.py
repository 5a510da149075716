"""Closed forms of sums: guessed, fitted to the range on which they hold, and then proved."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from math import inf

from flint import fmpq

from faulhaber_magics.algebra.catalogue.facts import Is
from faulhaber_magics.algebra.evaluate import evaluate
from faulhaber_magics.algebra.integers import integers_in
from faulhaber_magics.algebra.requirements import Requirement, poles, requirements
from faulhaber_magics.algebra.trees import factored
from faulhaber_magics.budget import budget
from faulhaber_magics.disagreements import DisagreementError
from faulhaber_magics.domains import ranges
from faulhaber_magics.domains.linear import Linear
from faulhaber_magics.domains.memo import afresh
from faulhaber_magics.domains.obstacles import Unproved
from faulhaber_magics.domains.polynomials import linear, whole
from faulhaber_magics.domains.region import Region
from faulhaber_magics.domains.samples import require_value, where_equal
from faulhaber_magics.errors import LimitError, UndefinedError
from faulhaber_magics.proof.guessing import indefinite
from faulhaber_magics.proof.guessing.guess import guess
from faulhaber_magics.proof.guessing.other_cuts import other_cuts, without_surds_below
from faulhaber_magics.proof.guessing.periodic_forms import by_residues, hides_period
from faulhaber_magics.proof.kernel.rules.induction import applied
from faulhaber_magics.proof.kernel.settle import settle
from faulhaber_magics.proof.lines import inequalities, inequality
from faulhaber_magics.proof.prover import DEFAULT_UNITS, prove
from faulhaber_magics.proof.telescoping import zeilberger
from faulhaber_magics.proof.telescoping.operators import along, as_operator
from faulhaber_magics.proof.telescoping.sum_blocks import blocks
from faulhaber_magics.proof.telescoping.terms import interior
from faulhaber_magics.syntax.claims import Chain, Claim, Predicate
from faulhaber_magics.syntax.substitution import fresh_name, inline
from faulhaber_magics.syntax.tree import (
    ZERO,
    Binder,
    Call,
    Defined,
    Definition,
    Fold,
    Node,
    Sum,
    Sym,
    node,
    walk,
)

_NONE_FOUND = "no closed form was found"
_UNITS_FOR_RESIDUES = 1_000_000
_SHARE_FOR_POLES = 0.25
"""Of a limit on guessing. The look for a pole is only a short cut, since a proof needs none."""
_FIRST_VALUES = 6
_UNITS_FOR_VALUES = 200_000


@dataclass(frozen=True)
class ClosedForm:
    tree: Node
    conditions: tuple[Claim, ...]
    """Where it is proved. Every variable in them is an integer."""


@dataclass(frozen=True)
class NoClosedForm:
    reason: str
    recurrence: Chain | None = None
    """Proved under `conditions`. It calls the sum `name`, as the first values do."""
    conditions: tuple[Claim, ...] = ()
    first_values: tuple[Chain, ...] = ()
    name: Node | None = None


def find_closed_form(tree: Sum | Fold, units_to_guess: float = inf) -> ClosedForm | NoClosedForm:
    """Raises `UndefinedError` if the sum has no value from some point on.

    With a limit on the work of guessing, a failure says nothing more about the sum.
    """
    total = inline(tree)
    assert isinstance(total, Sum | Fold)
    try:
        return _searched(total, units_to_guess)
    except DisagreementError as found:
        return NoClosedForm(found.sentence)


@afresh()
def _searched(total: Sum | Fold, units_to_guess: float) -> ClosedForm | NoClosedForm:
    integers = integers_in(total)
    region = natural_region(total, integers)
    units = min(DEFAULT_UNITS, units_to_guess * _SHARE_FOR_POLES)
    with budget(units), suppress(Unproved, LimitError):
        require_value(total, region)
        _require_no_pole(total, region)
    # A parameter may have to be an integer too, as m is in H(n + m) - H(m).
    for names in dict.fromkeys([integers, total.free]):
        # A guess can meet a pole that the range holds only for some values.
        with budget(DEFAULT_UNITS), suppress(LimitError, ZeroDivisionError):
            where = _clear_of_poles(total, _with_inner_needs(total, natural_region(total, names)))
            promoted = sorted(names - integers)
            for cut, value in _guesses(total, where, units_to_guess):
                if promoted and not total.high.free <= value.free:
                    continue
                if (conditions := proved_where(total, value, where, cut)) is not None:
                    kinds = (Predicate("integer", Sym(name)) for name in promoted)
                    return ClosedForm(_plainest(value, conditions, where), (*kinds, *conditions))
    return _what_is_known(total, region) if units_to_guess == inf else NoClosedForm(_NONE_FOUND)


def _guesses(total: Sum | Fold, region: Region, units: float) -> Iterator[tuple[Node, Node]]:
    """Each with the cut of the sum that it came from. One that hides a period comes last,
    since another cut may give it with no floors.
    """
    postponed: list[tuple[Node, Node]] = []
    for cut in _cuts(total, region):
        value = None
        with budget(units):
            value = guess(cut, region)
        if value is not None and cut is total and hides_period(value):
            postponed.append((cut, value))
        elif value is not None:
            yield cut, value
    yield from postponed


def _cuts(total: Sum | Fold, region: Region) -> Iterator[Node]:
    """A sum whose terms end long before a limit such as n^2 is dear, so its cut comes first."""
    is_steep = _has_steep_limit(total, region)
    if isinstance(total, Sum) and is_steep:
        with suppress(Unproved, UndefinedError):
            cuts = other_cuts(total, region)
            yield from (cut for cut in cuts if where_equal(total, cut, region))
    yield total
    if isinstance(total, Sum) and not is_steep:
        with suppress(Unproved, UndefinedError):
            yield from without_surds_below(total)
            yield from (cut for cut in other_cuts(total, region) if where_equal(total, cut, region))


def _has_steep_limit(total: Binder, region: Region) -> bool:
    is_rounded = any(isinstance(part, Call) for part in walk(total.high))
    return not is_rounded and linear(total.high, region) is None


def _ends_early(total: Sum, cut: Sum, conditions: tuple[Claim, ...], region: Region) -> bool:
    """The sum is its cut for every upper limit past that of the cut, and its own is one of them."""
    last = Sym(fresh_name("N", total.free | region.variables | {total.index}))
    general = Chain((replace(total, high=last), cut), ("=",))
    beyond = (*conditions, Chain((last, cut.high), (">=",)))
    own: list[Claim] = [Predicate("integer", total.high), Chain((total.high, cut.high), (">=",))]
    if not all(prove(claim, conditions, region.variables) for claim in own):
        return False
    return prove(general, beyond, region.variables | {last.name}) is not None


def _plainest(value: Node, conditions: tuple[Claim, ...], region: Region) -> Node:
    """By residues, if it hides a period and the two forms are proved equal."""
    with budget(_UNITS_FOR_RESIDUES), suppress(LimitError, UndefinedError):
        cases = by_residues(value)
        if cases is not None and prove(Chain((value, cases), ("=",)), conditions, region.variables):
            return cases
    return value


def _with_inner_needs(total: Sum | Fold, region: Region) -> Region:
    """Without the points where a factor free of the index has no value or is an empty sum.

    They may be most of the samples, and would outvote the formula that holds elsewhere.
    """
    needs = [each.tree for each in requirements(total) if _is_plain_bound(each)]
    inner = (part for part in walk(total.body) if isinstance(part, Binder))
    indices = {part.index for part in walk(total) if isinstance(part, Binder)}
    for tree in (*needs, *(part.high - part.low + 1 for part in inner)):
        form = linear(tree, region) if tree.free.isdisjoint(indices) else None
        if form is not None and not region.where(form).is_empty():
            region = region.where(form)
    return region


def _is_plain_bound(each: Requirement) -> bool:
    return each.quality is Is.NONNEGATIVE and not each.when_negative


def natural_region(total: Binder, integers: frozenset[str]) -> Region:
    """Where the integers are at least 0 and the range is not reversed."""
    region = Region(integers).where(*map(Linear.variable, integers))
    length = linear(total.high - total.low + 1, region)
    return region if length is None or region.where(length).is_empty() else region.where(length)


def _clear_of_poles(total: Sum | Fold, region: Region) -> Region:
    """A range with one end fixed must keep its other end on that side of each pole."""
    low, high = whole(total.low), whole(total.high)
    for pole, _ in poles(total.body, Sym(total.index)):
        gap = None
        if high is not None and high >= pole:
            gap = linear(total.low - pole - 1, region)
        elif low is not None and low <= pole:
            gap = linear(pole - 1 - total.high, region)
        if gap is not None and not region.where(gap).is_empty():
            region = region.where(gap)
    return region


def _require_no_pole(total: Sum | Fold, region: Region) -> None:
    """A pole that is too far out for the samples, in a range that grows without end."""
    low, high = whole(total.low), linear(total.high, region)
    if low is None or high is None or region.maximum(high) < inf:
        return
    for pole, part in poles(total.body, Sym(total.index)):
        if pole >= low:
            evaluate(part, {total.index: fmpq(pole)})


def proved_where(
    left: Node, right: Node, region: Region, through: Node | None = None
) -> tuple[Claim, ...] | None:
    """The conditions under which the sides are proved equal, by way of a third if one is given."""
    if (fit := where_equal(left, right, region)) is None:
        return None
    conditions = (
        *inequalities(fit.region.irredundant()),
        *(Chain(inequality(form).sides, ("!=",)) for form in fit.avoided),
    )
    claim = Chain((left, right), ("=",))
    if isinstance(left, Sum) and isinstance(through, Sum) and through != left:
        if not _has_steep_limit(left, region):
            claim = Chain((left, through, right), ("=", "="))
        elif _ends_early(left, through, conditions, region):
            claim = Chain((through, right), ("=",))
        else:
            return None
    return conditions if prove(claim, conditions, region.variables) else None


def _what_is_known(total: Sum | Fold, region: Region) -> NoClosedForm:
    reason = _NONE_FOUND
    moving = sorted((total.low.free | total.high.free) & region.variables)
    if not moving:
        return NoClosedForm(reason)
    n = Sym(min(moving, key=lambda name: (name not in total.high.free, name != "n")))
    sequence = Definition("a" if "a" not in total.free else "y", (n.name,), ZERO)
    recurrence: Chain | None = None
    conditions: tuple[Claim, ...] = ()
    with budget(DEFAULT_UNITS), suppress(Unproved, UndefinedError, LimitError, ZeroDivisionError):
        if isinstance(total, Sum) and _has_no_antidifference(total, region):
            reason = "the summand has no hypergeometric antidifference"
        if n.name in total.body.free - {total.index}:
            recurrence, conditions = _recurrence(total, Defined(sequence, (n,)), region)
    values = tuple(_first_values(total, sequence, region))
    return NoClosedForm(reason, recurrence, conditions, values, Defined(sequence, (n,)))


def _has_no_antidifference(total: Sum, region: Region) -> bool:
    total = ranges.with_fresh_index(total, region)
    terms = interior(ranges.inside(total, region))
    with suppress(Unproved):
        return indefinite.has_no_hypergeometric_antidifference(total.body, Sym(total.index), terms)
    return False


def _recurrence(
    total: Node, name: Defined, region: Region
) -> tuple[Chain | None, tuple[Claim, ...]]:
    (n,) = name.definition.parameters
    for block in blocks(settle(total, interior(region)), interior(region))[:1]:
        if (weights := zeilberger.recurrence(block.total, n, region)) is None:
            break
        shifts = zip(along(n, len(weights) - 1), weights, strict=True)
        operator = as_operator({shift: w for shift, w in shifts if w != 0}, Linear.variable(n))
        left = applied(operator, total)
        right = guess(left, region)
        if right is not None and (conditions := proved_where(left, right, region)) is not None:
            return Chain((applied(operator, name), right), ("=",)), conditions
    return None, ()


def _first_values(total: Node, sequence: Definition, region: Region) -> Iterator[Chain]:
    (n,) = sequence.parameters
    if region.variables != {n}:
        return
    values: list[Chain] = []
    with budget(_UNITS_FOR_VALUES), suppress(UndefinedError, LimitError):
        for point in region.points(_FIRST_VALUES):
            value = factored(evaluate(total, {n: fmpq(point[n])}))
            values.append(Chain((Defined(sequence, (node(point[n]),)), value), ("=",)))
    yield from values if values[1:] else ()
