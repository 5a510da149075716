"""Any other function in the bases P, Q, Pc and Qc, to so many digits. Nothing here is exact.

The corollary to Lemma 2.1 gives each coefficient as a series in those of f, which converges when
f is analytic on the disc |x| <= 4. The sums equal the Fourier coefficients of f(2 cos t - 2), which
are far quicker to find.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from typing import Any

import mpmath
import sympy
from flint import fmpq

from faulhaber_magics.algebra.answers import Written
from faulhaber_magics.algebra.trees import summed
from faulhaber_magics.budget import foresee, spend
from faulhaber_magics.core.bases import from_symmetric
from faulhaber_magics.errors import FaulhaberError
from faulhaber_magics.exchange.python_values import Foreign
from faulhaber_magics.exchange.to_sympy import to_sympy
from faulhaber_magics.expressions.change_of_basis import factors_of_member
from faulhaber_magics.limits import check_limit
from faulhaber_magics.sums.solution import Solution
from faulhaber_magics.syntax.rounded import Rounded
from faulhaber_magics.syntax.tree import Defined, Definition, Mul, Neg, Node, Sym

Function = Callable[[Any], Any]

MOST_DIGITS = 200
MOST_TERMS = 200
_RADIUS = 4
_FEW_POINTS = 32
_MOST_POINTS = 2_048
_TESTED_DIGITS = 12
_GUARD_DIGITS = 15
_UNITS_A_VALUE = 300
_UNITS_A_CALL = 1_000
_LEAST_VALUES = 100
_PLAIN_BESSEL = type("besseli", (sympy.Function,), {})
"""SymPy hands this to mpmath by its name. Its own spends far longer rewriting each value."""


def approximated(
    source: Node, basis: str, count: int, digits: int, plainer: Node | None = None
) -> Solution:
    """`plainer` is the same function, in a shape that is quicker to evaluate."""
    check_limit(digits, MOST_DIGITS, "--digits is {}")
    check_limit(count, MOST_TERMS, "--terms is {}, for a series that is not exact")
    function, x = _function(source if plainer is None else plainer)
    # Late coefficients are tiny, and each is wanted to its own digits.
    precision = 2 * digits + 4 * count + _GUARD_DIGITS
    with mpmath.workdps(precision):
        _require_analytic(function)
        symmetric, noise = _fourier(function, count + 1, precision - _GUARD_DIGITS)
        found = from_symmetric(symmetric, basis, mpmath.re(function(mpmath.mpf(0))))
        terms = [
            _term(c, min(digits, int(mpmath.log10(abs(c) / noise))), factors_of_member(x, basis, j))
            for j, c in enumerate(found)
            if abs(c) > 10 * noise
        ]
    if isinstance(source, Foreign):
        source = Defined(Definition("f", (x.name,), summed(terms)), (x,))
    note = (f"The coefficients are approximate, to at most {digits} significant digits.",)
    answer = Written(summed(terms))
    return Solution(source, answer, notes=(note,), is_truncated=True, is_approximate=True)


def _function(source: Node) -> tuple[Function, Sym]:
    given = source.function if isinstance(source, Foreign) else to_sympy(source)
    if hasattr(given, "_sympy_"):
        given = given._sympy_()
    if not isinstance(given, sympy.Expr) or isinstance(given, sympy.Lambda):
        numeric = given
        with suppress(Exception):  # Whatever a user's function raises, it does not take symbols.
            given = numeric(sympy.Symbol("x"))
        if not isinstance(given, sympy.Expr) or isinstance(given, sympy.Lambda):
            return _guarded(numeric), Sym("x")
    symbols = list(given.free_symbols) or [sympy.Symbol("x")]
    if len(symbols) > 1:
        raise FaulhaberError("a series with approximate coefficients needs a function of x alone")

    given = given.replace(sympy.besseli, _PLAIN_BESSEL)
    units = _UNITS_A_CALL * len(given.atoms(sympy.Function, sympy.Pow))
    foresee(units * _LEAST_VALUES, "the series")

    def at(point: Any) -> Any:
        digits = mpmath.mp.dps
        real, imaginary = (sympy.Float(part, digits) for part in (point.real, point.imag))
        value = given.evalf(digits, subs={symbols[0]: real + sympy.I * imaginary})
        if not value.is_finite:
            raise ZeroDivisionError
        return mpmath.mpc(*(sympy.Float(part, digits) for part in value.as_real_imag()))

    return _guarded(at, units), Sym(symbols[0].name)


def _guarded(function: Function, units: int = 0) -> Function:
    def at(point: Any) -> Any:
        spend(_UNITS_A_VALUE + units)
        try:
            value = function(point)
            is_float = isinstance(value, float | complex)
            value = mpmath.mpmathify(value, strings=False)
        except ZeroDivisionError:
            raise _divergence() from None
        except Exception as error:
            cause = (
                f"{type(error).__name__}; it must take mpmath's complex numbers, or a SymPy symbol"
            )
            raise FaulhaberError(f"the function cannot be evaluated ({cause})") from None
        if is_float:
            raise FaulhaberError("the function gives floats; write it with mpmath or SymPy")
        if not mpmath.isfinite(value):
            raise _divergence()
        return value

    return at


def _divergence() -> FaulhaberError:
    need = f"the function must be analytic for |x| <= {_RADIUS}"
    return FaulhaberError(f"the series for the coefficients diverge, or barely converge: {need}")


def _require_analytic(function: Function) -> None:
    """By Cauchy's theorem, f has no negative powers on the circle if it is analytic inside."""
    values, size = [function(mpmath.mpc(_RADIUS))], 1
    while size < _MOST_POINTS:
        size *= 2
        new = [
            function(_RADIUS * mpmath.expjpi(mpmath.mpf(2 * i) / size)) for i in range(1, size, 2)
        ]
        values = [value for pair in zip(values, new, strict=True) for value in pair]
        if size > _FEW_POINTS:
            roots = mpmath.unitroots(size)
            moments = (
                mpmath.fdot(values, (roots[i * j % size] for i in range(size)))
                for j in range(1, 25)
            )
            tolerance = size * max(map(abs, values)) * mpmath.mpf(10) ** -_TESTED_DIGITS
            excess = mpmath.fsum(values) - size * function(mpmath.mpf(0))
            if all(abs(moment) <= tolerance for moment in (excess, *moments)):
                return
        if _FEW_POINTS <= size <= 4 * _FEW_POINTS and _has_plain_singularity(function, values):
            break
    raise _divergence()


def _has_plain_singularity(function: Function, values: list[Any]) -> bool:
    """Whether other points of the circle show the same negative powers, so more would not help.

    A high positive power can pass for a negative one, but not alike on two unrelated grids. A
    function with a sharp peak is not judged, since neither grid has its shape.
    """
    sizes = [abs(value) for value in values]
    if max(sizes) > 8 * mpmath.fsum(sizes) / len(sizes):
        return False
    ours = _negative_powers(values, mpmath.unitroots(len(values)))
    if mpmath.norm(ours) <= max(sizes) / 10**4:
        return False
    count = len(values) - 3
    points = [mpmath.expjpi(mpmath.mpf(2 * i + 0.75) / count) for i in range(count)]
    theirs = _negative_powers([function(_RADIUS * point) for point in points], points)
    return bool(mpmath.norm(ours - theirs) < mpmath.norm(ours) / 3)


def _negative_powers(values: list[Any], points: list[Any]) -> Any:
    """Estimates of the first few, from values at evenly spaced points of the unit circle."""
    moments = [mpmath.fdot(values, (point**j for point in points)) for j in range(1, 5)]
    return mpmath.matrix(moments) / len(values)


def _fourier(function: Function, count: int, digits: int) -> tuple[list[Any], Any]:
    """The first cosine coefficients of f(2 cos t - 2), and a bound on their errors."""
    size = 2 * count + 8
    before: list[Any] = []
    while size <= 2 * _MOST_POINTS:
        cosines = [mpmath.cospi(mpmath.mpf(i) / (2 * size)) for i in range(4 * size)]
        values = [function(2 * cosines[2 * i + 1] - 2) for i in range(size)]
        noise = max(max(map(abs, values)), mpmath.mpf(10) ** -digits) * mpmath.mpf(10) ** -digits
        if any(abs(mpmath.im(value)) > noise for value in values):
            raise FaulhaberError("the function must be real for real x")
        spend(count * size)
        found = [
            mpmath.re(
                mpmath.fdot(values, (cosines[(2 * i + 1) * j % (4 * size)] for i in range(size)))
            )
            / size
            for j in range(count)
        ]
        if before and all(abs(a - b) <= noise for a, b in zip(found, before, strict=True)):
            return found, 4 * count * noise
        before, size = found, 2 * size
    raise _divergence()


def _term(coefficient: Any, digits: int, member: list[Node]) -> Node:
    text = mpmath.nstr(abs(coefficient), digits, min_fixed=-5, max_fixed=digits).replace("e+", "e")
    exact = sympy.Rational(text)
    number = Rounded(fmpq(int(exact.p), int(exact.q)), text)
    tree = Mul((number, *member)) if member else number
    return Neg(tree) if coefficient < 0 else tree
