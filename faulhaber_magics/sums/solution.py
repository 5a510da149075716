"""What is known of one expression."""

from __future__ import annotations

from dataclasses import dataclass, field
from operator import is_

from faulhaber_magics.algebra.answers import Answer
from faulhaber_magics.algebra.integers import integers_in
from faulhaber_magics.syntax.claims import Chain, Claim, Statement
from faulhaber_magics.syntax.substitution import inline
from faulhaber_magics.syntax.tree import ZERO, Definition, Node, Sym

Note = tuple[str | Node | Claim | Statement | Definition, ...]
"""A sentence in words and formulas."""


@dataclass(frozen=True)
class Step:
    tree: Node
    caption: str = ""


@dataclass(frozen=True)
class SpecialCase:
    """The value where a proviso fails although the question has one."""

    place: Chain
    value: Node


@dataclass(frozen=True)
class Stamp:
    """What the door compared with direct addition, and at how many points."""

    claims: tuple[object, ...]
    modulus: int | None
    points: int


@dataclass(frozen=True)
class Solution:
    question: Node
    answer: Answer
    conditions: tuple[Claim, ...] = ()
    """What the integer variables must meet for the answer to hold."""
    provisos: tuple[Statement, ...] = ()
    """What keeps a divisor from being 0."""
    special_cases: tuple[SpecialCase, ...] = ()
    modulus: int | None = None
    steps: tuple[Step, ...] = ()
    """Equal forms. If there are any, they are shown in place of the answer."""
    notes: tuple[Note, ...] = ()
    is_truncated: bool = False
    """The answer is the start of an infinite series."""
    is_approximate: bool = False
    decimal: Node | None = None
    """The value to so many digits. If the solution is approximate, that is all of its answer."""
    stamp: Stamp | None = field(default=None, compare=False, repr=False)

    @property
    def needs(self) -> tuple[Claim | Statement, ...]:
        """Its conditions and provisos, beyond integer variables that start at 0."""
        integers = integers_in(inline(self.question))
        return *(c for c in self.conditions if not _starts_at_zero(c, integers)), *self.provisos

    @property
    def claims(self) -> tuple[object, ...]:
        """All that it asserts, apart from its notes."""
        where = self.conditions, self.provisos, self.special_cases
        return self.question, self.answer, self.steps, *where

    @property
    def points_compared(self) -> int | None:
        """None unless it has passed the door, and asserts nothing else since."""
        stamp = self.stamp
        if stamp is None or stamp.modulus != self.modulus:
            return None
        return stamp.points if all(map(is_, stamp.claims, self.claims)) else None


def _starts_at_zero(condition: object, integers: frozenset[str]) -> bool:
    if not isinstance(condition, Chain) or condition.operators != (">=",):
        return False
    variable, start = condition.sides
    return isinstance(variable, Sym) and variable.name in integers and start == ZERO
