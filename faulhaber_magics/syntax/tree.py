"""The immutable syntax tree of expressions.

Equality ignores source positions. The arithmetic operators build trees, dropping zeros and ones;
a parser uses the classes directly, so that a tree shows exactly what was written.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from operator import attrgetter, is_
from typing import TYPE_CHECKING, Any, Self, dataclass_transform

from flint import fmpq, fmpz

from faulhaber_magics.errors import Span

if TYPE_CHECKING:
    from functools import cached_property as _kept
else:

    class _kept:  # noqa: N801 - a decorator
        """`cached_property` without the lock of Python 3.11, which costs a proof a twentieth."""

        def __init__(self, find: Callable[[Any], Any]) -> None:
            self._find, self._name = find, find.__name__

        def __get__(self, instance: object, owner: type | None = None) -> Any:
            if instance is None:
                return self
            value = self._find(instance)
            object.__setattr__(instance, self._name, value)
            return value


_KEY, _FREE = attrgetter("key"), attrgetter("free")
_NO_NAMES = frozenset[str]()
_FOUND_AGAIN = ("key", "free", "_hash")
"""These stay out of a pickle: they are long, or differ in another process."""


@dataclass_transform(frozen_default=True, eq_default=False, field_specifiers=(field,))
def node_class(cls: type[Any]) -> Any:
    """Frozen for the type checker alone: a frozen class takes three times as long to build."""
    return dataclass(eq=False)(cls)


@node_class
class Node:
    span: Span | None = field(default=None, kw_only=True, repr=False)
    _hash = 0

    if TYPE_CHECKING:

        @property
        def children(self) -> tuple[Node, ...]: ...

    else:
        children = ()  # Half of all nodes are leaves, and this spares them a call.

    def with_children(self, children: tuple[Node, ...]) -> Self:
        return self

    def _label(self) -> str:
        return ""

    @_kept
    def key(self) -> str:
        """Equal for equal trees; it also orders them, the same way on every machine."""
        inner = ",".join(map(_KEY, self.children))
        return f"{type(self).__name__}:{self._label()}({inner})"

    @_kept
    def free(self) -> frozenset[str]:
        """The names of the variables that no sum, product or call binds."""
        return _NO_NAMES.union(*map(_FREE, self.children))

    def __eq__(self, other: object) -> bool:
        return self is other or (isinstance(other, Node) and self.key == other.key)

    def __hash__(self) -> int:
        if not self._hash:
            self._hash = hash(self.key)
        return self._hash

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name not in _FOUND_AGAIN}

    def __add__(self, other: Operand) -> Node:
        return add([self, other])

    def __radd__(self, other: Operand) -> Node:
        return add([other, self])

    def __sub__(self, other: Operand) -> Node:
        return add([self, -node(other)])

    def __rsub__(self, other: Operand) -> Node:
        return add([other, -self])

    def __mul__(self, other: Operand) -> Node:
        return multiply([self, other])

    def __rmul__(self, other: Operand) -> Node:
        return multiply([other, self])

    def __truediv__(self, other: Operand) -> Node:
        return self if _is_one(bottom := node(other)) else Div(self, bottom)

    def __rtruediv__(self, other: Operand) -> Node:
        return node(other) / self

    def __pow__(self, other: Operand) -> Node:
        return self if _is_one(exponent := node(other)) else Pow(self, exponent)

    def __neg__(self) -> Node:
        if isinstance(self, Num):
            return Num(-self.value)
        return self.operand if isinstance(self, Neg) else Neg(self)


Operand = Node | int | fmpz | fmpq


@node_class
class Num(Node):
    """Any rational number. Printers bracket a negative or fractional one where they must."""

    value: fmpq

    def _label(self) -> str:
        return str(self.value)


@node_class
class Sym(Node):
    """A variable: `x`, `alpha`, `a1`, `a_0`."""

    name: str

    def _label(self) -> str:
        return self.name

    @_kept
    def free(self) -> frozenset[str]:
        return frozenset([self.name])


@node_class
class Neg(Node):
    operand: Node

    @property
    def children(self) -> tuple[Node, ...]:
        return (self.operand,)

    def with_children(self, children: tuple[Node, ...]) -> Self:
        return type(self)(children[0], span=self.span)


@node_class
class _Several(Node):
    items: tuple[Node, ...]

    @property
    def children(self) -> tuple[Node, ...]:
        return self.items

    def with_children(self, children: tuple[Node, ...]) -> Self:
        return type(self)(children, span=self.span)


class Add(_Several):
    """`a - b` is `Add((a, Neg(b)))`."""


class Mul(_Several):
    pass


class Items(_Several):
    """A list of parameters, as `hyper` takes."""


@node_class
class Div(Node):
    top: Node
    bottom: Node

    @property
    def children(self) -> tuple[Node, ...]:
        return (self.top, self.bottom)

    def with_children(self, children: tuple[Node, ...]) -> Self:
        return type(self)(*children, span=self.span)


@node_class
class Pow(Node):
    base: Node
    exponent: Node

    @property
    def children(self) -> tuple[Node, ...]:
        return (self.base, self.exponent)

    def with_children(self, children: tuple[Node, ...]) -> Self:
        return type(self)(*children, span=self.span)


BINDING_CALLS = frozenset(["coeff", "degree", "diff"])
"""In f(e, x, ...) these bind x in e. A derivative is then taken at x, or at a fourth argument."""


@node_class
class Call(Node):
    """A catalogue function, under its first name: `C(n,k)` is `Call("binomial", ...)`.

    A constant, such as pi, has no arguments.
    """

    name: str
    args: tuple[Node, ...]

    @property
    def children(self) -> tuple[Node, ...]:
        return self.args

    def with_children(self, children: tuple[Node, ...]) -> Self:
        return type(self)(self.name, children, span=self.span)

    def _label(self) -> str:
        return self.name

    @property
    def bound(self) -> str | None:
        """The variable that it binds in its first argument."""
        variable = self.args[1] if self.name in BINDING_CALLS and self.args[1:] else None
        return variable.name if isinstance(variable, Sym) else None

    @property
    def point(self) -> Node | None:
        """Where a derivative is taken."""
        return (self.args[3:] or self.args[1:])[0] if self.bound and self.name == "diff" else None

    @_kept
    def free(self) -> frozenset[str]:
        if self.bound is None:
            return _NO_NAMES.union(*map(_FREE, self.args))
        outside = (*self.args[2:], self.point or ZERO)
        return (self.args[0].free - {self.bound}).union(*(part.free for part in outside))


@dataclass(frozen=True)
class Definition:
    """What `let` makes: a constant (no parameters), a function, or a recurrence.

    In a recurrence the first parameter is the index, `body` gives the term at that index from
    earlier ones, written as `Earlier`, and `initial` holds consecutive starting values. Any other
    recurrence writes them all as `Itself`, and its given values may lie apart.
    """

    name: str
    parameters: tuple[str, ...]
    body: Node
    initial: tuple[tuple[int, Node], ...] = ()

    @_kept
    def key(self) -> str:
        starts = ",".join(f"{index}={value.key}" for index, value in self.initial)
        return f"{self.name}[{','.join(self.parameters)}]{self.body.key}[{starts}]"

    @_kept
    def free(self) -> frozenset[str]:
        names = self.body.free.union(*(value.free for _, value in self.initial))
        return names.difference(self.parameters)

    @_kept
    def is_recursive(self) -> bool:
        """Whether it is a recurrence of no fixed order, which can only be evaluated."""
        is_apart = self.initial and self.initial[-1][0] - self.initial[0][0] >= len(self.initial)
        return bool(is_apart) or any(isinstance(part, Itself) for part in walk(self.body))


class Itself(_Several):
    """Inside a recurrence: its own term at these arguments."""


@node_class
class Earlier(Node):
    """Inside a recurrence: its own term `lag` places back, with the same further arguments."""

    lag: int

    def _label(self) -> str:
        return str(self.lag)


@node_class
class Defined(Node):
    """A use of a definition. It carries the definition, so a tree needs no scope."""

    definition: Definition
    args: tuple[Node, ...] = ()

    @property
    def children(self) -> tuple[Node, ...]:
        return self.args

    def with_children(self, children: tuple[Node, ...]) -> Self:
        return replace(self, args=children)

    def _label(self) -> str:
        return self.definition.key

    @_kept
    def free(self) -> frozenset[str]:
        return self.definition.free.union(*(argument.free for argument in self.args))


@node_class
class Binder(Node):
    """A sum or a product. `index` is bound in `body` alone, so `sum(n, n=1..n)` is legal."""

    body: Node
    index: str
    low: Node
    high: Node

    @property
    def children(self) -> tuple[Node, ...]:
        return (self.body, self.low, self.high)

    def with_children(self, children: tuple[Node, ...]) -> Self:
        return replace(self, body=children[0], low=children[1], high=children[2])

    def _label(self) -> str:
        return self.index

    @_kept
    def free(self) -> frozenset[str]:
        outside = (child.free for child in self.children[1:])
        return (self.body.free - {self.index}).union(*outside)


class Sum(Binder):
    pass


class Product(Binder):
    pass


@node_class
class Fold(Binder):
    """Partial sums taken `times` times. With `times` 0 it is the body at `high`, on any range.

    `Sigma(r, e)` is `Fold(e, "n", ONE, Sym("n"), r)`.
    """

    times: Node

    @property
    def children(self) -> tuple[Node, ...]:
        return (self.body, self.low, self.high, self.times)

    def with_children(self, children: tuple[Node, ...]) -> Self:
        body, low, high, times = children
        return replace(self, body=body, low=low, high=high, times=times)


class Infinity(Node):
    """The missing end of a range as it is written. It is no number, and stands nowhere else."""


@node_class
class Series(Node):
    """An infinite sum or product: the limit of `partial(n)` as n grows.

    It is no `Binder`, since every engine takes those to be finite. One that runs from -oo, or has a
    step or a condition, is a `Restricted` whose meaning is made of these.
    """

    kind: type[Sum | Product]
    body: Node
    index: str
    low: Node

    @property
    def children(self) -> tuple[Node, ...]:
        return (self.body, self.low)

    def with_children(self, children: tuple[Node, ...]) -> Self:
        return replace(self, body=children[0], low=children[1])

    def _label(self) -> str:
        return f"{self.kind.__name__} {self.index}"

    @_kept
    def free(self) -> frozenset[str]:
        return (self.body.free - {self.index}) | self.low.free

    def partial(self, high: Node) -> Sum | Product:
        return self.kind(self.body, self.index, self.low, high, span=self.span)


class Shorthand(Node):
    """Notation that is shown as it was written. Every engine works with its meaning."""

    @_kept
    def meaning(self) -> Node:
        raise NotImplementedError

    def substituted(self, values: Mapping[str, Node]) -> Node:
        raise NotImplementedError


def node(value: Operand) -> Node:
    if isinstance(value, Node):
        return value
    shared = _SMALL_INTEGERS.get(value) if isinstance(value, int) else None
    return Num(fmpq(value)) if shared is None else shared


def _is_one(tree: Node) -> bool:
    return type(tree) is Num and tree.value == 1


_SMALL_INTEGERS = {value: Num(fmpq(value)) for value in range(-8, 9)}
"""Shifts and exponents are made so often that each is built, with its key, only once."""
ZERO = node(0)
ONE = node(1)
INFINITY = Infinity()


def call(name: str, *args: Operand) -> Call:
    return Call(name, tuple(map(node, args)))


def add(terms: Iterable[Operand]) -> Node:
    kept: list[Node] = []
    for term in map(node, terms):
        if isinstance(term, Add):
            kept.extend(term.items)
        elif not (isinstance(term, Num) and term.value == 0):
            kept.append(term)
    return Add(tuple(kept)) if len(kept) > 1 else kept[0] if kept else ZERO


def multiply(factors: Iterable[Operand]) -> Node:
    """A zero factor stays, because zero times undefined is undefined."""
    kept: list[Node] = []
    for factor in map(node, factors):
        if isinstance(factor, Mul):
            kept.extend(factor.items)
        elif not (isinstance(factor, Num) and factor.value == 1):
            kept.append(factor)
    return Mul(tuple(kept)) if len(kept) > 1 else kept[0] if kept else ONE


def walk(tree: Node) -> Iterator[Node]:
    """Every node, parents first, left to right."""
    pending = [tree]
    while pending:
        current = pending.pop()
        yield current
        if children := current.children:
            pending += children[::-1]


def has_series(tree: Node) -> bool:
    """Whether an infinite sum or product stands in it, or in a definition that it uses."""
    for part in walk(tree):
        if isinstance(part, Series | Infinity):
            return True
        if isinstance(part, Defined):
            inside = (part.definition.body, *(value for _, value in part.definition.initial))
            if any(map(has_series, inside)):
                return True
    return False


def map_children(tree: Node, change: Callable[[Node], Node]) -> Node:
    old = tree.children
    new = tuple([change(child) for child in old])
    return tree if all(map(is_, new, old)) else tree.with_children(new)
