"""A domain as a reader would say it: "for integers n ≥ 0 and real x > 0"."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from faulhaber_magics.domains.domain import domain_of
from faulhaber_magics.domains.variables import (
    Names,
    declared_kind,
    formal_variables,
    free_in,
    is_inequality,
    kinds_of,
)
from faulhaber_magics.render.blocks import Part
from faulhaber_magics.syntax.arbitrary import sequences_in
from faulhaber_magics.syntax.claims import Chain, Claim, Predicate, expressions
from faulhaber_magics.syntax.tree import Sym
from faulhaber_magics.verdicts.judgement import Judgement


def in_words(judgement: Judgement) -> Part:
    """The domain, from its leading " for". Nothing, if there is no variable or condition."""
    statement, domain, claim = judgement.statement, judgement.domain, judgement.statement.claim
    if judgement.failure is not None:  # it fails for integers too, whichever failure is shown
        domain = domain_of(statement, kinds_of(statement).counters)
    if is_inequality(claim):  # only real numbers can be compared
        domain = domain.with_reals(domain.indeterminates - formal_variables(claim))
    waiting = [c for c in domain.shown if declared_kind(c) is None]
    sequences = sequences_in(claim)
    kinds = [
        ("indeterminate ", domain.indeterminates - sequences),
        ("real ", domain.reals - sequences),
        ("integers ", domain.integers),
    ]
    groups: list[Part] = []
    for word, names in kinds:
        own = [condition for condition in waiting if free_in(condition) & names]
        waiting = [condition for condition in waiting if condition not in own]
        if names:
            groups.insert(0, _group(word, names, own))
    groups += waiting
    if sequences:
        noun = "all sequences " if len(sequences) > 1 else "any sequence "
        groups.append((noun, *listed(map(Sym, sorted(sequences)))))
    if len(groups) > 2:
        groups = [tuple(listed(groups[:-1])), groups[-1]]
    return (" for ", *listed(groups, " and ")) if groups else ()


def listed(parts: Iterable[Part], separator: str = ", ") -> list[Part]:
    return [piece for part in parts for piece in (separator, part)][1:]


def _group(word: str, names: Names, conditions: Sequence[Claim]) -> Part:
    variables = listed(map(Sym, sorted(names)))
    if not conditions:
        return ("" if word == "indeterminate " else "all ", word, *variables)
    if word == "integers ":
        subjects = [side for each in conditions for side in expressions(each)]
        first, *others = conditions
        if isinstance(first, Predicate) and [first.argument] == variables:
            rest = (" with ", *listed(others)) if others else ()
            return (f"{first.name} {word}", *variables, *rest)
        if isinstance(first, Predicate):
            return (word, *variables, " with ", *listed(conditions))
    else:
        subjects = [each.sides[0] if isinstance(each, Chain) else Sym("") for each in conditions]
    # "Integers 0 ≤ k ≤ n" names its variables, but "real |q| < 1" and "real n > x" would mislead.
    own = set(map(Sym, names))
    if own <= set(subjects) and (word == "integers " or own >= set(subjects)):
        return (word, *listed(conditions))
    return (word, *variables, " with ", *listed(conditions))
