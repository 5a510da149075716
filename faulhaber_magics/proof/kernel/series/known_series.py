"""The sequences whose generating functions are taken on trust."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from faulhaber_magics.proof.kernel.series.laurent_field import T
from faulhaber_magics.syntax.substitution import fresh_name
from faulhaber_magics.syntax.tree import ONE, Node, Pow, Sum, Sym, call, node


@dataclass(frozen=True)
class Known:
    """term(p, *args) is the coefficient of t^p in series(*args), wherever the term has a value."""

    term: Callable[..., Node]
    series: Callable[..., Node]
    least: int | None = None
    """If given, that holds only from this p on."""
    degree: Callable[..., Node] | None = None
    """If this is an integer and at least 0, the series is a polynomial of at most that degree."""
    tie: Callable[..., Node] | None = None
    """If given, a polynomial in p and the arguments that must be 0."""


def _exp(exponent: Node) -> Node:
    return call("exp", exponent)


def _exponential(
    term: Callable[..., Node], series: Callable[..., Node], tie: Callable[..., Node] | None = None
) -> Known:
    return Known(lambda p, *args: term(p, *args) * call("reciprocal_factorial", p), series, tie=tie)


def _on_line(p: Node, a: Node, z: Node) -> Node:
    return a - p * z


def _column(name: str, base: Node) -> Known:
    return _exponential(
        lambda p, q: call("factorial", q) * call(name, p, q), lambda q: Pow(base, q)
    )


def _eulerian_row(p: Node, x: Node) -> Node:
    j = Sym(fresh_name("j", p.free | x.free))
    return Sum(call("eulerian", p, j) * Pow(x, j), j.name, node(0), p)


_LOG = call("log", 1 + T)
_ROOT = call("sqrt", 5)
_GROWING, _SHRINKING = (_exp((1 + root) / 2 * T) for root in (_ROOT, -_ROOT))

KNOWN: dict[str, Known] = {
    "ones": Known(lambda p: ONE, lambda: 1 / (1 - T), least=0),
    "interval": Known(
        lambda p, last: ONE, lambda last: (Pow(T, last + 1) - 1) / (T - 1), 0, lambda last: last
    ),
    "reciprocal": Known(lambda p: 1 / p, lambda: -call("log", 1 - T), least=1),
    "harmonic": Known(lambda p: call("harmonic", p), lambda: -call("log", 1 - T) / (1 - T)),
    "power": _exponential(lambda p, a: ONE if a == ONE else Pow(a, p), lambda a: _exp(a * T)),
    "binomial": Known(
        lambda p, a: call("binomial", a, p), lambda a: Pow(1 + T, a), None, lambda a: a
    ),
    # Abel's and Rothe's terms. Each is the one above, less z times the one before it.
    "abel": _exponential(
        lambda p, a, z: (a - p * z) * Pow(a, p - 1), lambda a, z: (1 - z * T) * _exp(a * T)
    ),
    "rothe": Known(
        lambda p, a, z: (a - p * z) / a * call("binomial", a, p),
        lambda a, z: (1 + T - z * T) * Pow(1 + T, a - 1),
    ),
    # Their limits, over a - p z, as that goes to 0.
    "trees": _exponential(
        lambda p, a, z: Pow(a, p - 1), lambda a, z: T * (1 - z * T) * _exp(a * T), _on_line
    ),
    "cycles": Known(
        lambda p, a, z: call("binomial", a, p) / a,
        lambda a, z: _LOG * (1 + T - z * T) * Pow(1 + T, a - 1),
        tie=_on_line,
    ),
    "bernoulli": _exponential(
        lambda p, *x: call("bernoulli", p, *x),
        lambda *x: (T * _exp(x[0] * T) if x else T) / (_exp(T) - 1),
    ),
    "euler": _exponential(
        lambda p, *x: call("euler", p, *x),
        lambda *x: 2 * _exp(x[0] * T) / (_exp(T) + 1) if x else 2 / (_exp(T) + _exp(-T)),
    ),
    "stirling1": _column("stirling1", _LOG),
    "stirling2": _column("stirling2", _exp(T) - 1),
    # Tc(n,q) stands at t^(2n). The arguments are n and q.
    "Tc": _exponential(
        lambda p, n, q: call("factorial", 2 * q) * call("Tc", n, q),
        lambda n, q: Pow(_exp(T) - 2 + _exp(-T), q),
        lambda p, n, q: p - 2 * n,
    ),
    "fibonacci": _exponential(
        lambda p: call("fibonacci", p), lambda: (_GROWING - _SHRINKING) / _ROOT
    ),
    "lucas": _exponential(lambda p: call("lucas", p), lambda: _GROWING + _SHRINKING),
    "derangements": _exponential(lambda p: call("derangements", p), lambda: _exp(-T) / (1 - T)),
    "eulerian": _exponential(_eulerian_row, lambda x: (x - 1) / (x - _exp((x - 1) * T))),
}
