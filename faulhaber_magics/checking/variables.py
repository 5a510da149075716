"""What each variable of a statement stands for, and the variables that look like slips."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from faulhaber_magics.algebra.catalogue import CATALOGUE
from faulhaber_magics.algebra.integers import integers_in
from faulhaber_magics.language.claims import Chain, Claim, Iff, Predicate, Statement, expressions
from faulhaber_magics.language.signature import Kind
from faulhaber_magics.language.tree import Binder, Call, Fold, Node, Sym, inline, walk

Names = frozenset[str]
Remark = tuple[str | Node | Claim, ...]
"""A sentence in prose and formulas."""


def free_in(*claims: Claim) -> Names:
    return _union(tree.free for claim in claims for tree in expressions(claim))


def simple_parts(claim: Claim) -> Iterator[Chain | Predicate]:
    """The predicates in a claim, and its relations between two sides."""
    if isinstance(claim, Iff):
        yield from simple_parts(claim.left)
        yield from simple_parts(claim.right)
    elif isinstance(claim, Chain):
        yield from claim.links()
    else:
        yield claim


def is_divisibility(part: Claim) -> bool:
    return isinstance(part, Chain) and part.operators == ("|",)


def integer_variables(statement: Statement) -> Names:
    """Those in a limit, an exponent, an index, a congruence or a condition other than `!=`."""
    claims = (statement.claim, *statement.conditions)
    found = _union(integers_in(inline(tree)) for claim in claims for tree in expressions(claim))
    parts = list(simple_parts(statement.claim))
    found |= free_in(*filter(_is_about_integers, parts))
    for condition in statement.conditions:
        found |= free_in(*(part for part in simple_parts(condition) if not _is_exclusion(part)))
    # A divisor with no indeterminate makes a congruence: over the rationals it divides anything.
    for _ in parts:
        for part in filter(is_divisibility, parts):
            if expressions(part)[0].free <= found:
                found |= free_in(part)
    return found


def formal_variables(claim: Claim) -> Names:
    """The x of `coeff(e,x,k)`, `degree(e,x)` and `diff(e,x)`, which no number can replace."""
    return _union(
        argument.free
        for tree in expressions(claim)
        for part in walk(inline(tree))
        if isinstance(part, Call)
        for place, argument in enumerate(part.args)
        if CATALOGUE[part.name].signature.kind(place) is Kind.VARIABLE
    )


def remarks_on_variables(statement: Statement, is_false: bool) -> list[Remark]:
    claim = statement.claim
    free, remarks = free_in(claim), list[Remark]()
    outside = free_in(claim, *statement.conditions)
    for name in sorted(_union(_shadowed(tree, outside) for tree in expressions(claim))):
        remarks.append((Sym(name), " is both a variable and, inside a sum or product, its index"))
    for name in sorted(_one_sided(claim, is_false) - formal_variables(claim)):
        remarks.append((Sym(name), " occurs on one side only"))
    for name in sorted(_unrelated(free, statement.conditions) - _indices(claim)):
        remarks.append((Sym(name), " occurs only in the conditions"))
    return remarks


def _union(groups: Iterable[Iterable[str]]) -> Names:
    return frozenset[str]().union(*groups)


def _is_about_integers(part: Chain | Predicate) -> bool:
    return isinstance(part, Predicate) or part.modulus is not None


def _is_exclusion(part: Chain | Predicate) -> bool:
    return isinstance(part, Chain) and part.operators == ("!=",) and part.modulus is None


def _shadowed(tree: Node, outside: Names) -> Names:
    found = _union(_shadowed(child, outside) for child in tree.children)
    if not isinstance(tree, Binder):
        return found
    found |= _shadowed_by_inner_sum(tree)
    # Summing n up to n is Knuth's notation, and hides nothing.
    is_clash = tree.index in outside and not _is_knuth_notation(tree)
    return found | {tree.index} if is_clash else found


def _shadowed_by_inner_sum(tree: Binder) -> Names:
    inner = (part for part in walk(tree.body) if isinstance(part, Binder))
    is_clash = any(part.index == tree.index and not _is_knuth_notation(part) for part in inner)
    return frozenset([tree.index] if is_clash else [])


def _is_knuth_notation(tree: Binder) -> bool:
    return isinstance(tree, Fold) and tree.high == Sym(tree.index)


def _one_sided(claim: Claim, is_false: bool) -> Names:
    if not isinstance(claim, Chain) or set(claim.operators) != {"="} or claim.modulus is not None:
        return frozenset()
    # That a sum is constant is a common kind of theorem, and no slip.
    sides = [side.free for side in claim.sides if side.free or is_false]
    return _union(sides) - frozenset.intersection(*sides) if sides else frozenset()


def _unrelated(free: Names, conditions: tuple[Claim, ...]) -> Names:
    related = free
    for _ in conditions:
        related = related.union(*(free_in(c) for c in conditions if free_in(c) & related))
    return free_in(*conditions) - related


def _indices(claim: Claim) -> Names:
    parts = (part for tree in expressions(claim) for part in walk(tree))
    return frozenset(part.index for part in parts if isinstance(part, Binder))
