"""Whether an input's output still agrees with its record."""

from __future__ import annotations

import re
from dataclasses import dataclass

from faulhaber_magics.shell.transcript.format import Output
from faulhaber_magics.shell.transcript.rerun import Outcome

_PROVED = re.compile(r"proved\b(.*?)(?: \(provided .*\))?")
_ERROR = re.compile(r"^(\w+(?:Error|Exception)): .*", re.MULTILINE | re.DOTALL)


@dataclass(frozen=True)
class Comparison:
    passes: bool
    note: str = ""


def compare(recorded: Output | None, outcome: Outcome) -> Comparison:
    now = outcome.output
    # A record pasted from a terminal holds the display.
    if recorded is None or recorded in (now, outcome.console):
        return Comparison(passes=True)
    if outcome.raised and recorded in _without_message(now):
        return Comparison(passes=True)
    old, new = _lines(recorded), _lines(now)
    if len(old) != len(new):
        return Comparison(passes=False)
    changes = [(before, after) for before, after in zip(old, new, strict=True) if before != after]
    if not changes or not all(_is_now_proved(*change) for change in changes):
        return Comparison(passes=False)
    subject = (
        "a statement that was" if len(changes) == 1 else f"{len(changes)} statements that were"
    )
    verb = "is" if len(changes) == 1 else "are"
    return Comparison(passes=True, note=f"{subject} checked {verb} now proved")


def _without_message(output: Output) -> list[Output]:
    """The ways to expect an error of a type, whatever it says."""
    forms = (r"\1", r"\1: ...")
    return [Output(_ERROR.sub(form, output.printed), output.result) for form in forms]


def _lines(output: Output) -> list[str]:
    return [*output.printed.split("\n"), "Out:", *output.result.split("\n")]


def _is_now_proved(before: str, after: str) -> bool:
    proved = _PROVED.fullmatch(after)
    return bool(proved and before in (f"checked{proved[1]}", after.replace("proved", "checked", 1)))
