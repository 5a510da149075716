"""The terms of a recurrence that may use any earlier term, such as Catalan's convolution.

A term is worked out by its rule. Where the rule asks for a term that is not yet known, the work
is dropped, that term is put on a stack, and the rule is run again afterwards. So the depth of
Python's stack does not grow with the index, and only the terms that are needed are computed.
"""

from __future__ import annotations

from collections.abc import Mapping

from flint import fmpq

from faulhaber_magics.algebra.closures import weight
from faulhaber_magics.algebra.ratio import Value
from faulhaber_magics.algebra.user_recurrences import Evaluator
from faulhaber_magics.budget import foresee, spend
from faulhaber_magics.core.pacing import Pace
from faulhaber_magics.errors import LimitError, UndefinedError
from faulhaber_magics.syntax.tree import Binder, Definition, Itself, Sym, walk
from faulhaber_magics.syntax.writer import equations

_Arguments = tuple[Value, ...]

_MOST_TERMS = 100_000
"""All are kept, so this bounds the memory."""
_UNITS_A_TRY = 20


class _Needed(Exception):  # noqa: N818 - control flow, never shown
    def __init__(self, owner: Recursion, arguments: _Arguments) -> None:
        self.owner, self.arguments = owner, arguments


class Recursion:
    def __init__(self, definition: Definition, at: Evaluator) -> None:
        self._definition, self._at = definition, at
        self._rule = equations(definition)[0].sides[1]
        self._initial = {fmpq(index): value for index, value in definition.initial}
        self._outer: dict[str, Value] = {}
        """The values of its free variables, for which the known terms hold."""
        self._known: dict[_Arguments, Value] = {}
        self._waiting: dict[_Arguments, None] = {}
        self._units_a_pair = sum(map(weight, _summed_over_all(definition)))

    def term(self, values: Mapping[str, Value]) -> Value:
        """At the values of its parameters, of which the first is an integer."""
        arguments = tuple(values[name] for name in self._definition.parameters)
        if self._waiting:
            if arguments not in self._known:
                raise _Needed(self, arguments)
            return self._known[arguments]
        outer = {name: values[name] for name in self._definition.free if name in values}
        if outer != self._outer:
            self._outer, self._known = outer, {}
        if arguments not in self._known:
            try:
                self._work_out(arguments)
            except UndefinedError as error:
                term = f"{self._definition.name}({arguments[0]})"
                raise UndefinedError(f"{term} is undefined: {error.message}", error.span) from None
            finally:
                self._waiting.clear()
        return self._known[arguments]

    def _work_out(self, wanted: _Arguments) -> None:
        self._wait_for(wanted)
        count = max(int(_index(wanted) - min(self._initial)) - len(self._known), 0)
        foresee(self._units_a_pair * count**2 // 2, "the recurrence")
        # Only a rule that takes every earlier term is sure to need them all.
        pace, before = Pace(count if self._units_a_pair else 0, "the recurrence"), len(self._known)
        while self._waiting:
            spend(_UNITS_A_TRY)
            arguments = next(reversed(self._waiting))
            values = self._outer | dict(zip(self._definition.parameters, arguments, strict=True))
            try:
                value = self._at(self._initial.get(_index(arguments), self._rule), values)
            except _Needed as needed:
                if needed.owner is not self:
                    raise
                if needed.arguments in self._waiting or _index(needed.arguments) > _index(
                    arguments
                ):
                    later = f"{self._definition.name}({needed.arguments[0]})"
                    raise UndefinedError(f"its rule needs {later}, which is no earlier") from None
                self._wait_for(needed.arguments)
            else:
                self._known[arguments] = value
                del self._waiting[arguments]
                pace.after(len(self._known) - before)

    def _wait_for(self, arguments: _Arguments) -> None:
        if _index(arguments) < (first := min(self._initial)):
            raise UndefinedError(f"the recurrence does not run back from index {first}")
        if len(self._known) + len(self._waiting) >= _MOST_TERMS:
            raise LimitError(f"this recurrence would have to keep over {_MOST_TERMS:,} terms")
        self._waiting[arguments] = None


def _summed_over_all(definition: Definition) -> list[Binder]:
    """The sums of the rule that take each earlier term in turn, so that the work is quadratic."""
    return [
        part
        for part in walk(definition.body)
        if isinstance(part, Binder)
        and definition.parameters[0] in part.high.free
        and any(isinstance(p, Itself) and p.items[0] == Sym(part.index) for p in walk(part.body))
    ]


def _index(arguments: _Arguments) -> fmpq:
    assert isinstance(arguments[0], fmpq)
    return arguments[0]
