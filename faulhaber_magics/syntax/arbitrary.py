"""Sequences of which nothing is known.

The term a(k) is the call `sequence_term(a, k)`, and `a` is an indeterminate that stands for the
whole sequence. So a statement needs no record of them, and substitution treats them as any name.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import TypeGuard

from faulhaber_magics.syntax.claims import Claim, expressions
from faulhaber_magics.syntax.substitution import inline
from faulhaber_magics.syntax.tree import Binder, Call, Defined, Node, Pow, Sym, walk

TERM = "sequence_term"


def is_term(tree: Node) -> TypeGuard[Call]:
    return isinstance(tree, Call) and tree.name == TERM


def sequences_in(claim: Claim) -> frozenset[str]:
    names: set[str] = set()
    pending, seen = list(expressions(claim)), set[int]()
    while pending:
        for part in walk(pending.pop()):
            if is_term(part):
                names |= part.args[0].free
            elif isinstance(part, Defined) and id(part.definition) not in seen:
                seen.add(id(part.definition))
                pending += [part.definition.body, *(value for _, value in part.definition.initial)]
    return frozenset(names)


def misplaced(trees: Iterable[Node], names: frozenset[str]) -> Node | None:
    """A part that takes a sequence for a number, or one of its terms for an integer."""
    pending = [inline(tree) for tree in trees]
    while pending:
        part = pending.pop()
        whole: tuple[Node, ...] = ()
        if is_term(part):
            if not isinstance(head := part.args[0], Sym) or head.name not in names:
                return part
            whole = part.args[1:]
        elif isinstance(part, Pow | Binder):
            whole = part.children[1:]
        elif isinstance(part, Defined):
            whole = part.args[:1]
        own = part.name if isinstance(part, Sym) else part.index if isinstance(part, Binder) else ""
        if own in names or any(each.free & names for each in whole):
            return part
        pending += part.children[is_term(part) :]
    return None
