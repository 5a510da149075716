"""Putting trees in place of variables, so that no index or parameter captures a name."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import replace

from faulhaber_magics.syntax.tree import (
    ONE,
    Add,
    Binder,
    Call,
    Defined,
    Definition,
    Div,
    Mul,
    Neg,
    Node,
    Pow,
    Series,
    Shorthand,
    Sym,
    map_children,
)

_ARITHMETIC = (Add, Mul, Neg, Div, Pow)
"""Most nodes are these, which bind nothing."""


def fresh_name(wanted: str, taken: Iterable[str]) -> str:
    """A legal variable name outside `taken`, `wanted` if possible."""
    used = set(taken)
    letters = [name for name in (wanted, *"kjilt") if name not in used]
    numbered = (f"k{number}" for number in range(1, len(used) + 2))
    return letters[0] if letters else next(name for name in numbered if name not in used)


def substitute(tree: Node, values: Mapping[str, Node]) -> Node:
    """Replace free variables, all at once, renaming an index that would capture a name."""
    if tree.free.isdisjoint(values):
        return tree
    if isinstance(tree, Sym):
        return values[tree.name]
    if isinstance(tree, _ARITHMETIC):
        return tree.with_children(tuple([substitute(child, values) for child in tree.children]))
    values = {name: value for name, value in values.items() if name in tree.free}
    if isinstance(tree, Shorthand):
        return tree.substituted(values)
    if isinstance(tree, Binder | Series):
        return _substitute_in_binder(tree, values)
    if isinstance(tree, Call) and tree.bound:
        return _substitute_in_call(tree, tree.bound, values)
    if isinstance(tree, Defined) and not tree.definition.free.isdisjoint(values):
        tree = replace(tree, definition=_substitute_in_definition(tree.definition, values))
    return map_children(tree, lambda child: substitute(child, values))


def term_of(series: Series, place: Node) -> Node:
    return substitute(series.body, {series.index: place})


def _substitute_in_binder(tree: Binder | Series, values: Mapping[str, Node]) -> Node:
    inner, (index,) = under(tree.body.free, (tree.index,), values)
    outside = (substitute(child, values) for child in tree.children[1:])
    return replace(tree, index=index).with_children((substitute(tree.body, inner), *outside))


def _substitute_in_call(tree: Call, bound: str, values: Mapping[str, Node]) -> Call:
    inner, (name,) = under(tree.args[0].free, (bound,), values)
    body = substitute(tree.args[0], inner)
    outside = [substitute(argument, values) for argument in tree.args[2:]]
    if tree.point is None:
        return tree.with_children((body, Sym(name), *outside))
    point = substitute(tree.point, values)
    if isinstance(point, Sym) and point.name not in body.free - {name}:
        return tree.with_children((substitute(body, {name: point}), point, *outside[:1]))
    return tree.with_children((body, Sym(name), *(outside[:1] or [ONE]), point))


def binding_none_of(names: frozenset[str], tree: Node) -> Node:
    """The same call, with a new name for its bound variable if that is one of these."""
    if not isinstance(tree, Call) or tree.bound is None or tree.bound not in names:
        return tree
    variable = Sym(fresh_name("t", names | tree.args[0].free))
    outside = tree.args[2:] if tree.point is None else (*(tree.args[2:3] or [ONE]), tree.point)
    return tree.with_children(
        (substitute(tree.args[0], {tree.bound: variable}), variable, *outside)
    )


def _substitute_in_definition(definition: Definition, values: Mapping[str, Node]) -> Definition:
    inner, parameters = under(definition.free, definition.parameters, values)
    initial = tuple((index, substitute(value, inner)) for index, value in definition.initial)
    return Definition(definition.name, parameters, substitute(definition.body, inner), initial)


def under(
    free: frozenset[str], bound: tuple[str, ...], values: Mapping[str, Node]
) -> tuple[dict[str, Node], tuple[str, ...]]:
    """The substitution to make under some bound names, and what those names become."""
    inner = {name: value for name, value in values.items() if name in free and name not in bound}
    incoming = frozenset().union(*(value.free for value in inner.values()))
    names: list[str] = []
    for name in bound:
        names.append(
            fresh_name(name, [*incoming, *free, *bound, *names]) if name in incoming else name
        )
        if names[-1] != name:
            inner[name] = Sym(names[-1])
    return inner, tuple(names)


def inline(tree: Node) -> Node:
    """Write out each shorthand, constant and function. Recurrences stay, with inlined bodies."""
    tree = map_children(tree, inline)
    if isinstance(tree, Shorthand):
        return tree.meaning
    if not isinstance(tree, Defined):
        return tree
    definition = tree.definition
    body = inline(definition.body)
    if definition.initial:
        initial = tuple((index, inline(value)) for index, value in definition.initial)
        return replace(tree, definition=replace(definition, body=body, initial=initial))
    return substitute(body, dict(zip(definition.parameters, tree.args, strict=True)))
