"""A ball round the value of a tree with no variable, found without its exact value.

Arithmetic, sums, products and the functions that have enclosures work on balls. Every other call,
and every limit and integer argument, is left to the exact evaluator.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from functools import reduce
from operator import add, mul, neg, truediv

from flint import acb, arb, ctx, fmpq

from faulhaber_magics.algebra.catalogue import CATALOGUE
from faulhaber_magics.algebra.closures import is_stepwise, quoted
from faulhaber_magics.algebra.evaluate import Values, compiled
from faulhaber_magics.algebra.ratio import Ratio, Value
from faulhaber_magics.algebra.trees import expanded
from faulhaber_magics.budget import foresee, spend
from faulhaber_magics.core.pacing import sampled
from faulhaber_magics.errors import LimitError
from faulhaber_magics.expressions.digits.euler_maclaurin import NotSmoothError, smooth_sum
from faulhaber_magics.limits import check_terms
from faulhaber_magics.syntax.substitution import inline, substitute
from faulhaber_magics.syntax.tree import (
    ONE,
    Add,
    Binder,
    Call,
    Div,
    Fold,
    Mul,
    Neg,
    Node,
    Num,
    Pow,
    Product,
    Series,
    Sym,
    call,
    walk,
)

Enclosure = Callable[[Values], acb]

_FEW_TERMS = 5_000
_FEW_PARTS = 8
_BESSEL_SERIES, _BESSEL_INTEGRAL = (400, 2), (10, 2.5)
"""The bits of precision at which one value costs a unit, and the power by which that grows."""
_BESSEL_ORDERS_A_POINT = 1_000
"""The asymptotic series serves while the square of the order is under so many times the point."""
_LARGE_INDEX = 300
"""From here on a ball round a factorial or a harmonic number is quicker than the number."""


class ImpreciseError(Exception):
    """The working precision does not settle the matter. It may be a pole."""


def ball_of(tree: Node) -> acb:
    """At the working precision."""
    spend(_units(tree), "the digits")
    return _compiled(tree)({})


def _units(tree: Node) -> int:
    calls = sum(isinstance(part, Call | Pow) for part in walk(tree))
    return sum(1 for _ in walk(tree)) + int(calls * (1 + (ctx.prec / 300) ** 1.5))


def _compiled(tree: Node) -> Enclosure:
    if isinstance(tree, Num):
        number = acb(arb(tree.value))
        return lambda _: number
    if isinstance(tree, Sym):
        return lambda values: acb(_rational(values[tree.name]))
    inner = _operation(tree)

    def finite(values: Values) -> acb:
        if not (ball := inner(values)).is_finite():
            raise ImpreciseError
        return ball

    return finite


def _operation(tree: Node) -> Enclosure:
    if isinstance(tree, Binder) and (not isinstance(tree, Fold) or tree.times == ONE):
        return _over_range(tree)
    if isinstance(tree, Series):
        return lambda values: _of_series(tree, values)
    if isinstance(tree, Call) and tree.name in _AT_LARGE_INDICES:
        return _at_an_index(tree)
    function = _function(tree)
    if function is None:
        return _exactly(tree)
    parts = [_compiled(child) for child in tree.children]
    if len(parts) <= _FEW_PARTS:
        return lambda values: function(*(part(values) for part in parts))

    def run(values: Values) -> acb:
        known = _samples(lambda place: parts[place](values), len(parts))
        return function(*(known[i] if i in known else part(values) for i, part in enumerate(parts)))

    return run


def _samples(step: Callable[[int], acb], count: int) -> dict[int, acb]:
    """From two places, since FLINT has short cuts at special points, such as gamma(1/32)."""
    known, shift = sampled(step, count, "the digits"), count // 7 | 1
    if count > _FEW_PARTS:
        nearer = sampled(lambda place: step(place - shift), count, "the digits")
        known |= {place - shift: ball for place, ball in nearer.items()}
    return known


def _bessel(n: acb, x: acb) -> acb:
    if not (n.imag.is_zero() and n.real.is_integer()):
        return acb("nan")
    # FLINT integrates where both the power series and the asymptotic one are too long.
    is_integral = abs(x) > ctx.prec // 2 and abs(n) ** 2 > _BESSEL_ORDERS_A_POINT * abs(x)
    bits_a_unit, growth = _BESSEL_INTEGRAL if is_integral else _BESSEL_SERIES
    spend(int((ctx.prec / bits_a_unit) ** growth), "the Bessel function")
    return x.bessel_i(n)


_ALSO_ON_BALLS: dict[str, Callable[..., acb]] = {
    "abs": lambda x: acb(abs(x.real)) if x.imag.is_zero() else acb("nan"),
    "besseli": _bessel,
}


def _function(tree: Node) -> Callable[..., acb] | None:
    if isinstance(tree, Add | Mul):
        operator = add if isinstance(tree, Add) else mul
        return lambda *parts: reduce(operator, parts)
    if isinstance(tree, Call):
        return _ALSO_ON_BALLS.get(tree.name) or CATALOGUE[tree.name].enclosure
    operators: dict[type, Callable[..., acb]] = {Neg: neg, Div: truediv, Pow: pow}
    return operators.get(type(tree))


def _rational(index: Value) -> fmpq:
    assert isinstance(index, fmpq), "only the index of a sum is ever given a value"
    return index


def _exactly(tree: Node) -> Enclosure:
    closure = compiled(tree)

    def run(values: Values) -> acb:
        value = closure(values)
        if not isinstance(value, Ratio):
            return acb(value)
        written = expanded(value)
        for part in walk(written):
            if not isinstance(part, Num | Series) and _function(part) is None:
                raise LimitError(f"the digits of {quoted(part)} cannot be found")
        return _compiled(written)({})

    return run


def _of_series(tree: Series, values: Values) -> acb:
    from faulhaber_magics.series.enclosing import admit_digits, enclose

    admit_digits(tree, ctx.prec)
    point = {name: _rational(value) for name, value in values.items()}
    if (ball := enclose(tree, point, ctx.prec)) is None:
        raise LimitError(f"no bound on the tail of {quoted(tree)} was found, so it has no digits")
    return acb(ball)


def _harmonic(n: int, order: int = 1) -> acb | None:
    if order == 1:
        return acb(n + 1).digamma() + arb.const_euler()
    return acb(order).zeta() - acb(order).zeta(acb(n + 1)) if order > 1 else None


def _binomial(n: int, k: int) -> acb | None:
    if not 0 <= k <= n:
        return None
    return acb(n + 1).gamma() * acb(k + 1).rgamma() * acb(n - k + 1).rgamma()


_AT_LARGE_INDICES: dict[str, Callable[..., acb | None]] = {
    "factorial": lambda n: acb(n + 1).gamma(),
    "harmonic": _harmonic,
    "binomial": _binomial,
    "catalan": lambda n: acb(2 * n + 1).gamma() * acb(n + 1).rgamma() * acb(n + 2).rgamma(),
    "fibonacci": lambda n, *x: None if x else acb(arb.fib(n)),
    "lucas": lambda n, *x: None if x else acb(arb.fib(n - 1) + arb.fib(n + 1)),
    "bernoulli": lambda n, *x: None if x else acb(arb.bernoulli(n)),
}
"""For whole arguments, of which the first is large. None leaves the call to the evaluator."""


def _at_an_index(tree: Call) -> Enclosure:
    arguments, otherwise = [compiled(each) for each in tree.args], _exactly(tree)

    def run(values: Values) -> acb:
        given = [argument(values) for argument in arguments]
        whole = [int(each.p) for each in given if isinstance(each, fmpq) and each.q == 1]
        found = None
        if len(whole) == len(given) and whole[0] >= _LARGE_INDEX:
            with ctx.extraprec(min(whole[0].bit_length(), ctx.prec)):
                found = _AT_LARGE_INDICES[tree.name](*whole)
        return otherwise(values) if found is None else found

    return run


def _over_range(tree: Binder) -> Enclosure:
    limits, term = [compiled(tree.low), compiled(tree.high)], _compiled(tree.body)
    is_product, cost = isinstance(tree, Product), _units(tree.body)
    can_sample = not is_stepwise(tree.body)

    def one_by_one(values: Values, low: int, high: int) -> acb:
        check_terms(high - low + 1, "the range, on which no formula gives the digits,")
        foresee(cost * (high - low), "the digits")
        total, point, count = acb(is_product), dict(values), high - low + 1

        def term_at(place: int) -> acb:
            spend(cost)
            point[tree.index] = fmpq(low + place)
            return term(point)

        known = _samples(term_at, count) if count > 2 and can_sample else {}
        for place in range(count):
            ball = known[place] if place in known else term_at(place)
            total = total * ball if is_product else total + ball
        return total

    def run(values: Values) -> acb:
        ends = [limit(values) for limit in limits]
        whole = [int(end.p) for end in ends if isinstance(end, fmpq) and end.q == 1]
        if len(whole) < len(ends):
            return _exactly(tree)(values)
        low, high = whole
        if high - low > _FEW_TERMS:
            fixed = {name: expanded(value) for name, value in values.items() if name != tree.index}
            body = inline(substitute(tree.body, fixed))
            body = call("log", body) if is_product else body
            with suppress(NotSmoothError):
                total = smooth_sum(body, tree.index, low, high, _compiled)
                return total.exp() if is_product else total
        return one_by_one(values, low, high)

    return run
