"""What a result's options ask of the shell: a name, a file, a picture, or a failed cell."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from IPython.display import display

from faulhaber_magics.errors import FaulhaberError
from faulhaber_magics.files import write_atomically
from faulhaber_magics.limits import Limits
from faulhaber_magics.results.base import Result, Results, presentation_of

if TYPE_CHECKING:
    from IPython.core.interactiveshell import InteractiveShell


class StrictError(FaulhaberError):
    """A statement failed under `--strict`. The input was good, so the exit status is 1."""


def side_effects(result: Result, shell: InteractiveShell, limits: Limits) -> None:
    members: Sequence[Any] = [*result, result] if isinstance(result, Results) else [result]
    for member in members:
        presentation = presentation_of(member)
        if presentation.into:
            shell.push({presentation.into: member})
        if presentation.csv:
            write_atomically(Path(presentation.csv).expanduser(), member._csv())
        if presentation.plot:
            from faulhaber_magics.shell.plots.showing import show_plot

            show_plot(member, shell, limits)


def failing_statements(result: Any) -> int:
    """Only a report has `ok`. Importing its class would load the whole checker."""
    if getattr(result, "ok", True):
        return 0
    return sum(finding.verdict in ("refuted", "undefined") for finding in result)


def refuse_failures(result: Result) -> None:
    presentation = presentation_of(result)
    if presentation.strict and (count := failing_statements(result)):
        display(result)
        subject = "1 statement is" if count == 1 else f"{count} statements are"
        raise StrictError(f"{subject} refuted or undefined (--strict)")
