"""Conditions on an index that depend only on its remainder, and the remainders that they keep."""

from __future__ import annotations

from collections.abc import Callable
from math import gcd, lcm
from typing import NamedTuple

from faulhaber_magics.syntax import range_arithmetic as arithmetic
from faulhaber_magics.syntax.claims import Chain, Predicate
from faulhaber_magics.syntax.range_arithmetic import collected, integer
from faulhaber_magics.syntax.restricted import Condition, Either, parts_of
from faulhaber_magics.syntax.substitution import substitute
from faulhaber_magics.syntax.tree import Call, Node, node

_LONGEST_PERIOD = 420
_MOST_CLASSES = 48
"""Each class is a sum to solve. This many are prime to 210."""
_PARITIES = {"even": 0, "odd": 1}


class Congruence(NamedTuple):
    multiple: Node
    modulus: int
    is_denied: bool = False


def congruence_of(condition: Condition) -> Congruence | None:
    """That a polynomial with whole coefficients is a multiple of a number, or is not."""
    is_denied = isinstance(condition, Chain) and condition.operators == ("!=",)
    match condition:
        case Predicate(name, argument) if name in _PARITIES:
            multiple, modulus = argument - _PARITIES[name], node(2)
        case Chain((modulus, multiple), ("|",)):
            pass
        case Chain((left, right), ("=" | "!=",), Node() as modulus):
            multiple = left - right
        case Chain((Call("mod", (left, modulus)), right), ("=" | "!=",), None):
            remainder = integer(right)
            if remainder is None or not 0 <= remainder < (integer(modulus) or 0):
                return None
            multiple = left - right
        case _:
            return None
    size = integer(modulus)
    if size is None or size < 1 or not arithmetic.has_whole_coefficients(multiple):
        return None
    return Congruence(multiple, size, is_denied)


class Pattern(NamedTuple):
    period: int
    holds: Callable[[int], bool]


def pattern_of(condition: Condition, index: str) -> Pattern | None:
    """For a condition on the index alone that depends only on its remainder."""
    if any(tree.free - {index} for tree in parts_of(condition)):
        return None

    def at(tree: Node, place: int) -> int:
        value = integer(substitute(tree, {index: node(place)}))
        assert value is not None
        return value

    if (found := congruence_of(condition)) is not None:
        multiple, size, is_denied = collected(found.multiple), found.modulus, found.is_denied
        return Pattern(size, lambda k: (at(multiple, k) % size == 0) != is_denied)
    match condition:
        case Either(options):
            each = [[pattern_of(one, index) for one in option] for option in options]
            if any(None in option for option in each):
                return None
            alls = [all_of(list(filter(None, option))) for option in each]
            return Pattern(all_of(alls).period, lambda k: any(one.holds(k) for one in alls))
        case Chain((Call("gcd", (a, b)), right), ("=" | "!=" as sign,), None):
            a, b = (b, a) if b.free else (a, b)
            period, wanted, a = integer(b), integer(right), collected(a)
            if period and wanted is not None and arithmetic.has_whole_coefficients(a):
                return Pattern(
                    abs(period), lambda k: (gcd(at(a, k), period) == wanted) == (sign == "=")
                )
    return None


def all_of(patterns: list[Pattern]) -> Pattern:
    period = lcm(*(each.period for each in patterns))
    return Pattern(period, lambda k: all(each.holds(k) for each in patterns))


def classes_of(pattern: Pattern) -> tuple[int, list[int]] | None:
    """The shortest period, and the remainders that are kept. None if they are too many."""
    if pattern.period > _LONGEST_PERIOD:
        return None
    kept = [pattern.holds(k) for k in range(1, pattern.period + 1)]
    period = next(p for p in range(1, len(kept) + 1) if kept == kept[p:] + kept[:p])
    residues = [k % period for k in range(1, period + 1) if kept[k - 1]]
    return (period, residues) if len(residues) <= _MOST_CLASSES else None
