"""A ball round a long sum of a smooth function, by the formula of Euler and Maclaurin.

The sum of f(k) for a <= k < b is the integral of f from a to b, plus the sum over 1 <= j <= m of
B(j)/j! (f^(j-1)(b) - f^(j-1)(a)), with an error of at most 4/(2 pi)^m times the integral of
|f^(m)|, for even m. If f is analytic and at most M in a box that reaches r beyond the interval,
Cauchy's estimate bounds |f^(m)| by m! M/r^m.

The range is halved until that error is small enough on each piece. Near a singularity the pieces
become short, and are added term by term. `NotSmoothError` means that the summand has no known
continuation, or that it needs too many pieces, as one that oscillates does.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import reduce
from operator import add, mul
from typing import Any

from flint import acb, acb_series, arb, ctx, fmpq

from faulhaber_magics.algebra.evaluate import Values, evaluate
from faulhaber_magics.algebra.ratio import Ratio
from faulhaber_magics.algebra.trees import expanded
from faulhaber_magics.budget import spend
from faulhaber_magics.domains.polynomials import has_integer_coefficients
from faulhaber_magics.syntax.substitution import substitute
from faulhaber_magics.syntax.tree import (
    Add,
    Call,
    Div,
    Mul,
    Neg,
    Node,
    Pow,
    Sym,
    call,
    map_children,
    walk,
)

Compile = Callable[[Node], Callable[[Values], acb]]
Analytic = Callable[[Any], Any]
"""Takes a complex ball or a power series, and gives the same."""

_HIGHEST_PRECISION = 7_000
"""In bits. The work grows about as its cube."""
_MOST_PIECES, _PIECES_A_BIT = 200, 16
_MOST_SHORT_PIECES = 60
_RECIPROCALS: dict[str, Callable[..., Node]] = {
    "exp": lambda x: call("exp", -x),
    "factorial": lambda n: call("reciprocal_factorial", n),
}
_ENTIRE = ("exp", "sin", "cos")


class NotSmoothError(Exception):
    pass


class _OffTheDomainError(Exception):
    """A ball may reach a branch cut."""


def smooth_sum(body: Node, index: str, low: int, high: int, compile_balls: Compile) -> acb:
    """`compile_balls` gives the value of a tree at numbers."""
    if ctx.prec > _HIGHEST_PRECISION:
        raise NotSmoothError
    total = acb(0)
    if any(_is_sign(part) and index in part.free for part in walk(body)):
        if (high - low) % 2 == 0:
            total, high = compile_balls(body)({index: fmpq(high)}), high - 1
        pair = (substitute(body, {index: 2 * Sym(index) + low + step}) for step in (0, 1))
        body, low, high = Add(tuple(map(_with_signs_worked_out, pair))), 0, (high - low) // 2
    # The ends must be exact, and a short piece far out must keep its digits.
    wanted = ctx.prec
    with ctx.extraprec(max(abs(low), abs(high)).bit_length()):
        if ctx.prec > _HIGHEST_PRECISION:
            raise NotSmoothError
        return total + _Summation(body, index, compile_balls, wanted).over(low, high + 1)


def _is_sign(tree: Node) -> bool:
    return isinstance(tree, Pow) and not tree.base.free and evaluate(tree.base) == -1


def _with_signs_worked_out(tree: Node) -> Node:
    return (
        expanded(evaluate(tree)) if _is_sign(tree) else map_children(tree, _with_signs_worked_out)
    )


class _Summation:
    def __init__(self, body: Node, index: str, compile_balls: Compile, bits: int) -> None:
        self._function = _analytic(body, compile_balls)
        self._index, self._term, self._bits = index, compile_balls(body), bits
        self._order = 2 * (bits // 8 + 2)
        self._cost = sum(1 for _ in walk(body)) * (2 + int((ctx.prec / 400) ** 1.5))

    def over(self, start: int, stop: int) -> acb:
        scale = max(self._at(k).abs_upper() for k in (start, start + 1, stop - 1))
        total, corrections = acb(0), dict[int, int]()
        pending, short = [(start, stop)], 0
        for _ in range(_MOST_PIECES + _PIECES_A_BIT * (stop - start).bit_length()):
            if not pending:
                ends = (self._correction(end) * side for end, side in corrections.items() if side)
                return sum(ends, total)
            a, b = pending.pop()
            tolerance = max(scale, total.abs_upper()) * arb(2) ** -self._bits
            if (whole := self._largest(a, b, 0) * (b - a)) < tolerance:
                total += self._round_zero(whole, a, b)
            elif (error := self._error(a, b)) < tolerance:
                total += self._integral(a, b, tolerance) + self._round_zero(error, a, b)
                corrections[a] = corrections.get(a, 0) - 1
                corrections[b] = corrections.get(b, 0) + 1
            elif b - a > 2 * self._bits:
                pending += [((a + b) // 2, b), (a, (a + b) // 2)]
            elif (short := short + 1) <= _MOST_SHORT_PIECES:
                total += sum(map(self._at, range(a, b)), acb(0))
            else:
                break
        raise NotSmoothError

    def _at(self, k: int) -> acb:
        spend(self._cost)
        return self._term({self._index: fmpq(k)})

    def _on(self, ball: acb, is_analytic: bool = True) -> acb:
        """It is finite only where the function is analytic, so the flag needs no heed."""
        spend(self._cost)
        try:
            return acb(self._function(ball))
        except _OffTheDomainError:
            return acb("nan")

    def _box(self, a: int, b: int, reach: int) -> acb:
        return acb(arb(fmpq(a + b, 2), fmpq(b - a, 2) + reach), arb(0, reach))

    def _largest(self, a: int, b: int, reach: int) -> arb:
        ball = self._on(self._box(a, b, reach))
        return ball.abs_upper() if ball.is_finite() else arb("inf")

    def _round_zero(self, radius: arb, a: int, b: int) -> acb:
        spread = arb(0, radius.abs_upper())
        return acb(spread, 0 if self._is_real(a, b) else spread)

    def _is_real(self, a: int, b: int) -> bool:
        return bool(self._on(self._box(a, b, 0)).imag.is_zero())

    def _error(self, a: int, b: int) -> arb:
        reach = max((b - a) // 2, self._bits)
        slope = arb.fac_ui(self._order) / (2 * arb.pi() * reach) ** self._order
        return 4 * slope * self._largest(a, b, reach) * (b - a)

    def _integral(self, a: int, b: int, tolerance: arb) -> acb:
        found = acb.integral(self._on, a, b, abs_tol=tolerance, rel_tol=arb(2) ** -self._bits)
        return acb(found.real) if self._is_real(a, b) else found

    def _correction(self, end: int) -> acb:
        spend(self._cost * self._order * 4)
        with _series_length(self._order + 2):
            series = acb_series(self._function(acb_series([end, 1])))
            if series.prec < self._order:
                raise NotSmoothError
            terms = enumerate(series.coeffs()[: self._order], start=1)
            return sum((c * (fmpq.bernoulli(j) / j) for j, c in terms), acb(0))


@contextmanager
def _series_length(length: int) -> Iterator[None]:
    before, ctx.cap = ctx.cap, length
    try:
        yield
    finally:
        ctx.cap = before


def _analytic(tree: Node, compile_balls: Compile) -> Analytic:
    if not tree.free:
        constant = compile_balls(tree)({})
        return lambda _: constant
    if isinstance(tree, Sym):
        return lambda z: z
    if not isinstance(tree, Add | Mul | Neg | Div | Pow | Call):
        raise NotSmoothError
    if isinstance(tree, Div) and isinstance(tree.bottom, Mul):
        # A wide ball round a product may hold 0, although none round a factor does.
        return _analytic(Mul((tree.top, *(1 / each for each in tree.bottom.items))), compile_balls)
    if isinstance(tree, Div) and isinstance(tree.bottom, Pow) and tree.bottom.exponent.free:
        return _analytic(tree.top * Pow(tree.bottom.base, -tree.bottom.exponent), compile_balls)
    if isinstance(tree, Div) and isinstance(tree.bottom, Call) and tree.bottom.name in _RECIPROCALS:
        return _analytic(
            tree.top * _RECIPROCALS[tree.bottom.name](*tree.bottom.args), compile_balls
        )
    operation = _operation(tree)
    parts = [_analytic(child, compile_balls) for child in tree.children]
    return lambda z: operation(*(part(z) for part in parts))


def _operation(tree: Node) -> Callable[..., Any]:
    if isinstance(tree, Add | Mul):
        operator = add if isinstance(tree, Add) else mul
        return lambda *parts: reduce(operator, parts)
    if isinstance(tree, Neg):
        return lambda x: -x
    if isinstance(tree, Div):
        return lambda top, bottom: top * (1 / _nonzero(bottom))
    if isinstance(tree, Pow):
        exponent = None if tree.exponent.free else evaluate(tree.exponent)
        if isinstance(exponent, fmpq) and exponent.q == 1 and exponent.height_bits() < 16:
            n = int(exponent.p)
            return lambda x, _: _finite(x) ** n if n >= 0 else (1 / _nonzero(x)) ** -n
        return lambda x, y: (_to_the_right(x).log() * y).exp()
    assert isinstance(tree, Call)
    name = tree.name
    if name in _ENTIRE:
        return lambda x: getattr(_finite(x), name)()
    if name in ("log", "sqrt", "atan", "gamma"):
        return lambda x: getattr(_to_the_right(x), name)()
    is_whole = has_integer_coefficients(value := Ratio.of(evaluate(tree.args[0])))
    if len(tree.args) == 1 and is_whole and all(isinstance(atom, Sym) for atom in value.used()):
        if name == "factorial":
            return lambda n: _to_the_right(n + 1).gamma()
        if name == "reciprocal_factorial":
            return lambda n: (-_to_the_right(n + 1).lgamma()).exp()
        if name == "harmonic" and value.num.total_degree() == 1:
            return lambda n: _digamma(_to_the_right(n + 1)) + arb.const_euler()
    raise NotSmoothError


def _digamma(x: Any) -> Any:
    return x.digamma() if isinstance(x, acb) else x.lgamma().derivative() / x.derivative()


def _finite(x: Any) -> Any:
    """A power 0 or a sine would make a pole finite."""
    if isinstance(x, acb) and not x.is_finite():
        raise _OffTheDomainError
    return x


def _nonzero(x: Any) -> Any:
    if isinstance(x, acb) and _finite(x).contains(0):
        raise _OffTheDomainError
    return x


def _to_the_right(x: Any) -> Any:
    """No branch cut or pole of these functions has a positive real part.

    A series needs no test, since it is taken at a point inside a box that has passed.
    """
    if isinstance(x, acb) and not _finite(x).real > 0:
        raise _OffTheDomainError
    return x
