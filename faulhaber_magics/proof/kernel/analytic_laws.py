"""What the kernel knows of the trigonometric functions and of gamma, apart from the evaluator."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from flint import fmpq

from faulhaber_magics.algebra.ratio import Ratio
from faulhaber_magics.algebra.trees import expanded
from faulhaber_magics.domains.obstacles import NeedsCases, Residue, Unproved
from faulhaber_magics.domains.polynomials import (
    combine,
    is_integer_valued,
    is_never_integer,
    linear_part,
    plain,
    whole,
)
from faulhaber_magics.domains.region import Region
from faulhaber_magics.syntax.substitution import substitute
from faulhaber_magics.syntax.tree import (
    Add,
    Binder,
    Call,
    Div,
    Mul,
    Neg,
    Node,
    Pow,
    Sym,
    call,
    map_children,
    multiply,
    node,
    walk,
)

CIRCULAR = ("sin", "cos", "tan", "cot")
_HYPERBOLIC = ("sinh", "cosh", "tanh")
_PI, _PI_AS_VARIABLE = Call("pi", ()), Sym("<pi>")
_I = call("sqrt", -1)
_LONGEST_PERIOD = 12
_NEW_NAMES = "zwuvyqrs"

Direction = tuple[bool, Node]
"""Whether the functions are circular, and a monomial of their arguments with no integer in it."""


@dataclass(frozen=True)
class Exponentials:
    """A tree in new indeterminates, which equals the old one where each has its meaning."""

    tree: Node
    meanings: dict[str, Node]


def has_waves(tree: Node) -> bool:
    return any(_is_wave(part, False) for part in walk(tree))


def in_exponentials(tree: Node, region: Region) -> Exponentials:
    """Euler's formulas, for arguments that are polynomials in the variables and pi.

    An argument is a sum of terms c u m, with c rational, m a monomial in the integers, and u one in
    the rest. A new indeterminate stands for exp(i g u), where g divides every c that goes with u,
    so exp(i c u m) is a whole power of it. Where u is pi and c is whole, -1 takes its place.
    """
    integers = region.variables | {part.index for part in walk(tree) if isinstance(part, Binder)}
    indices = integers - region.variables
    if not indices.isdisjoint(tree.free) or any(_binds_a_variable(part) for part in walk(tree)):
        raise Unproved("a name has two meanings")
    with_exp = any(isinstance(part, Call) and part.name in _HYPERBOLIC for part in walk(tree))
    calls = [part for part in walk(tree) if isinstance(part, Call) and _is_wave(part, with_exp)]
    terms = {each: list(_terms(each, integers)) for each in calls}
    steps: dict[Direction, fmpq] = {}
    for direction, coefficient, _ in (term for found in terms.values() for term in found):
        steps[direction] = steps.get(direction, fmpq(0)).gcd(coefficient)
    bases: dict[Direction, Node] = {}
    if (half_turn := (True, _PI_AS_VARIABLE)) in steps and steps[half_turn].q == 1:
        steps[half_turn], bases[half_turn] = fmpq(1), node(-1)
    names = [name for name in _NEW_NAMES if name not in tree.free | integers]
    unnamed = [direction for direction in steps if direction not in bases]
    if len(unnamed) > len(names):
        raise Unproved("there are too many angles")
    meanings: dict[str, Node] = {}
    for name, (is_circular, unit) in zip(names, unnamed, strict=False):
        bases[is_circular, unit] = Sym(name)
        angle = _swapped(expanded(_value(unit) * steps[is_circular, unit]), _PI_AS_VARIABLE, _PI)
        meanings[name] = call("exp", _I * angle if is_circular else angle)

    def rotation(wave: Call, side: int) -> Node:
        exponents: dict[Direction, Ratio] = {}
        for direction, coefficient, count in terms[wave]:
            more = count * (side * coefficient / steps[direction])
            exponents[direction] = more + exponents.get(direction, 0)
        return multiply(Pow(bases[each], expanded(power)) for each, power in exponents.items())

    def rewritten(part: Node) -> Node:
        if not isinstance(part, Call) or part not in terms:
            return map_children(part, rewritten)
        return _by_euler(part.name, rotation(part, 1), rotation(part, -1))

    return Exponentials(rewritten(tree), meanings)


def _is_wave(tree: Node, with_exp: bool) -> bool:
    names = (*CIRCULAR, *_HYPERBOLIC, *["exp"] * with_exp)
    return isinstance(tree, Call) and tree.name in names


def _binds_a_variable(tree: Node) -> bool:
    """Under a derivative, an exponential is no independent variable."""
    return isinstance(tree, Call) and tree.bound is not None


def _swapped(tree: Node, old: Node, new: Node) -> Node:
    return new if tree == old else map_children(tree, lambda child: _swapped(child, old, new))


def _value(tree: Node) -> Ratio:
    """A polynomial in the variables, pi, and powers such as 2^n."""
    if (value := plain(_swapped(tree, _PI, _PI_AS_VARIABLE))) is None:
        if isinstance(tree, Add | Mul | Neg | Div):
            value = combine(tree, [_value(child) for child in tree.children])
        elif isinstance(tree, Pow) and (whole(tree.base) or 0) > 1 and tree.exponent.free:
            value = Ratio.atom(tree)
    if value is None or not value.is_polynomial():
        raise Unproved("an angle is not a polynomial")
    return value


def _terms(wave: Call, integers: frozenset[str]) -> Iterator[tuple[Direction, fmpq, Ratio]]:
    angle = _value(wave.args[0])
    for powers, coefficient in angle.terms():
        counted = (p * (a.free <= integers) for a, p in zip(angle.atoms, powers, strict=True))
        count = Ratio.from_terms(angle.atoms, {tuple(counted): fmpq(1)})
        unit = Ratio.from_terms(angle.atoms, {powers: fmpq(1)}) / count
        if not unit.free.isdisjoint(integers):
            raise Unproved("a power mixes integers and indeterminates")
        yield (wave.name in CIRCULAR, expanded(unit)), coefficient, count


def _by_euler(name: str, ahead: Node, back: Node) -> Node:
    odd, even = (ahead - back) / 2, (ahead + back) / 2
    formulas = {
        "exp": ahead,
        "sin": -_I * odd,
        "cos": even,
        "tan": -_I * odd / even,
        "cot": _I * even / odd,
        "sinh": odd,
        "cosh": even,
        "tanh": odd / even,
    }
    return formulas[name]


def periods(tree: Node, region: Region) -> dict[str, int] | None:
    """Of sin(pi n/3) or the like, in each variable, if all are integers and it is short."""
    if not isinstance(tree, Call) or tree.name not in CIRCULAR or not tree.free <= region.variables:
        return None
    value = plain(_swapped(tree.args[0], _PI, _PI_AS_VARIABLE))
    if value is None or _PI_AS_VARIABLE not in value.used():
        return None
    turns = value / Ratio.atom(_PI_AS_VARIABLE) / 2
    slopes = {name: turns.derivative(Sym(name)).constant() for name in sorted(tree.free)}
    found = {name: int(slope.q) for name, slope in slopes.items() if slope is not None}
    is_short = max(found.values(), default=0) <= _LONGEST_PERIOD
    return found if is_short and len(found) == len(slopes) else None


def by_period(tree: Call, region: Region) -> Node:
    """A call that is periodic in its integers is a constant on each class of them."""
    if (found := periods(tree, region)) is None:
        return tree
    for name, period in found.items():
        if period > 1:
            raise NeedsCases(Residue(name, period))
    return substitute(tree, dict.fromkeys(found, node(0)))


def never_zero_unless(tree: Call, region: Region) -> Node | None:
    """A tree such that the call is not 0 wherever that is not; None if none is known.

    The zeros of sin and cos are multiples of pi/2, which is irrational. So of the rational
    functions over the rationals, only 0 itself makes one of them vanish.
    """
    is_known = _is_wave(tree, False) or tree.name == "reciprocal_gamma"
    if not is_known or (value := plain(tree.args[0])) is None:
        return None
    if tree.name == "reciprocal_gamma":
        return node(1) if is_never_integer(value, region) else None
    return node(1) if tree.name in ("cos", "cot", "cosh") else tree.args[0]


def by_factorials(tree: Call, region: Region) -> Node:
    """gamma or digamma at an integer, where it has a value; gamma(x + n) as gamma(x) rf(x, n)."""
    if (value := plain(tree.args[0])) is None:
        return tree
    if is_integer_valued(value, region):
        below = expanded(value - 1)
        if tree.name == "gamma":
            return call("factorial", below)
        return call("harmonic", below) - call("euler_gamma")
    steps = linear_part(value, region)
    start = value - steps.ratio()
    if tree.name != "gamma" or start == value or not start.free.isdisjoint(region.variables):
        return tree
    if not is_never_integer(start, region):
        return tree
    return call("gamma", expanded(start)) * call("rf", expanded(start), steps.tree())
