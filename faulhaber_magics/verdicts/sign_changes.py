"""Refuting a statement in one real variable at a root that cannot be written down.

A continuous function that changes sign on an interval is 0 somewhere in it. So if the bounds cut
out an interval, two fractions in it show where the sides of `!=`, `<` or `>` are equal. The factors
of a polynomial are taken one by one, since a square keeps its sign.
"""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from itertools import islice

from flint import fmpq

from faulhaber_magics.algebra.evaluate import evaluate
from faulhaber_magics.algebra.signs import sign
from faulhaber_magics.algebra.trees import expanded, primitive
from faulhaber_magics.budget import budget
from faulhaber_magics.domains.deciding import Outcome
from faulhaber_magics.domains.domain import Domain
from faulhaber_magics.domains.polynomials import plain, whole
from faulhaber_magics.domains.real_points import RealPoints
from faulhaber_magics.domains.variables import Remark, simple_parts
from faulhaber_magics.errors import FaulhaberError
from faulhaber_magics.syntax.claims import Chain, Claim, Predicate
from faulhaber_magics.syntax.substitution import inline
from faulhaber_magics.syntax.tree import Add, Call, Div, Mul, Neg, Node, Pow, Sym, node
from faulhaber_magics.verdicts.judgement import Judgement
from faulhaber_magics.verdicts.trial import Failure

_UNITS = 300_000
_MOST_POINTS = 60
_ENTIRE = ("exp", "sin", "cos", "sinh", "cosh")
_BETWEEN = "only fractions and simple roots were tried, and the sides may be equal between them"


def with_roots_sought(judgement: Judgement) -> Judgement:
    """Only a statement that was merely checked can change."""
    claim, domain = judgement.statement.claim, judgement.domain
    links = [link for link in simple_parts(claim) if isinstance(link, Chain) and not link.modulus]
    if judgement.verdict != "checked" or not domain.reals or not isinstance(claim, Chain):
        return judgement
    with budget(_UNITS), suppress(FaulhaberError):
        for place, link in enumerate(links):
            if link.operators[0] in ("!=", "<", ">") and (account := _root(link, domain)):
                failure = Failure({}, Outcome(False, link, link=place, account=account))
                return replace(judgement, verdict="refuted", failure=failure, is_smallest=True)
    if any(link.operators == ("!=",) for link in links):
        return replace(judgement, remarks=(*judgement.remarks, (_BETWEEN,)))
    return judgement


def _root(link: Chain, domain: Domain) -> Remark | None:
    difference = Add((inline(link.sides[0]), Neg(inline(link.sides[1]))))
    if domain.integers or domain.indeterminates or len(domain.reals) > 1:
        return None
    if not _is_continuous(difference) or not all(map(_is_interval, domain.conditions)):
        return None
    (name,) = domain.reals
    tried = (point[name] for point in islice(RealPoints(link, domain).at({}), _MOST_POINTS))
    points = [x for x in tried if isinstance(x, fmpq)]
    polynomial = plain(difference)
    factors = [] if polynomial is None else polynomial.factors()[1]
    for function in [expanded(primitive(factor)) for factor, _ in factors] or [difference]:
        simplest = {sign(evaluate(function, {name: x})): x for x in reversed(points)}
        if simplest.keys() >= {-1, 1}:
            ends = sorted([simplest[-1], simplest[1]])
            low, high = (Chain((Sym(name), node(x)), ("=",)) for x in ends)
            between = (" changes sign between ", low, " and ", high)
            return (function, *between, ", and where it is 0 the sides are equal")
    return None


def _is_continuous(tree: Node) -> bool:
    """And real, on the whole line, as it is written."""
    if isinstance(tree, Sym):
        return True
    if not tree.free:
        return sign(evaluate(tree)) is not None
    if isinstance(tree, Div):
        return not tree.bottom.free and all(map(_is_continuous, tree.children))
    if isinstance(tree, Pow):
        is_natural = not tree.exponent.free and (whole(tree.exponent) or 0) > 0
        return is_natural and _is_continuous(tree.base)
    is_entire = isinstance(tree, Call) and tree.name in _ENTIRE
    is_known = is_entire or isinstance(tree, Add | Mul | Neg)
    return is_known and all(map(_is_continuous, tree.children))


def _is_interval(condition: Claim) -> bool:
    if isinstance(condition, Predicate):
        return condition.name == "real" and isinstance(condition.argument, Sym)
    if not isinstance(condition, Chain) or not set(condition.operators) <= {"<", "<=", ">", ">="}:
        return False
    return all(isinstance(side, Sym) or not side.free for side in map(inline, condition.sides))
