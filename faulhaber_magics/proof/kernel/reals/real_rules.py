"""The arguments for a relation with real variables: by signs, by values, and by induction.

Each function returns its argument in words if it is complete, and otherwise `None`.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, replace
from math import inf

from faulhaber_magics.domains import ranges
from faulhaber_magics.domains.linear import Linear
from faulhaber_magics.domains.polynomials import plain, whole
from faulhaber_magics.domains.region import Region
from faulhaber_magics.proof.kernel.checker import Prose
from faulhaber_magics.proof.kernel.covering import cover
from faulhaber_magics.proof.kernel.goal import Aim
from faulhaber_magics.proof.kernel.positivity import is_nonnegative
from faulhaber_magics.proof.kernel.reals.real_poles import require_value
from faulhaber_magics.proof.kernel.reals.real_systems import SIGNS
from faulhaber_magics.proof.kernel.reals.real_terms import Setting, Signed
from faulhaber_magics.proof.kernel.settle import tidy
from faulhaber_magics.syntax.claims import Chain, Claim, expressions
from faulhaber_magics.syntax.substitution import inline, substitute
from faulhaber_magics.syntax.tree import (
    Add,
    Binder,
    Call,
    Div,
    Fold,
    Items,
    Mul,
    Neg,
    Node,
    Sum,
    Sym,
    call,
    map_children,
    node,
    walk,
)

BY_SIGNS = "real algebra"
_MOST_VALUES = 30
_MOST_STARTS = 2
"""An induction may only get going a little way in."""
_WAYS = {SIGNS[relation]: relation[0] + "=" for relation in ("<", "<=", ">", ">=")}
"""The sign of a change that keeps a relation true."""


@dataclass(frozen=True)
class Argument:
    method: str
    lines: tuple[Prose, ...]


def settings(
    trees: Iterable[Node],
    conditions: Iterable[Claim],
    integers: Collection[str],
    reals: frozenset[str],
) -> Iterator[tuple[tuple[Node, ...], Setting]]:
    """Settings that hold every point of the domain, each with the trees in its own variables."""
    trees, conditions = tuple(trees), tuple(conditions)
    facts = [f for condition in conditions for f in signed_links(condition) if f.tree.free & reals]
    whole_ones = [c for c in conditions if all(t.free.isdisjoint(reals) for t in expressions(c))]
    # In one tree, the claim and the facts go through each change of variable together.
    together = Items((*trees, *(fact.tree for fact in facts)))
    for goal in cover(together, Aim.ZERO, whole_ones, integers):
        if not goal.region.is_empty():
            parts = goal.expression.children
            renamed = map(Signed, parts[len(trees) :], (fact.signs for fact in facts))
            yield parts[: len(trees)], Setting(goal.region, reals, tuple(renamed))


def signed_links(claim: Claim) -> list[Signed]:
    """What the claim says of signs. It may say more."""
    if not isinstance(claim, Chain) or claim.modulus is not None:
        return []
    links = (link for link in claim.links() if link.operators[0] in SIGNS)
    return [Signed(inline(k.sides[0]) - inline(k.sides[1]), SIGNS[k.operators[0]]) for k in links]


def argue(goal: Signed, setting: Setting, starts: int = _MOST_STARTS) -> Argument | None:
    """Raises `Unproved` unless the tree surely has a value everywhere."""
    require_value(goal.tree, setting)
    if setting.shows(goal.tree, goal.signs):
        return Argument(BY_SIGNS, (_by_signs(goal.tree),))
    for name in sorted(goal.tree.free & setting.region.variables):
        found = _by_values(goal, setting, name) or _by_induction(goal, setting, name, starts)
        if found is not None:
            return found
    return None


def _by_signs(tree: Node) -> Prose:
    if plain(tree) is not None:
        start: Prose = ("The difference of the sides is a rational function.",)
    else:
        start = (
            "Take abs, min and max by cases, square the roots away, and let an unknown with its "
            "known bounds stand for each other part.",
        )
    is_on_line = plain(tree) is not None and len(tree.free) == 1
    where = "at each root and between them" if is_on_line else "in each cell that they cut out"
    return (*start, f" With the roots isolated exactly, the sign is right {where}.")


def _at(goal: Signed, setting: Setting, name: str, value: int) -> tuple[Signed, Setting]:
    def fixed(each: Signed) -> Signed:
        return Signed(substitute(each.tree, {name: node(value)}), each.signs)

    region = setting.region.substitute(name, Linear((), value))
    return fixed(goal), Setting(region, setting.reals, tuple(map(fixed, setting.facts)))


def _by_values(goal: Signed, setting: Setting, name: str) -> Argument | None:
    variable = Linear.variable(name)
    low, high = setting.region.minimum(variable), setting.region.maximum(variable)
    if not low <= high < low + _MOST_VALUES:
        return None
    for value in range(int(low), int(high) + 1):
        if (last := argue(*_at(goal, setting, name, value))) is None:
            return None
    assert last is not None
    return replace(last, lines=(("Take each value of ", Sym(name), " in turn."), *last.lines))


def _by_induction(goal: Signed, setting: Setting, name: str, starts: int) -> Argument | None:
    """If a point is above the start, the one before it must be in the setting too."""
    region, variable = setting.region, Linear.variable(name)
    lower = [form for form in region.constraints if form.coefficient(name) > 0]
    if len(lower) != 1 or lower[0].slope != variable or region.minimum(variable) == inf:
        return None
    first = -lower[0].constant
    if any(name in fact.tree.free for fact in setting.facts):
        return None
    if argue(*_at(goal, setting, name, first), starts=0) is None:
        return None
    before = setting.where(*(form.substitute(name, variable + 1) for form in region.constraints))
    following = _following(goal.tree, name, before.region)
    start = ("It holds at ", Chain((Sym(name), node(first)), ("=",)), ".")
    # Where a sum cancels from the change, that has one unknown fewer than the step itself.
    if (way := _WAYS.get(goal.signs)) and _has_sum(goal.tree):
        change = following - goal.tree
        if before.shows(change, SIGNS[way]):
            trend = "never falls" if way == ">=" else "never rises"
            kept = ("As ", Sym(name), f" grows by 1, the difference of the sides {trend}:")
            return Argument("induction", (start, kept, _by_signs(change)))
    if before.given(goal).shows(following, goal.signs):
        step = ("If it holds at ", Sym(name), ", it holds at ", Sym(name) + 1, ":")
        return Argument("induction", (start, step, _by_signs(following)))
    later = argue(goal, setting.where(variable - first - 1), starts - 1) if starts else None
    return None if later is None else replace(later, lines=(start, *later.lines))


def _has_sum(tree: Node) -> bool:
    return any(isinstance(part, Sum) for part in walk(tree))


def _following(tree: Node, name: str, region: Region) -> Node:
    """The tree at n + 1, with its sums, products and factorials written by those at n."""
    if name not in tree.free:
        return tree
    if isinstance(tree, Binder) and not isinstance(tree, Fold):
        grows_by_one = whole(tree.high - Sym(name)) is not None
        is_fixed = name not in tree.low.free | (tree.body.free - {tree.index})
        if grows_by_one and is_fixed and is_nonnegative(tree.high - tree.low + 1, region):
            return ranges.joined(tree, [tree, ranges.term_at(tree, tidy(tree.high + 1))])
    elif isinstance(tree, Call) and tree.name == "factorial":
        if whole(tree.args[0] - Sym(name)) is not None:
            return tree * (tree.args[0] + 1)
    elif tree == call("harmonic", Sym(name)):
        return tree + 1 / (Sym(name) + 1)
    elif isinstance(tree, Add | Mul | Neg | Div) or (isinstance(tree, Call) and tree.name == "abs"):
        return map_children(tree, lambda child: _following(child, name, region))
    return substitute(tree, {name: Sym(name) + 1})
