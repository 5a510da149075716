"""Running a transcript's inputs in a fresh shell, in a process of its own."""

from __future__ import annotations

import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial

from faulhaber_magics.errors import FaulhaberError
from faulhaber_magics.shell.status import Status
from faulhaber_magics.shell.transcript.format import Entry, Output
from faulhaber_magics.shell.worker import Listener, WorkerDiedError, call_in_worker

_REPLAYING = "FAULHABER_REPLAYING"
_SAME_EVERYWHERE = {
    "COLUMNS": "80",
    "LINES": "24",
    "MPLBACKEND": "agg",
    "PYTHONHASHSEED": "0",
    "PYTHONUTF8": "1",
    "PYTHONIOENCODING": "utf-8:backslashreplace",
}


@dataclass(frozen=True)
class Outcome:
    output: Output = field(default_factory=Output)
    status: Status = Status.SUCCESS
    """The exit status that this input alone would give."""
    raised: bool = False
    console: Output = field(default_factory=Output)
    """The output as an 80-column console shows it."""
    latex: str = ""
    """The result as a notebook shows it."""
    pictures: tuple[bytes, ...] = ()
    """Its plots, as PNG."""


def rerun(
    entries: Sequence[Entry],
    name: str,
    *,
    on_outcome: Listener = lambda outcome: None,
    on_wait: Callable[[], None] = lambda: None,
) -> list[Outcome]:
    """One outcome an entry."""
    outcomes: list[Outcome] = []

    def receive(outcome: Outcome) -> None:
        outcomes.append(outcome)
        on_outcome(outcome)

    task = partial(_run_all, [entry.source for entry in entries])
    try:
        call_in_worker(task, receive, on_wait, _SAME_EVERYWHERE | _noting_replay_of(name))
    except WorkerDiedError as error:
        line = entries[min(len(outcomes), len(entries) - 1)].line
        raise FaulhaberError(f"{name}, line {line}: {error.message}") from None
    return outcomes


def _noting_replay_of(name: str) -> dict[str, str]:
    """A transcript that replays itself would start processes without end."""
    running, path = os.environ.get(_REPLAYING, ""), os.path.realpath(name)
    if path in running.split("\n"):
        raise FaulhaberError(f"{name} replays itself")
    return {_REPLAYING: f"{running}\n{path}"}


def _run_all(sources: list[str], send: Listener) -> None:
    # Imported here because only the worker needs a shell.
    from faulhaber_magics.results.base import Result
    from faulhaber_magics.shell.headless import run_input, start_shell
    from faulhaber_magics.shell.transcript.recorder import Recorder

    shell = start_shell()
    pictures = shell.keep_pictures()
    recorder = Recorder(shell)
    recorder.start()
    for source in sources:
        if not source.strip():
            send(Outcome())
            continue
        status = run_input(shell, source)
        cell = recorder.cells.pop()
        latex = cell.result._repr_latex_() if isinstance(cell.result, Result) else None
        shown = cell.shown()
        send(Outcome(cell.output(), status, bool(cell.error), shown, latex or "", tuple(pictures)))
        pictures.clear()
