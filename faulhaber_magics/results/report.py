"""The result of `%%identity`."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any, overload

from flint import fmpq

from faulhaber_magics.algebra.ratio import Value
from faulhaber_magics.algebra.trees import expanded
from faulhaber_magics.exchange.python_values import to_number
from faulhaber_magics.render.blocks import Block, Listing, Prose, Stack
from faulhaber_magics.render.output import Console, for_console, to_unicode
from faulhaber_magics.results import wording
from faulhaber_magics.results.base import Result
from faulhaber_magics.syntax.claims import (
    Chain,
    Claim,
    Iff,
    Predicate,
    Statement,
    expressions,
    map_expressions,
)
from faulhaber_magics.syntax.substitution import inline
from faulhaber_magics.syntax.tree import ZERO, Defined, Definition, Node, call, walk
from faulhaber_magics.syntax.writer import to_text
from faulhaber_magics.verdicts.judgement import Judgement

if TYPE_CHECKING:
    from faulhaber_magics.documents.passages import Place

_PROOF_COLUMNS = 100


class Finding(Result):
    """The verdict on one statement."""

    _place: Place | None = None

    def __init__(self, judgement: Judgement, explain: bool = False) -> None:
        self._judgement = judgement
        self._explanation = self._proof_lines if explain else []

    @property
    def label(self) -> str | None:
        return self._judgement.statement.label

    @property
    def verdict(self) -> str:
        """`proved`, `refuted`, `undefined` or `checked`; in a document, also `skipped`."""
        return self._judgement.verdict

    @property
    def file(self) -> str | None:
        """Where it stands, if it comes from a document."""
        return None if self._place is None else self._place.file

    @property
    def line(self) -> int | None:
        """From 1."""
        return None if self._place is None else self._place.line

    @property
    def end_line(self) -> int | None:
        return None if self._place is None else self._place.end_line

    @property
    def notes(self) -> list[str]:
        """The counterexample or the points tried, the readings taken, or why it is skipped."""
        return [to_unicode(note) for note in wording.notes(self._judgement)]

    @property
    def method(self) -> str | None:
        """How it was proved."""
        return self._judgement.method

    @property
    def point(self) -> dict[str, Any] | None:
        """Where it is refuted or undefined. An indeterminate that is left out stayed symbolic.

        A value is an `int` or a `Fraction`, or else an irrational number in SymPy.
        """
        if (failure := self._judgement.failure) is None:
            return None
        terms = {to_text(term): value for term, value in (failure.terms or {}).items()}
        return {name: _to_python(value) for name, value in (failure.values | terms).items()}

    @property
    def provisos(self) -> list[str]:
        """What the indeterminates must avoid for the sides to have a value."""
        return [to_text(proviso, declaring=False) for proviso in self._judgement.provisos]

    @property
    def proof(self) -> str | None:
        """The text that `--explain` shows."""
        if self.verdict != "proved":
            return None
        return for_console(Stack(self._proof_lines), Console("ascii", _PROOF_COLUMNS), full=True)

    @property
    def repairs(self) -> list[str]:
        """Statements close to this one that hold, best first."""
        return [_self_contained(repair.statement) for repair in self._judgement.repairs]

    def __bool__(self) -> bool:
        """False if it is refuted or undefined."""
        return self.verdict not in ("refuted", "undefined")

    @cached_property
    def _proof_lines(self) -> list[Prose]:
        return wording.proof_lines(self._judgement)

    def _record(self) -> str:
        """For a transcript: no method and no repairs, which a later release may better."""
        line = f"{self.verdict} {to_text(_as_recorded(self._judgement.statement))}"
        if (failure := self._judgement.failure) and failure.values:
            point = (f"{x} = {to_text(expanded(v))}" for x, v in failure.values.items())
            return f"{line} (at {', '.join(point)})"
        is_qualified = self.provisos and self.verdict == "proved"
        return f"{line} (provided {', '.join(self.provisos)})" if is_qualified else line

    def _display(self) -> Block:
        return Listing([wording.entry(self._judgement, self._explanation)])


class Report(Result, Sequence[Finding]):
    """A finding for each statement, in order."""

    def __init__(self, findings: Iterable[Finding]) -> None:
        self._findings = tuple(findings)

    @property
    def ok(self) -> bool:
        """False if any statement is refuted or undefined."""
        return all(self._findings)

    def __bool__(self) -> bool:
        return self.ok

    def __len__(self) -> int:
        return len(self._findings)

    @overload
    def __getitem__(self, place: int) -> Finding: ...
    @overload
    def __getitem__(self, place: slice) -> Sequence[Finding]: ...
    def __getitem__(self, place: int | slice) -> Finding | Sequence[Finding]:
        return self._findings[place]

    def _record(self) -> str:
        return "\n".join(finding._record() for finding in self._findings)

    def _display(self) -> Block:
        entries = Listing([wording.entry(f._judgement, f._explanation) for f in self._findings])
        summary = wording.summary([finding.verdict for finding in self._findings])
        return entries if summary is None else Stack([entries, summary], spaced=True)


def _to_python(value: Value) -> Any:
    if isinstance(value, fmpq):
        return to_number(value)
    from faulhaber_magics.exchange.to_sympy import to_sympy

    return to_sympy(expanded(value))


def _as_recorded(statement: Statement) -> Statement:
    """A transcript spells `in N` and ranges by their bounds alone, as every version must."""

    def spelt(claim: Claim) -> Claim:
        if isinstance(claim, Iff):
            return Iff(spelt(claim.left), spelt(claim.right))
        if isinstance(claim, Predicate) and claim.name == "natural":
            return Chain((ZERO, call("floor", claim.argument), claim.argument), ("<=", "="))
        return claim

    typed = (c for c in statement.conditions if not (isinstance(c, Predicate) and c.is_implied))
    return replace(statement, claim=spelt(statement.claim), conditions=tuple(map(spelt, typed)))


def _self_contained(statement: Statement) -> str:
    """With definitions written out, and a `let` line for each recurrence."""
    written = partial(map_expressions, change=inline)
    claims = [written(claim) for claim in (statement.claim, *statement.conditions)]
    trees = (tree for claim in claims for tree in expressions(claim))
    recurrences = dict.fromkeys(found for tree in trees for found in _recurrences(tree))
    return "\n".join([*map(to_text, recurrences), to_text(Statement(claims[0], tuple(claims[1:])))])


def _recurrences(tree: Node) -> Iterator[Definition]:
    for part in walk(tree):
        if isinstance(part, Defined):
            for rule in (part.definition.body, *(value for _, value in part.definition.initial)):
                yield from _recurrences(rule)
            yield part.definition
