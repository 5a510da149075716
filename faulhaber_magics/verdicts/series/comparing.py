"""Comparing the sides of a claim about series: by their coefficients, or by their values.

A coefficient that differs, or two enclosures that are apart, settle it. Agreement is only evidence:
an outcome that holds says how far the sides were seen to agree.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from math import log10

from flint import arb, ctx

from faulhaber_magics.algebra.evaluate import Values
from faulhaber_magics.algebra.generic import Assumptions
from faulhaber_magics.algebra.signs import is_zero
from faulhaber_magics.algebra.trees import expanded
from faulhaber_magics.budget import budget
from faulhaber_magics.domains.deciding import Decider, Outcome, decider
from faulhaber_magics.domains.obstacles import Unproved
from faulhaber_magics.domains.variables import Names, Remark, free_in
from faulhaber_magics.errors import LimitError
from faulhaber_magics.series.enclosing import enclose
from faulhaber_magics.series.generating.leading_terms import expand, with_coefficients
from faulhaber_magics.sums.series_sums import closed_series
from faulhaber_magics.syntax.claims import Chain, Claim, expressions, map_expressions
from faulhaber_magics.syntax.substitution import inline, substitute
from faulhaber_magics.syntax.tree import Div, Neg, Node, Num, Pow, Sym, has_series, node

_SIGNS_THAT_FIT = {"=": (), "!=": (-1, 1), "<": (-1,), "<=": (-1,), ">": (1,), ">=": (1,)}
_FEWEST_DIGITS = 3
"""Enclosures that are wider than this are no evidence."""
_DIGITS_SHOWN = 6
_LONGEST_SHOWN = 40


@dataclass(frozen=True)
class Depth:
    """Each count of coefficients, and each precision, is tried while the units last."""

    counts: tuple[int, ...]
    bits: tuple[int, ...]
    units: int
    uses_closed_forms: bool = False


GLANCE = Depth((8,), (64,), 150_000)


@dataclass(frozen=True, slots=True)
class Compared(Outcome):
    variable: str | None = None
    """Given if coefficients were compared, and not values."""
    agreed: int | None = None
    """How many coefficients or digits. None if the outcome is certain."""


def at_values(claim: Claim, values: Values) -> Claim:
    trees = {name: expanded(value) for name, value in values.items()}
    return map_expressions(claim, lambda tree: with_coefficients(substitute(inline(tree), trees)))


def by_coefficients(claim: Claim, names: Sequence[str], depth: Depth) -> Outcome:
    """As power series in the first of the variables in which the sides are such series."""
    return _each_link(claim, partial(_coefficients_of_link, names=names, depth=depth))


def by_values(claim: Claim, depth: Depth) -> Outcome:
    """For a claim with no variable. Raises `UndefinedError` if a series diverges."""
    return _each_link(claim, partial(_values_of_link, depth=depth))


def series_decider(claim: Claim, indeterminates: Names) -> Decider:
    """A quick test. The indeterminates take their values only if the sides are no power series."""

    def decide(values: Values) -> Outcome:
        fixed = at_values(claim, {n: x for n, x in values.items() if n not in indeterminates})
        outcome = by_coefficients(fixed, sorted(free_in(fixed)), GLANCE)
        if outcome.holds is None and not free_in(fixed := at_values(fixed, values)):
            return by_values(fixed, GLANCE)
        return outcome

    return decide


def _each_link(claim: Claim, compare: partial[Outcome]) -> Outcome:
    outcomes = []
    for place, link in enumerate(claim.links() if isinstance(claim, Chain) else [claim]):
        is_finite = not any(map(has_series, expressions(link)))
        outcomes.append(replace(decider(link)({}) if is_finite else compare(link), link=place))
        if outcomes[-1].holds is False:
            return outcomes[-1]
    return min(outcomes, key=lambda each: (bool(each.holds), getattr(each, "agreed", 0) or 1e9))


def _coefficients_of_link(link: Claim, names: Sequence[str], depth: Depth) -> Outcome:
    best: Outcome = Outcome(None, link)
    if not isinstance(link, Chain) or link.operators != ("=",) or link.modulus is not None:
        return best
    for name in names:
        others = free_in(link) - {name}
        # A coefficient that differs at generic values of the others differs at some numbers.
        generic = Assumptions(others, others)
        with budget(depth.units), suppress(LimitError, Unproved), generic.allowed():
            for count in depth.counts:
                if (found := _first_coefficients(link, Sym(name), count)) is None:
                    break
                best = found
                if not found.holds:
                    break
        if best.holds is not None:
            break
    return best


def _first_coefficients(link: Chain, x: Sym, count: int) -> Compared | None:
    left, right = (expand(side, x, count - 1) for side in link.sides)
    if left is None or right is None:
        return None
    for place in range(min(left.start, right.start), count):
        ours, theirs = left.at(place), right.at(place)
        if (is_same := is_zero(ours - theirs)) is None:
            return None
        if not is_same:
            power = x if place == 1 else Pow(x, node(place))
            start = ("the coefficient of ", power) if place else ("the constant term",)
            sides = (expanded(ours), " on the left and ", expanded(theirs), " on the right")
            return Compared(False, link, (ours, theirs), account=(*start, " is ", *sides))
    return Compared(True, link, variable=x.name, agreed=count)


def _values_of_link(link: Claim, depth: Depth) -> Outcome:
    best: Outcome = Outcome(None, link)
    with budget(depth.units), suppress(LimitError):
        for found in enclosures_compared(link, depth.bits):
            best = found
    is_certain = isinstance(best, Compared) and best.agreed is None
    if depth.uses_closed_forms and not is_certain:
        with budget(depth.units), suppress(LimitError):
            if (exact := _by_closed_forms(link)) is not None and exact.holds is not None:
                return exact
    return best


def enclosures_compared(link: Claim, precisions: Sequence[int]) -> Iterator[Compared]:
    """Ever better outcomes. The last is certain if the enclosures came apart."""
    if not isinstance(link, Chain) or link.modulus is not None or link.operators == ("|",):
        return
    for bits in precisions:
        left, right = (enclose(side, {}, bits) for side in link.sides)
        if left is None or right is None or not (left.is_finite() and right.is_finite()):
            return
        with ctx.workprec(2 * bits):
            gap = left - right
            if not gap.contains(0):
                holds = (1 if gap > 0 else -1) in _SIGNS_THAT_FIT[link.operators[0]]
                yield Compared(holds, link, account=_apart(link, left, right))
                return
            digits = _digits(max(left.abs_upper(), arb(1)), gap.abs_upper(), bits)
        if digits >= _FEWEST_DIGITS and link.operators[0] in ("=", "<=", ">="):
            yield Compared(True, link, agreed=digits)
        if digits < bits * log10(2) / 2:  # The tail is what limits it, so more bits are no help.
            return


def _digits(size: arb, error: arb, bits: int) -> int:
    """How many places the error lies below the size. It is only shown."""
    most = int(bits * log10(2))
    return most if error == 0 else min(most, int(float((size / error).log() / arb(10).log())))


def _apart(link: Chain, left: arb, right: arb) -> Remark:
    gap = left - right
    shared = _digits(max(left.abs_upper(), right.abs_upper()), gap.abs_upper(), ctx.prec)
    if shared + _DIGITS_SHOWN > _LONGEST_SHOWN:
        return (f"the sides agree to about {shared} digits, but differ by {_shown(gap, 3)}",)
    ours, theirs = (
        side if _is_fraction(side) else _shown(ball, shared + _DIGITS_SHOWN)
        for side, ball in zip(link.sides, (left, right), strict=True)
    )
    return ("the left side is ", ours, " and the right side is ", theirs)


def _is_fraction(side: Node) -> bool:
    if isinstance(side, Neg):
        return _is_fraction(side.operand)
    return all(
        isinstance(part, Num) for part in (side.children if isinstance(side, Div) else [side])
    )


def _shown(ball: arb, digits: int) -> str:
    """The interval is printed so that it holds the ball."""
    if ball.is_exact() and (whole := ball.unique_fmpz()) is not None and abs(whole) < 10**digits:
        return str(whole)
    middle, _, radius = ball.str(digits).strip("[]").partition("+/-")
    return f"{middle.strip() or 0} ± {radius.strip()}" if radius else middle


def _by_closed_forms(link: Claim) -> Outcome | None:
    values: dict[Node, Node] = {}
    for side in filter(has_series, expressions(link)):
        closed = closed_series(side)
        if closed is None or not all(decider(each)({}).holds for each in closed.conditions):
            return None
        values[side] = closed.value
    return decider(map_expressions(link, lambda side: values.get(side, side)))({})
