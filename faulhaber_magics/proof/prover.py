"""Proving a claim on a domain."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass

from faulhaber_magics.algebra.evaluate import evaluate
from faulhaber_magics.errors import FaulhaberError
from faulhaber_magics.language.claims import Chain, Claim, Predicate
from faulhaber_magics.language.tree import Add, Div, Neg, Node, inline
from faulhaber_magics.proof.kernel.checker import Certificate, check
from faulhaber_magics.proof.kernel.defined import require_defined
from faulhaber_magics.proof.kernel.domains import cover
from faulhaber_magics.proof.kernel.goal import Aim, Goal
from faulhaber_magics.proof.kernel.memo import forget
from faulhaber_magics.proof.kernel.obstacles import Unproved
from faulhaber_magics.proof.lines import ProofLine, explained
from faulhaber_magics.proof.search import find_certificate

DEFAULT_UNITS = 6_000_000

Step = tuple[Goal, Certificate]


@dataclass(frozen=True)
class Proof:
    steps: tuple[Step, ...]

    @property
    def method(self) -> str:
        used = {c.rule.method for _, certificate in self.steps for c in _all(certificate)}
        return ", ".join(sorted(used - {""})) or "normal form"

    def lines(self) -> list[ProofLine]:
        return [line for goal, certificate in self.steps for line in explained(goal, certificate)]


def _all(certificate: Certificate) -> Iterator[Certificate]:
    yield certificate
    for part in certificate.parts:
        yield from _all(part)


def prove(claim: Claim, conditions: Sequence[Claim], integers: Collection[str]) -> Proof | None:
    """A proof that the claim has a value and is true wherever the conditions hold."""
    forget()
    steps: list[Step] = []
    try:
        for options in _readings(claim):
            proofs = (_prove(tree, aim, conditions, integers) for tree, aim in options)
            if (found := next((proof for proof in proofs if proof is not None), None)) is None:
                return None
            steps += found
    except (Unproved, FaulhaberError, RecursionError):
        return None
    return Proof(tuple(steps))


def _readings(claim: Claim) -> Iterator[list[tuple[Node, Aim]]]:
    """For each link of the claim, some statements any one of which implies it."""
    if isinstance(claim, Predicate) and claim.name != "prime":
        argument = inline(claim.argument)
        halves = {"integer": argument, "even": argument / 2, "odd": (argument - 1) / 2}
        yield [(halves[claim.name], Aim.INTEGER)]
    elif isinstance(claim, Chain):
        yield from map(_readings_of_link, claim.links())
    else:
        yield []


def _readings_of_link(link: Chain) -> list[tuple[Node, Aim]]:
    (operator,), (left, right) = link.operators, map(inline, link.sides)
    excess, shortfall = Add((left, Neg(right))), Add((right, Neg(left)))
    if link.modulus is not None:
        return [(Div(excess, inline(link.modulus)), Aim.INTEGER)] if operator == "=" else []
    readings: dict[str, list[tuple[Node, Aim]]] = {
        "=": [(excess, Aim.ZERO)],
        ">=": [(excess, Aim.NONNEGATIVE)],
        ">": [(excess, Aim.POSITIVE)],
        "<=": [(shortfall, Aim.NONNEGATIVE)],
        "<": [(shortfall, Aim.POSITIVE)],
        "!=": [(excess, Aim.POSITIVE), (shortfall, Aim.POSITIVE)],
        "|": [(Div(right, left), Aim.INTEGER)],
    }
    return readings[operator]


def _prove(
    tree: Node, aim: Aim, conditions: Sequence[Claim], integers: Collection[str]
) -> list[Step] | None:
    if aim is not Aim.ZERO and not tree.free <= set(integers):
        return None
    steps = []
    for goal in cover(tree, aim, conditions, integers):
        if goal.expression.free & goal.region.variables:
            require_defined(goal.expression, goal.region)
        else:
            evaluate(goal.expression)
        if (certificate := find_certificate(goal)) is None:
            return None
        check(goal, certificate)
        steps.append((goal, certificate))
    return steps
