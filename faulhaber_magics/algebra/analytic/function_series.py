"""The Taylor coefficients of the catalogue's analytic functions, in their last argument.

They come from the derivative in each entry. Where that has only a removable singularity at 0, the
defining series is used. A function with a pole at the point is first written without one.
"""

from __future__ import annotations

from collections.abc import Callable
from math import factorial

from flint import fmpq

from faulhaber_magics.algebra import known
from faulhaber_magics.algebra.arithmetic import times
from faulhaber_magics.algebra.generic import assume_nonzero
from faulhaber_magics.algebra.ratio import Ratio, Value
from faulhaber_magics.algebra.trees import expanded
from faulhaber_magics.core.pacing import paced
from faulhaber_magics.errors import UndefinedError
from faulhaber_magics.limits import check_degree
from faulhaber_magics.syntax.substitution import substitute
from faulhaber_magics.syntax.tree import Call, Node, Num, Sym, add, call, multiply, node

_POINT = Sym("<point>")
_QUOTIENTS = {"tan": ("sin", "cos"), "cot": ("cos", "sin"), "tanh": ("sinh", "cosh")}


def slope_of(atom: Node) -> Node | None:
    """The derivative in the last argument."""
    match atom:
        case Call("besseli", (n, x)):
            return (call("besseli", n - 1, x) + call("besseli", n + 1, x)) / 2
        case Call("zeta", (s, a)):
            return -s * call("zeta", s + 1, a)
        case Call("reciprocal_gamma", (x,)):
            return -call("digamma", x) * atom
        case Call(name, arguments) if name in known.DERIVATIVES:
            return known.DERIVATIVES[name](*arguments)
    return None


def without_pole(atom: Call, point: Value) -> Node | None:
    """An equal tree whose calls are analytic at the point, if this one may not be."""
    u = atom.args[-1]
    if atom.name in _QUOTIENTS:
        top, bottom = _QUOTIENTS[atom.name]
        return call(top, u) / call(bottom, u)
    if not isinstance(point, fmpq) or point.q != 1 or point > 0:
        return None
    check_degree(steps := 1 - int(point.p), "the series")
    if atom.name == "gamma":
        return call("gamma", u + steps) / multiply(u + i for i in range(steps))
    if atom.name == "reciprocal_gamma":
        return call(atom.name, u + steps) * multiply(u + i for i in range(steps))
    if atom.name == "digamma":
        return call("digamma", u + steps) - add(1 / (u + i) for i in range(steps))
    return None


def coefficients_at(
    atom: Call, point: Value, count: int, derivative: Callable[[Value, Sym], Value | None]
) -> list[Value] | None:
    """None if the function is not known to be analytic there."""
    match atom:
        case Call("polylog", (s, _)) if point == 0:
            return [known.evaluate(node(j) ** -s) if j else fmpq(0) for j in range(count)]
        case Call("polylog") if not assume_nonzero(point - 1):
            return None
        case Call("besseli", (Num(order), _)) if point == 0:
            return [_of_bessel(abs(int(order.p)), j) for j in range(count)]
    function: Value | None = Ratio.atom(atom.with_children((*atom.args[:-1], _POINT)))
    found: list[Value] = []
    known_steps: dict[Value, tuple[Value, Value | None]] = {}
    scale = fmpq(1)
    # The first derivative shows a branch point at which the function itself has a value.
    for j in paced(range(max(count, 2)), "the series"):
        if function is None:
            return None
        if function not in known_steps:  # The derivatives of a sine come round again.
            if (value := _analytic_value(function, point)) is None:
                return None
            known_steps[function] = value, derivative(function, _POINT)
        value, function = known_steps[function]
        found.append(times(value, scale))
        scale /= j + 1
    return found[:count]


def _analytic_value(function: Value, point: Value) -> Value | None:
    try:
        value = known.evaluate(substitute(expanded(function), {_POINT.name: expanded(point)}))
    except UndefinedError:
        return None
    return value if assume_nonzero(Ratio.of(value).denominator) else None


def _of_bessel(order: int, power: int) -> fmpq:
    half, odd = divmod(power - order, 2)
    if half < 0 or odd:
        return fmpq(0)
    return fmpq(1, factorial(half) * factorial(half + order) * 2**power)
