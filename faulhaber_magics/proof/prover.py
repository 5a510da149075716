"""Proving a claim on a domain."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import chain

from faulhaber_magics.algebra.evaluate import evaluate
from faulhaber_magics.disagreements import DisagreementError
from faulhaber_magics.domains.memo import afresh
from faulhaber_magics.domains.obstacles import Unproved
from faulhaber_magics.errors import FaulhaberError
from faulhaber_magics.proof.closing_first import closed_first
from faulhaber_magics.proof.kernel.checker import Certificate, check
from faulhaber_magics.proof.kernel.covering import cover
from faulhaber_magics.proof.kernel.defined import require_defined
from faulhaber_magics.proof.kernel.goal import Aim, Goal
from faulhaber_magics.proof.kernel.reals.real_rules import BY_SIGNS, Argument
from faulhaber_magics.proof.kernel.rules.basic import Cases
from faulhaber_magics.proof.kernel.rules.induction import Induction
from faulhaber_magics.proof.kernel.rules.single_sums import Telescope
from faulhaber_magics.proof.lines import ProofLine, introduced
from faulhaber_magics.proof.prime_claims import modulo_prime, prime_cases
from faulhaber_magics.proof.real_claims import arguments_for, require_values
from faulhaber_magics.proof.search import find_certificate
from faulhaber_magics.proof.spot_checks import spot_check
from faulhaber_magics.syntax.claims import Chain, Claim, Iff, Predicate, expressions
from faulhaber_magics.syntax.substitution import inline
from faulhaber_magics.syntax.tree import ZERO, Add, Div, Neg, Node, call, has_series

DEFAULT_UNITS = 4_000_000

_THROUGH_INDETERMINATES = (
    "Within the bounds no divisor is 0, so it is enough to take the real variables as "
    "indeterminates."
)
_MULTIPLE_OF_A_PRIME = "It is enough that this is an integer, and meets the congruence after it."

Step = tuple[Goal, Certificate]

_METHODS_BY_DEPTH = (
    "generating functions",
    "finite differences",
    "exchanging sums",
    "creative telescoping",
    "induction",
    "telescoping",
    "shifting the index",
    BY_SIGNS,
    "normal form",
    "inspection",
    "exact evaluation",
)


@dataclass(frozen=True)
class Proof:
    steps: tuple[Step, ...]
    arguments: tuple[Argument, ...] = ()
    """Those that reason about real numbers."""
    reals: frozenset[str] = frozenset()

    @property
    def method(self) -> str:
        """The deepest method that it needs."""
        used = {name for _, certificate in self.steps for name in _methods(certificate)}
        used.update(argument.method for argument in self.arguments)
        unranked = sorted(used.difference(_METHODS_BY_DEPTH))
        return next(name for name in (*unranked, *_METHODS_BY_DEPTH) if name in used)

    def lines(self) -> list[ProofLine]:
        caption = "To show" if len(self.steps) > 1 or any(g.renamed for g, _ in self.steps) else ""
        lines = [line for step in self.steps for line in introduced(*step, caption)]
        if lines and self.reals:
            lines.insert(0, ProofLine(0, (_THROUGH_INDETERMINATES,)))
        return lines + [ProofLine(0, line) for each in self.arguments for line in each.lines]


def _methods(certificate: Certificate, is_in_recurrence: bool = False) -> Iterator[str]:
    rule = certificate.rule
    if isinstance(rule, Telescope):
        if rule.antidifference != ZERO:
            yield "creative telescoping" if is_in_recurrence else rule.method
    elif rule.method:
        yield rule.method
    for part in certificate.parts:
        is_step = isinstance(rule, Induction) and part is certificate.parts[-1]
        yield from _methods(part, is_step or (is_in_recurrence and isinstance(rule, Cases)))


@afresh()
def prove(
    claim: Claim,
    conditions: Sequence[Claim],
    integers: Collection[str],
    reals: frozenset[str] = frozenset(),
) -> Proof | None:
    """A proof that the claim has a value and is true wherever the conditions hold.

    Raises `DisagreementError` if the evaluator contradicts a certificate that the kernel accepts.
    """
    if any(has_series(tree) for each in (claim, *conditions) for tree in expressions(each)):
        return None  # The kernel takes every sum to be finite.
    steps, arguments = list[Step](), list[Argument]()
    try:
        for part in claim.links() if isinstance(claim, Chain) else [claim]:
            if (found := _certified(part, conditions, integers, reals)) is not None:
                steps += found
            elif reals or _is_comparison(part):
                arguments += arguments_for(part, conditions, integers, reals)
            else:
                return None
    except DisagreementError:
        raise
    except (Unproved, FaulhaberError, RecursionError):
        return None
    return Proof(tuple(steps), tuple(arguments), reals) if steps or arguments else None


def _is_comparison(part: Claim) -> bool:
    """Between integers too, it may follow from what holds for all reals."""
    return isinstance(part, Chain) and part.operators[0] not in ("=", "|")


def _certified(
    part: Claim, conditions: Sequence[Claim], integers: Collection[str], reals: frozenset[str]
) -> list[Step] | None:
    """By the rules for integers and indeterminates, which never see a bound on a real variable."""
    if isinstance(part, Iff):
        return None
    if _has_any(part, reals):
        if not isinstance(part, Chain) or part.operators != ("=",):
            return None
        require_values(part, conditions, integers, reals)
    conditions = [condition for condition in conditions if not _has_any(condition, reals)]
    for cases in prime_cases(conditions) if _is_arithmetic(part) else [[conditions]]:
        proofs = (_by_readings(part, case, integers) for case in cases)
        if (steps := _all_of(proofs)) is not None:
            return steps
    return None


def _is_arithmetic(part: Chain | Predicate) -> bool:
    return isinstance(part, Predicate) or part.modulus is not None or part.operators == ("|",)


def _all_of(proofs: Iterable[list[Step] | None]) -> list[Step] | None:
    steps: list[Step] = []
    for proof in proofs:
        if proof is None:
            return None
        steps += proof
    return steps


def _by_readings(
    part: Chain | Predicate, conditions: Sequence[Claim], integers: Collection[str]
) -> list[Step] | None:
    if (reading := modulo_prime(part, conditions)) is not None:
        with suppress(Unproved):
            found = _all_of(_prove(tree, aim, conditions, integers) for tree, aim in reading)
            if found and reading[0][1] is Aim.INTEGER:
                found[0] = replace(found[0][0], purpose=(_MULTIPLE_OF_A_PRIME,)), found[0][1]
            return found
        return None
    steps: list[Step] = []
    for options in _readings(part):
        found = None
        with suppress(Unproved):
            proofs = (_prove(tree, aim, conditions, integers) for tree, aim in options)
            found = next((proof for proof in proofs if proof is not None), None)
        if found is None:
            return None
        steps += found
    return steps


def _has_any(claim: Claim, names: frozenset[str]) -> bool:
    return any(not tree.free.isdisjoint(names) for tree in expressions(claim))


def _readings(part: Chain | Predicate) -> Iterator[list[tuple[Node, Aim]]]:
    """For each thing that the part says, some statements any one of which implies it."""
    if isinstance(part, Chain):
        if part.modulus is not None and part.operators == ("!=",):
            # A fraction can be 0 modulo a number and still leave a remainder.
            excess = inline(Add((part.sides[0], Neg(part.sides[1]))))
            yield [(excess, Aim.INTEGER)]
            yield [(call("mod", excess, inline(part.modulus)), Aim.POSITIVE)]
        else:
            yield _readings_of_link(part)
        return
    argument = inline(part.argument)
    halves = {"even": argument / 2, "odd": (argument - 1) / 2}
    yield [] if part.name in ("prime", "real") else [(halves.get(part.name, argument), Aim.INTEGER)]
    if part.name == "natural":
        yield [(argument, Aim.NONNEGATIVE)]


def _readings_of_link(link: Chain) -> list[tuple[Node, Aim]]:
    (operator,), (left, right) = link.operators, map(inline, link.sides)
    excess, shortfall = Add((left, Neg(right))), Add((right, Neg(left)))
    if link.modulus is not None:
        return [(Div(excess, inline(link.modulus)), Aim.INTEGER)]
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
    for goal in chain.from_iterable(map(closed_first, cover(tree, aim, conditions, integers))):
        if goal.expression.free & goal.region.variables:
            require_defined(goal.expression, goal.region)
        else:
            evaluate(goal.expression)
        if (certificate := find_certificate(goal)) is None:
            return None
        spot_check(check(goal, certificate))
        steps.append((goal, certificate))
    return steps
