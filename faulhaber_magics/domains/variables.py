"""What each variable of a statement stands for, and the variables that look like slips."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from faulhaber_magics.algebra.catalogue import CATALOGUE
from faulhaber_magics.algebra.catalogue.facts import always
from faulhaber_magics.algebra.integers import integers_in
from faulhaber_magics.errors import FaulhaberError
from faulhaber_magics.syntax.claims import Chain, Claim, Iff, Predicate, Statement, expressions
from faulhaber_magics.syntax.signature import Kind
from faulhaber_magics.syntax.spelling import is_counting_letter, is_real_letter
from faulhaber_magics.syntax.substitution import inline
from faulhaber_magics.syntax.tree import (
    ZERO,
    Binder,
    Call,
    Fold,
    Node,
    Pow,
    Sym,
    map_children,
    walk,
)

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


def declared_kind(condition: Claim) -> str | None:
    """`integer` or `real`, for a condition that says only that of one variable."""
    match condition:
        case Predicate("integer" | "real" as kind, Sym()):
            return kind
    return None


def is_inequality(claim: Claim) -> bool:
    return isinstance(claim, Chain) and set(claim.operators) <= {"<", "<=", ">", ">="}


@dataclass(frozen=True)
class Kinds:
    integers: Names
    reals: Names
    indeterminates: Names
    presumed: Names
    """The integers, other than i to n, of which the user may have meant fractions too."""
    counters: Names
    """The indeterminates from i to n, which are integers if the statement fails for them."""


def kinds_of(statement: Statement) -> Kinds:
    """What each letter stands for, by the table in docs/language.md."""
    conditions = [part for each in statement.conditions for part in simple_parts(each)]
    declared = _declared(statement, "real") - _declared(statement, "integer")
    bounded = free_in(*(part for part in conditions if not _is_exclusion(part)))
    whole = free_in(*(p for p in conditions if _is_about_integers(p) or is_divisibility(p)))
    parts = list(simple_parts(statement.claim))
    whole |= free_in(*filter(_is_about_integers, parts))
    integers = whole | in_integer_places(statement.claim, *statement.conditions)
    integers |= {name for name in bounded if not is_real_letter(name)}
    # A divisor with no indeterminate makes a congruence: over the rationals it divides anything.
    for _ in parts:
        for part in filter(is_divisibility, parts):
            if expressions(part)[0].free <= integers | bounded:
                whole |= free_in(part)
                integers |= whole
    integers -= declared
    reals = (bounded | declared) - integers
    loose = free_in(statement.claim, *statement.conditions) - integers - reals
    counters = filter(is_counting_letter, loose - formal_variables(statement.claim))
    # `2x in Z` leaves room for halves.
    meant = free_in(*filter(_rules_out_fractions, conditions), *filter(_is_about_integers, parts))
    meant |= free_in(*filter(is_divisibility, parts))
    presumed = (integers & bounded) - meant - _in_limits_or_indices(statement)
    return Kinds(
        integers,
        reals,
        loose,
        frozenset(name for name in presumed if not is_counting_letter(name)),
        frozenset(counters),
    )


def refuse_reals_as_indices(statement: Statement) -> None:
    declared = _declared(statement, "real") - _declared(statement, "integer")
    conditions = (part for each in statement.conditions for part in simple_parts(each))
    free = declared - free_in(*filter(_is_about_integers, conditions))
    if free and (clash := free & _never_fractions(statement.claim)):
        message = (
            f"{min(clash)} is declared real, but stands in a limit or an index, "
            f"which must be an integer; write floor({min(clash)}) there, or drop the declaration"
        )
        raise FaulhaberError(message, statement.span)


def in_integer_places(*claims: Claim) -> Names:
    """The variables in a limit, an exponent or an index."""
    return _union(integers_in(inline(tree)) for claim in claims for tree in expressions(claim))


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
    return part.name != "real" if isinstance(part, Predicate) else part.modulus is not None


def _rules_out_fractions(part: Chain | Predicate) -> bool:
    if isinstance(part, Predicate) and not isinstance(part.argument, Sym):
        return False
    return _is_about_integers(part) or is_divisibility(part)


def _declared(statement: Statement, kind: str) -> Names:
    """The variables that a condition such as `x in R` gives this kind."""
    return free_in(*(c for c in statement.conditions if declared_kind(c) == kind))


def _in_limits_or_indices(statement: Statement) -> Names:
    """Where a fraction has no meaning, or the letter does not suggest one."""
    claims = (statement.claim, *statement.conditions)
    unsuggestive = {name for name in in_integer_places(*claims) if not is_real_letter(name)}
    return _never_fractions(*claims) | unsuggestive


def _never_fractions(*claims: Claim) -> Names:
    """The variables in a limit or an index, unless they are rounded there."""

    def bare(tree: Node) -> Node:
        tree = map_children(tree, bare)
        if isinstance(tree, Call) and CATALOGUE[tree.name].whole is always:
            kind = CATALOGUE[tree.name].signature.kind
            arguments = enumerate(tree.args)
            return tree.with_children(
                tuple(a if kind(p).is_integer else ZERO for p, a in arguments)
            )
        return tree.base * tree.exponent if isinstance(tree, Pow) else tree

    return _union(integers_in(bare(inline(t))) for claim in claims for t in expressions(claim))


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
