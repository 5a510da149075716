"""The result of `%%identity`."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from functools import cached_property, partial
from typing import overload

from faulhaber_magics.algebra.exchange import to_number
from faulhaber_magics.checking.verdicts import Judgement
from faulhaber_magics.language.claims import Statement, expressions, map_expressions
from faulhaber_magics.language.tree import Defined, Definition, Node, inline, walk
from faulhaber_magics.language.writer import to_text
from faulhaber_magics.render.blocks import Block, Listing, Prose, Stack
from faulhaber_magics.render.output import Console, for_console
from faulhaber_magics.results import wording
from faulhaber_magics.results.base import Result

_PROOF_COLUMNS = 100


class Finding(Result):
    """The verdict on one statement."""

    def __init__(self, judgement: Judgement, explain: bool = False) -> None:
        self._judgement = judgement
        self._explanation = self._proof_lines if explain else []

    @property
    def label(self) -> str | None:
        return self._judgement.statement.label

    @property
    def verdict(self) -> str:
        """`proved`, `refuted`, `undefined` or `checked`."""
        return self._judgement.verdict

    @property
    def method(self) -> str | None:
        """How it was proved."""
        return self._judgement.method

    @property
    def point(self) -> dict[str, int | Fraction] | None:
        """Where it is refuted or undefined. An indeterminate that is left out stayed symbolic."""
        if (failure := self._judgement.failure) is None:
            return None
        return {name: to_number(value) for name, value in failure.values.items()}

    @property
    def provisos(self) -> list[str]:
        """What the indeterminates must avoid for the sides to have a value."""
        return [to_text(proviso) for proviso in self._judgement.provisos]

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

    @cached_property
    def _proof_lines(self) -> list[Prose]:
        return wording.proof_lines(self._judgement)

    def _record(self) -> str:
        """For a transcript: no method and no repairs, which a later release may better."""
        line = f"{self.verdict} {to_text(self._judgement.statement)}"
        if (failure := self._judgement.failure) and failure.values:
            return f"{line} (at {', '.join(f'{x} = {v}' for x, v in failure.values.items())})"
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
        return all(finding.verdict in ("proved", "checked") for finding in self._findings)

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
