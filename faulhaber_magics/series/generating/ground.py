"""What an argument about series may assume, and the record of the finite statements it rests on."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TypeVar

from faulhaber_magics.algebra.generic import Assumptions, assume_nonzero
from faulhaber_magics.algebra.ratio import Ratio, Value
from faulhaber_magics.algebra.signs import is_zero
from faulhaber_magics.algebra.trees import expanded
from faulhaber_magics.budget import budget
from faulhaber_magics.disagreements import DisagreementError
from faulhaber_magics.domains.domain import Domain
from faulhaber_magics.domains.linear import Linear
from faulhaber_magics.domains.obstacles import Unproved
from faulhaber_magics.domains.polynomials import linear
from faulhaber_magics.domains.provisos import provisos_of
from faulhaber_magics.domains.region import Region
from faulhaber_magics.domains.variables import Names, Remark, free_in
from faulhaber_magics.errors import FaulhaberError
from faulhaber_magics.proof.lines import Part, ProofLine
from faulhaber_magics.proof.prover import Proof, prove
from faulhaber_magics.syntax.claims import Chain, Claim, Operator, Statement
from faulhaber_magics.syntax.substitution import fresh_name
from faulhaber_magics.syntax.tree import ZERO, Node, Num, Operand, Sym, node

_UNITS_A_ROUTE = 2_000_000
"""Half of a whole proof's share, so that a route that leads nowhere leaves room for the next."""

Entry = ProofLine | Proof
_Result = TypeVar("_Result")


@dataclass(frozen=True)
class SeriesProof(Proof):
    """Sentences about series, each followed by the proofs of the finite statements in it."""

    entries: tuple[Entry, ...] = ()
    name: str = ""
    variable: str | None = None
    """The indeterminate in which it is a proof about power series."""
    provisos: tuple[Statement, ...] = ()
    remarks: tuple[Remark, ...] = ()

    @property
    def method(self) -> str:
        return self.name

    def lines(self) -> list[ProofLine]:
        found: list[ProofLine] = []
        for entry in self.entries:
            if isinstance(entry, ProofLine):
                found.append(entry)
            else:
                found += (replace(line, depth=line.depth + 1) for line in entry.lines())
        return found


def related(left: Operand, operator: Operator, right: Operand) -> Chain:
    return Chain((node(left), node(right)), (operator,))


@dataclass(frozen=True)
class Ground:
    """Narrower grounds share the names that are taken, the record and the provisos."""

    conditions: tuple[Claim, ...]
    integers: Names
    reals: Names
    indeterminates: Names
    taken: set[str]
    record: list[Entry] = field(default_factory=list)
    provisos: list[Statement] = field(default_factory=list)
    limits: tuple[Claim, ...] = ()
    """The conditions on the indices that the argument has brought in."""

    @cached_property
    def region(self) -> Region:
        return Domain(self.integers, frozenset(), self.conditions, (), self.reals).region

    def fresh(self, wanted: str) -> Sym:
        self.taken.add(name := fresh_name(wanted, self.taken))
        return Sym(name)

    def spare(self, wanted: str) -> Sym:
        """A name for one sentence or statement, which a later one may use again."""
        return Sym(fresh_name(wanted, self.taken))

    def without(self, variable: Sym) -> Ground:
        """With nothing assumed of a variable."""
        kept = tuple(c for c in self.conditions if variable.name not in free_in(c))
        gone = {variable.name}
        return replace(
            self,
            conditions=kept,
            integers=self.integers - gone,
            reals=self.reals - gone,
            indeterminates=self.indeterminates - gone,
        )

    def over(self, index: Sym, low: Node | None, high: Node | None = None) -> Ground:
        """With one more integer, whose name is fresh."""
        limits = [] if low is None else [related(index, ">=", low)]
        limits += [] if high is None else [related(index, "<=", high)]
        conditions, integers = (*self.conditions, *limits), self.integers | {index.name}
        return replace(
            self, conditions=conditions, integers=integers, limits=(*self.limits, *limits)
        )

    def linear(self, tree: Node) -> Linear:
        """The tree as a form in the integers, with whole coefficients."""
        if (form := linear(tree, self.region)) is None:
            raise Unproved("an exponent is not a linear form in the integers")
        return form

    def is_nonnegative(self, form: Linear) -> bool:
        return self.region.implies(form)

    def proof_of(self, claim: Claim) -> Proof | None:
        if free_in(claim) & self.reals:
            return prove(claim, self.conditions, self.integers, self.reals)
        conditions = [c for c in self.conditions if free_in(c).isdisjoint(self.reals)]
        return prove(claim, conditions, self.integers)

    def shows(self, claim: Claim) -> bool:
        return self.proof_of(claim) is not None

    def require(self, claim: Claim, *sentence: Part) -> None:
        """With a sentence, it and the proof go on the record."""
        if (proof := self.proof_of(claim)) is None:
            raise Unproved("a finite statement is not proved")
        if sentence:
            self.say(*sentence)
            self.record.append(proof)

    def require_value(self, tree: Node) -> None:
        if isinstance(tree, Num | Sym) or self.region.is_empty():
            return
        self.require(related(tree, "=", tree))
        self.note_divisors(tree)

    def note_divisors(self, tree: Node) -> None:
        """A proviso for each one that holds an indeterminate."""
        for each in provisos_of([tree], tree.free - self.integers - self.reals, self.region):
            own = (c for c in self.limits if free_in(c) & free_in(each.claim, *each.conditions))
            if each.claim not in self.conditions:
                self.provisos.append(replace(each, conditions=(*each.conditions, *own)))

    def require_nonzero(self, value: Value) -> None:
        """An indeterminate gets a proviso, if the caller collects them."""
        if isinstance(value, Ratio) and value.free & (self.integers | self.reals):
            self.require_value(node(1) / expanded(value))
        elif not assume_nonzero(value):
            raise Unproved("a coefficient may be 0")

    def require_zero(self, value: Value) -> None:
        if not is_zero(value):
            self.require(related(expanded(value), "=", ZERO))

    def say(self, *sentence: Part) -> None:
        self.record.append(ProofLine(0, sentence))

    def first_of(self, routes: Iterable[Callable[[], _Result]]) -> _Result:
        """The result of the first route that ends. The others leave nothing on the record."""
        length, provisos, taken = len(self.record), len(self.provisos), set(self.taken)
        for route in routes:
            assumed = Assumptions(self.indeterminates, self.indeterminates)
            with budget(_UNITS_A_ROUTE), suppress(Unproved, ZeroDivisionError), assumed.allowed():
                try:
                    result = route()
                    for factor in assumed.nonzero:
                        self.note_divisors(1 / factor)
                    if not assumed.has_doubtful_call:
                        return result
                except DisagreementError:
                    raise
                except FaulhaberError:
                    pass
            del self.record[length:], self.provisos[provisos:]
            self.taken.intersection_update(taken)
        raise Unproved("no route leads to a proof")
