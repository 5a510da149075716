"""What the expansion of a term says of its series: a ball round the tail, or divergence."""

from __future__ import annotations

from dataclasses import replace
from math import factorial

from flint import arb, arb_series, ctx

from faulhaber_magics.series.outcomes import TERMS_STAY, OutOfReach, require
from faulhaber_magics.series.tails.expanded_functions import Functions, series_length
from faulhaber_magics.series.tails.expansions import CONSTANT, Expansion, Order, Part, ball
from faulhaber_magics.syntax.spelling import shortened

_HARMONIC: Order = (-1, -1)
"""1/(k log k) diverges, and every lesser order converges."""
_GUARD_BITS = 128


def vanishes(parts: Expansion) -> bool:
    trends = ((part.scale.trend, part.order) for part in parts)
    return all(trend == -1 or (trend == 0 and order < CONSTANT) for trend, order in trends)


def is_summable(part: Part) -> bool:
    """An alternating term need only tend to 0, since it is monotonic in the end."""
    if part.scale.trend != 0:
        return part.scale.trend == -1
    limit = CONSTANT if part.scale.sign < 0 else _HARMONIC
    return all(o < limit for o in part.terms) and all(o < _HARMONIC for o in part.errors)


def divergence(parts: Expansion, far: Functions, index: str) -> tuple[str, int] | None:
    """The reason, and the sign of the infinity that the sums tend to, or 0."""
    try:
        lead = far.lead([part for part in parts if not is_summable(part)])
    except OutOfReach:
        return None
    trend, side = lead.scale.trend, 0 if lead.scale.sign < 0 else 1 if lead.factor > 0 else -1
    if trend == 1 or (trend == 0 and lead.order >= CONSTANT):
        return TERMS_STAY, side
    if trend == 0 and side and lead.order >= _HARMONIC:
        return falls_like(lead.order, index), side
    return None


def falls_like(order: Order, index: str) -> str:
    power, logs = -order[0], order[1]
    exponent = str(power) if power.denominator == 1 else f"({power})"
    own = [index if power == 1 else f"{index}^{shortened(exponent)}"] * bool(power)
    log = [f"log({index})" + f"^{abs(logs)}" * (abs(logs) > 1)]
    top, bottom = (log, own) if logs > 0 else (["1"], own + log * bool(logs))
    below = bottom[0] if len(bottom) == 1 else f"({' '.join(bottom)})"
    return f"its terms fall only like {top[0]}/{below}, whose sum has no bound"


def tail(parts: Expansion, far: Functions) -> arb:
    """The sum from the start on."""
    total, either = arb(0), arb(0, 1)
    for part in parts:
        require(is_summable(part))
        if part.scale.trend:
            total += either * far.supremum([part]) / (1 - far.fall(part))
            continue
        add_up = _power_tail if part.scale.sign > 0 else _alternating_tail
        with ctx.workprec(_useful_bits(part, far)):
            known = [(add_up(order, far), number) for order, number in part.terms.items()]
            bounds = [
                (_power_tail(order, far).upper(), size) for order, size in part.errors.items()
            ]
        for powers, number in known:
            total += powers * number
        for powers, size in bounds:
            total += either * size * powers
    require(total.is_finite())
    return total


def _useful_bits(part: Part, far: Functions) -> int:
    """Hurwitz's zeta function is dear, and the error of an expansion hides its further bits.

    FLINT's error is absolute, so the bits count from the point.
    """
    if not part.errors:
        return ctx.prec
    return min(ctx.prec, int(-max(part.errors)[0] * far.start.bit_length()) + _GUARD_BITS)


def waving_tail(parts: Expansion, angle: arb, far: Functions) -> arb:
    """With the factor sin(angle k + c). Abel's summation bounds it for terms that fall to 0."""
    size = arb(0)
    for part in parts:
        steady = Part(replace(part.scale, sign=1), errors=part.errors)
        if part.scale.trend != 0:
            size += abs(tail(far.envelope([part]), far))
            continue
        size += abs(tail([steady], far)) if part.errors else 0
        gap = abs((angle / 2).sin() if part.scale.sign > 0 else (angle / 2).cos())
        for order, number in part.terms.items():
            require(order < CONSTANT)
            first = far.size_at_start(order)
            require(order[1] <= 0 or arb(far.start).log() * ball(-order[0]) > order[1])
            size += abs(ball(number)) * (first / gap if gap > 0 else _absolute_tail(order, far))
    return arb(0, 1) * size.upper()


def _absolute_tail(order: Order, far: Functions) -> arb:
    require(order < _HARMONIC)
    return _power_tail(order, far)


def _power_tail(order: Order, far: Functions) -> arb:
    """By a derivative of Hurwitz's zeta function, or between two integrals."""
    (power, logs), start = order, arb(far.start)
    if logs >= 0:
        with series_length(logs + 1):
            zeta = arb_series([ball(-power), -1]).zeta(start)
        return zeta[logs] * factorial(logs)
    if power < -1:
        return (_power_tail((power, 0), far) * start.log() ** logs).union(arb(0))
    least, most = (end.log() ** (logs + 1) / (-logs - 1) for end in (start, start - 1))
    return least.union(most)


def _alternating_tail(order: Order, far: Functions) -> arb:
    (power, logs), sign = order, -1 if far.start % 2 else 1
    if logs < 0:  # Leibniz's bound, for terms that fall.
        return (far.size_at_start(order) * sign).union(arb(0))
    with series_length(logs + 1):
        s = arb_series([ball(-power), -1])
        # At s = 1 the two poles cancel, so both are taken out.
        even, odd = (s.zeta(arb(far.start + j) / 2, deflate=power == -1) for j in (0, 1))
        total = (even - odd) * (-s * arb(2).log()).exp()
    return total[logs] * factorial(logs) * sign
