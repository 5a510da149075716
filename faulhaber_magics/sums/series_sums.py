"""Infinite sums and products in closed form: the choice of a route, and the door."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from faulhaber_magics.algebra.catalogue.facts import Is
from faulhaber_magics.algebra.ratio import Ratio
from faulhaber_magics.algebra.requirements import requirements
from faulhaber_magics.algebra.signs import is_zero, sign
from faulhaber_magics.budget import budget
from faulhaber_magics.errors import LimitError, UndefinedError
from faulhaber_magics.series.closed.limits_of_terms import limit, product_of
from faulhaber_magics.series.closed.neighbouring_divisors import telescoped
from faulhaber_magics.series.closed.showing_values import shown
from faulhaber_magics.series.closed.summing import sum_of
from faulhaber_magics.series.convergence import at_point, convergence, convergent
from faulhaber_magics.series.enclosing import enclose, reached
from faulhaber_magics.series.exactly import applied, raised, settled, tree_of, value, whole
from faulhaber_magics.series.outcomes import Closed, OutOfReach, require
from faulhaber_magics.series.stipulations import Stipulations
from faulhaber_magics.sums.door.series_check import can_be_met, points_that_agree
from faulhaber_magics.sums.solve import solve_sum
from faulhaber_magics.syntax.claims import Chain, Claim, expressions
from faulhaber_magics.syntax.substitution import fresh_name, inline, substitute
from faulhaber_magics.syntax.tree import (
    Add,
    Binder,
    Call,
    Node,
    Pow,
    Product,
    Series,
    Sum,
    Sym,
    call,
    has_series,
    map_children,
    walk,
)

_UNITS_A_ROUTE = 1_500_000
_UNITS_FOR_PARTIAL_SUMS = 300_000
_LONGEST_STEP = 6


class _Found(NamedTuple):
    total: Ratio
    needs: Stipulations
    method: str


def closed_series(tree: Node) -> Closed | None:
    """A tree with each series in closed form, or None if one has none.

    Raises `DivergenceError`, `UndefinedError` for a term with no value, or `DisagreementError`.
    """
    tree = inline(tree)
    if isinstance(tree, Series):
        return _closed(tree)
    parts: list[Closed] = []

    def replaced(part: Node) -> Node:
        if not has_series(part := reached(part)):
            return part
        if not isinstance(part, Series):
            require(not isinstance(part, Call) or not part.bound)
            before = len(parts)
            inner = map_children(part, replaced)
            if isinstance(part, Binder):
                parts[before:] = [_within(each, part) for each in parts[before:]]
            return inner
        if (found := _closed(part)) is None:
            raise OutOfReach
        parts.append(found)
        return found.value

    with suppress(OutOfReach):
        whole_tree = replaced(tree)
        require(not has_series(whole_tree))
        conditions = tuple(dict.fromkeys(claim for part in parts for claim in part.conditions))
        methods = dict.fromkeys(part.method for part in parts)
        require(parts[1:] == [] or can_be_met(conditions, whole_tree))
        values = tuple(part.value for part in parts)
        return Closed(whole_tree, conditions, " and ".join(methods), parts=values)
    return None


def _within(inner: Closed, outer: Binder | Series) -> Closed:
    """Without its conditions on the outer index, which the outer range must imply."""
    index, kept = Sym(outer.index), []
    for claim in inner.conditions:
        if not any(index.name in tree.free for tree in expressions(claim)):
            kept.append(claim)
        else:
            require(not outer.low.free and sign(value(outer.low) - _least(claim, index)) in (0, 1))
    return replace(inner, conditions=tuple(kept))


def _closed(series: Series, with_points: bool = True) -> Closed | None:
    if has_series(series.body):
        inner = None
        with suppress(OutOfReach, UndefinedError):  # An index may take only harmless values.
            inner = (found_inside := closed_series(series.body)) and _within(found_inside, series)
        if inner is None:
            return None
        outer = _closed(replace(series, body=inner.value))
        return outer and Closed(outer.value, (*inner.conditions, *outer.conditions), outer.method)
    for found in _derived(series):
        answer, needs = shown(found.total), found.needs
        with suppress(OutOfReach, LimitError):
            for each in requirements(answer):
                if (
                    each.quality is Is.NONZERO
                    and not each.when_negative
                    and not _is_safe(each.part)
                ):
                    needs.nonzero(value(each.tree))
            if points_that_agree(series, answer, needs.claims()):
                cases = tuple(_special_points(series, answer, needs)) if with_points else ()
                return Closed(answer, needs.claims(), found.method, cases)
    convergence(series)
    return None


def _is_safe(part: Node) -> bool:
    """These calls stand for series that converge, so they have values."""
    return isinstance(part, Call) and part.name in ("log", "atan", "polylog", "zeta", "digamma")


def _derived(series: Series) -> Iterator[_Found]:
    routes: list[tuple[Callable[[Series], _Found], int]] = [
        (_by_pieces if series.kind is Sum else _by_roots, _UNITS_A_ROUTE),
        (_through_logarithm, _UNITS_A_ROUTE),
        (_by_cancelling, _UNITS_A_ROUTE),
        (_by_divisors, _UNITS_A_ROUTE),
        (_by_partial_sums, _UNITS_FOR_PARTIAL_SUMS),
    ]
    for place, (route, units) in enumerate(routes):
        found = None
        with budget(units), suppress(OutOfReach, LimitError, ZeroDivisionError):
            found = route(series)
        if found is not None:
            yield found
        elif place == 0:
            convergence(series)  # Divergence is quicker to show than that no route leads anywhere.


def _by_pieces(series: Series) -> _Found:
    known = convergent(series)
    total, method = sum_of(known)
    return _Found(total, known.far.needs, method)


def _by_roots(series: Series) -> _Found:
    return _Found(*product_of(series), "Euler's product for gamma")


def _through_logarithm(series: Series) -> _Found:
    """A product of powers of one base, or a sum of logarithms of positive numbers."""
    match series.body:
        case Call(name="exp", args=(exponent,)) if series.kind is Product:
            total, needs, method = _by_pieces(replace(series, kind=Sum, body=exponent))
            return _Found(applied("exp", total), needs, method)
        case Pow(base=base, exponent=exponent) if series.kind is Product:
            require(series.index not in base.free)
            total, needs, method = _by_pieces(replace(series, kind=Sum, body=exponent))
            needs.defined(base)
            needs.positive(value(base))
            return _Found(raised(value(base), total), needs, method)
        case Call(name="log", args=(factor,)) if series.kind is Sum and not series.free:
            require(enclose(series, {}, 1) is not None)  # So each logarithm is real.
            total, needs, method = _by_roots(replace(series, kind=Product, body=factor))
            return _Found(applied("log", total), needs, method)
    raise OutOfReach


def _by_cancelling(series: Series) -> _Found:
    """f(k) - f(k + h) as it is written, for any f that has a limit."""
    body, k, low = series.body, Sym(series.index), whole(value(series.low))
    if series.kind is not Sum or not isinstance(body, Add) or len(body.items) != 2 or low is None:
        raise OutOfReach
    require(not series.free and convergence(series))
    for first, second in (body.items, body.items[::-1]):
        for step in range(1, _LONGEST_STEP + 1):
            if is_zero(value(substitute(first, {k.name: k + step}) + second)):
                needs = Stipulations()
                head = sum(
                    value(substitute(first, {k.name: tree_of(low + j)})) for j in range(step)
                )
                return _Found(head - limit(first, k, low, needs) * step, needs, "telescoping")
    raise OutOfReach


def _by_divisors(series: Series) -> _Found:
    require(series.kind is Sum and not series.free and convergence(series))
    return _Found(telescoped(series), Stipulations(), "telescoping")


def _by_partial_sums(series: Series) -> _Found:
    n, low = Sym(fresh_name("n", {series.index, *series.free})), whole(value(series.low))
    require(low is not None)
    # Without variables the closed form has no proviso, so it is the partial sum for every large n.
    require(convergence(series) if series.kind is Sum else not series.free)
    solution = solve_sum(series.partial(n))
    partial, needs = inline(solution.answer.tree()), Stipulations()
    require(not any(isinstance(part, Binder) for part in walk(partial)))
    first = max(low or 0, 0) + 1
    for claim in (*solution.conditions, *(each.claim for each in solution.provisos)):
        if n.name in frozenset().union(*(tree.free for tree in expressions(claim))):
            first = max(first, _least(claim, n))
        else:
            needs.others.append(claim)
    require(not any(each.conditions for each in solution.provisos))
    if series.free and (known := convergence(series)) is not None:
        needs.others += known.conditions
    return _Found(settled(limit(partial, n, first, needs)), needs, "the limit of its partial sums")


def _least(claim: Claim, n: Sym) -> int:
    match claim:
        case Chain(sides=(left, right), operators=(">=",)) if left == n and not right.free:
            return int(value(call("ceil", right)).constant() or 0)
        case Chain(sides=(left, right), operators=(">",)) if left == n and not right.free:
            return int(value(call("floor", right)).constant() or 0) + 1
    raise OutOfReach


def _special_points(
    series: Series, answer: Node, needs: Stipulations
) -> Iterator[tuple[Chain, Node]]:
    """The rim of the disc and the points left out, each summed afresh. It may widen the needs."""
    if len(series.free) != 1:
        return
    for x, side, place in [*needs.rims(), *((x, 0, place) for x, place in needs.excluded())]:
        there = None
        with suppress(UndefinedError):
            there = _closed(at_point(series, x, place), with_points=False)
        if there is None:
            continue
        with suppress(UndefinedError, LimitError):
            if side and is_zero(value(substitute(answer, {x.name: tree_of(place)}) - there.value)):
                needs.include(x, side)
                continue
        yield Chain((x, tree_of(place)), ("=",)), there.value
