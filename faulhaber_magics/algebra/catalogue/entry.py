"""What the catalogue holds for one function."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from faulhaber_magics.algebra.ratio import Value
from faulhaber_magics.language.signature import Signature
from faulhaber_magics.language.tree import Node


@dataclass(frozen=True)
class Recurrent:
    """y(n+d) = c[0] y(n) + ... + c[d-1] y(n+d-1) for every integer n, the first argument.

    Both callables take the other arguments. `initial` gives y(0), ..., y(d-1).
    """

    coefficients: Callable[..., tuple[Node, ...]]
    initial: Callable[..., tuple[Node, ...]]


@dataclass(frozen=True)
class Triangular:
    """t(n+1,k) = left(n,k) t(n,k-1) + above(n,k) t(n,k) for n >= 0 and every integer k.

    t(0,0) = 1, and t is 0 outside 0 <= k <= n.
    """

    left: Callable[[Node, Node], Node]
    above: Callable[[Node, Node], Node]


@dataclass(frozen=True)
class Expansion:
    """The call equals this tree of its arguments, and is defined exactly where the tree is."""

    tree: Callable[..., Node]


@dataclass(frozen=True)
class Cofactor:
    """f(m,r,x) is the polynomial with Sigma(r, summand(m,n)) = factor(r,n) f(m,r,n) for n >= 0.

    `factor` is not zero for n >= 1.
    """

    summand: Callable[[Node, Node], Node]
    factor: Callable[[Node, Node], Node]


Law = Recurrent | Triangular | Expansion | Cofactor


@dataclass(frozen=True)
class Entry:
    signature: Signature
    evaluate: Callable[..., Value | None]
    """Takes an `int` for each integer kind, a tuple for a list, a `Sym` for a variable and a
    `Value` otherwise. `None` leaves the call as it stands."""
    summary: str
    example: str
    """An input to `%exact`."""
    law: Law | None = None
    """What the prover may assume."""
    total: bool = True
    """Whether it has a value whenever its arguments are of the right kinds."""
