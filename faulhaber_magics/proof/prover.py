"""Proving a claim on a domain."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass

from faulhaber_magics.errors import FaulhaberError
from faulhaber_magics.language.claims import Chain, Claim
from faulhaber_magics.language.tree import Add, Neg, inline
from faulhaber_magics.proof.kernel.checker import Certificate, check
from faulhaber_magics.proof.kernel.defined import require_defined
from faulhaber_magics.proof.kernel.domains import cover
from faulhaber_magics.proof.kernel.goal import Goal
from faulhaber_magics.proof.kernel.memo import forget
from faulhaber_magics.proof.kernel.obstacles import Unproved
from faulhaber_magics.proof.lines import ProofLine, explained
from faulhaber_magics.proof.search import find_certificate

DEFAULT_UNITS = 6_000_000


@dataclass(frozen=True)
class Proof:
    steps: tuple[tuple[Goal, Certificate], ...]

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
    if not isinstance(claim, Chain) or claim.modulus is not None or set(claim.operators) != {"="}:
        return None
    forget()
    steps = []
    try:
        for link in claim.links():
            left, right = map(inline, link.sides)
            for goal in cover(Add((left, Neg(right))), conditions, integers):
                if goal.expression.free & goal.region.variables:
                    require_defined(goal.expression, goal.region)
                if (certificate := find_certificate(goal)) is None:
                    return None
                check(goal, certificate)
                steps.append((goal, certificate))
    except (Unproved, FaulhaberError, RecursionError):
        return None
    return Proof(tuple(steps))
