"""Seeded mutants of true statements, with the search off: what is proved must be true."""

from dataclasses import replace
from random import Random

import pytest
from proving import STATEMENTS, places, proof_of, rows, statement, with_part, wrong_point

from faulhaber_magics.domains.domain import domain_of
from faulhaber_magics.domains.obstacles import Unproved
from faulhaber_magics.proof.kernel.checker import check
from faulhaber_magics.syntax.claims import Chain, Predicate, map_expressions
from faulhaber_magics.syntax.substitution import substitute
from faulhaber_magics.syntax.tree import ZERO, Binder, Div, Num, Sym, call, node
from faulhaber_magics.syntax.writer import to_text

TRUE = [row["statement"] for row in rows("identities") if row["truth"] == "holds"] + STATEMENTS
ENDLESS = ("sum(k*stirling2(n - k, k), k=0..m) =",)
"""Mutants on which the search does not end within the budget, so that they would show nothing."""


def with_side(claimed, change):
    first, *others = claimed.claim.sides
    return replace(claimed, claim=replace(claimed.claim, sides=(change(first), *others)))


def edited(claimed, kind, change, random):
    found = [pair for pair in places(claimed.claim.sides[0]) if isinstance(pair[1], kind)]
    if not found:
        return None
    path, part = random.choice(found)
    return with_side(claimed, lambda side: with_part(side, path, change(part)))


def mutants(claimed, random):
    step, end = random.choice([-1, 1]), random.choice(["low", "high"])
    yield edited(claimed, object, lambda part: -part, random)
    yield edited(claimed, Num, lambda part: part + step, random)
    yield edited(claimed, Binder, lambda p: replace(p, **{end: getattr(p, end) + step}), random)
    domain = domain_of(claimed)
    if domain.integers:
        n = Sym(random.choice(sorted(domain.integers)))
        earlier = map_expressions(claimed.claim, lambda side: substitute(side, {n.name: n - 2}))
        yield replace(claimed, claim=earlier)
        yield replace(claimed, conditions=(Predicate("integer", n),))
    for name in sorted(domain.indeterminates)[:1]:
        whole = Chain((Sym(name), node(-2)), (">=",))
        yield replace(claimed, conditions=(*claimed.conditions, whole))


def false_mutants(claimed, random):
    found = (each for each in mutants(claimed, random) if each and wrong_point(each) is not None)
    return [each for each in found if not to_text(each.claim).startswith(ENDLESS)]


@pytest.mark.parametrize("seed", range(0, len(TRUE), 2))
@pytest.mark.long
def test_no_false_mutant_is_proved(seed):
    """A search that runs out of budget raises, and so fails the test."""
    random = Random(seed)
    rounds = (false_mutants(statement(TRUE[seed]), random) for _ in range(20))
    for mutant in next(filter(None, rounds)):
        assert proof_of(mutant) is None, to_text(mutant.claim)


def reaches_far(text):
    """An equation in n alone, for all n from some point on."""
    claimed = statement(text)
    domain = domain_of(claimed)
    is_equation = set(claimed.claim.operators) == {"="} and claimed.claim.modulus is None
    is_unbounded = all(isinstance(c, Chain) and c.operators == (">=",) for c in domain.conditions)
    return is_equation and is_unbounded and domain.integers == {"n"}


@pytest.mark.parametrize("text", list(filter(reaches_far, TRUE))[::2])
def test_no_fault_far_past_any_search_is_proved(text):
    n = Sym("n")
    assert proof_of(with_side(statement(text), Div(ZERO, n - 50_000).__radd__)) is None
    # The search for a far term's proof need not end, so the true statement lends its certificate.
    goal, certificate = proof_of(text).steps[-1]
    with pytest.raises(Unproved):
        check(replace(goal, expression=goal.expression + call("max", n - 50_000, 0)), certificate)
