"""Nodes that exist only to be shown. Nothing evaluates them."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import Self

from faulhaber_magics.syntax.rounded import Rounded
from faulhaber_magics.syntax.tree import Node, map_children, node_class


@node_class
class Marked(Node):
    """A part that the reader should notice. As a term, `signed` marks its sign too."""

    inner: Node
    signed: bool = False

    @property
    def children(self) -> tuple[Node, ...]:
        return (self.inner,)

    def with_children(self, children: tuple[Node, ...]) -> Self:
        return replace(self, inner=children[0])


@node_class
class Approximate(Node):
    """A rounded number, as Python writes one: `-0.25`, `1.5e-7`."""

    digits: str

    def _label(self) -> str:
        return self.digits


@node_class
class Dots(Node):
    """The rest of a series; or, with a count, so many terms, factors or arguments left out."""

    count: int = 0

    def _label(self) -> str:
        return str(self.count)


@node_class
class LongSum(Node):
    """`term(0) + ... + term(count - 1)`, of which only the terms that are shown get built."""

    count: int
    term: Callable[[int], Node]


@node_class
class Abridged(Node):
    """A natural number by its first digits, its last digits and its length."""

    head: str
    tail: str
    length: int


def marked_as_rounded(tree: Node) -> Node:
    if isinstance(tree, Rounded):
        return Approximate(tree.digits)
    return map_children(tree, marked_as_rounded)
