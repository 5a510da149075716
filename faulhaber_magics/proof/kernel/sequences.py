"""Built-in and user-defined recurrent sequences, seen in one way."""

from __future__ import annotations

from dataclasses import replace

from faulhaber_magics.algebra.catalogue import CATALOGUE
from faulhaber_magics.algebra.catalogue.entry import Holonomic, Law, Recurrent
from faulhaber_magics.syntax.substitution import substitute
from faulhaber_magics.syntax.tree import ONE, Call, Defined, Earlier, Node, add, map_children, walk


def law_of(tree: Node) -> Law | None:
    return CATALOGUE[tree.name].law if isinstance(tree, Call) else None


def is_recurrent(tree: Node) -> bool:
    """Of a fixed order. Other definitions are inlined before the kernel sees a tree."""
    if isinstance(tree, Defined):
        return not tree.definition.is_recursive
    return isinstance(tree, Call) and isinstance(law_of(tree), Recurrent | Holonomic)


def at_index(term: Node, index: Node) -> Node:
    return term.with_children((index, *term.children[1:]))


def order(term: Node) -> int:
    if isinstance(term, Defined):
        lags = (part.lag for part in walk(term.definition.body) if isinstance(part, Earlier))
        return max(lags, default=0)
    law = law_of(term)
    return law.order if isinstance(law, Holonomic) else len(coefficients(term))


def coefficients(term: Node) -> tuple[Node, ...]:
    """Those of a built-in sequence with constant coefficients, the earliest term's first."""
    law = law_of(term)
    assert isinstance(law, Recurrent)
    return law.coefficients(*term.children[1:])


def runs_both_ways(term: Node) -> bool:
    """Whether its recurrence has constant coefficients, and holds at every integer."""
    return isinstance(law_of(term), Recurrent)


def first_computed(term: Node) -> int:
    """The first index whose term comes from a recurrence that does not run both ways."""
    if not isinstance(term, Defined):
        return order(term)
    return max(index for index, _ in term.definition.initial) + 1


def from_earlier(term: Node) -> Node:
    """The right side of the recurrence at the term's index."""
    index = term.children[0]
    if isinstance(term, Defined):
        return _with_earlier(recurrence_body(term), term)
    if isinstance(law := law_of(term), Holonomic):
        earlier = (at_index(term, index - lag) for lag in range(1, law.order + 1))
        return law.step(index, *earlier, *term.children[1:])
    weights = coefficients(term)
    lags = range(len(weights), 0, -1)
    return add(w * at_index(term, index - lag) for w, lag in zip(weights, lags, strict=True))


def recurrence_body(term: Defined) -> Node:
    """The definition's body at the term's arguments, with its `Earlier` nodes."""
    definition = term.definition
    return substitute(definition.body, dict(zip(definition.parameters, term.args, strict=True)))


def without_default(term: Node) -> Node:
    """F(n, 1) as F(n)."""
    is_default = isinstance(term, Call) and term.args[1:] == (ONE,)
    if isinstance(term, Call) and is_default and CATALOGUE[term.name].signature.accepts(1):
        return replace(term, args=term.args[:1])
    return term


def _with_earlier(tree: Node, term: Node) -> Node:
    if isinstance(tree, Earlier):
        return at_index(term, term.children[0] - tree.lag)
    return map_children(tree, lambda child: _with_earlier(child, term))
