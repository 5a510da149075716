"""Running a transcript's inputs in a fresh shell, in a process of its own."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

from faulhaber_magics.errors import FaulhaberError
from faulhaber_magics.shell.status import Status
from faulhaber_magics.shell.transcript.format import Entry, Output
from faulhaber_magics.shell.worker import Listener, WorkerDiedError, call_in_worker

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
    output: Output = Output()
    status: Status = Status.SUCCESS
    """The exit status that this input alone would give."""
    raised: bool = False
    console: Output = Output()
    """The output as a console shows it, if `displays` were asked for."""
    latex: str = ""
    """The result as a notebook shows it, likewise."""


def rerun(
    entries: Sequence[Entry],
    name: str,
    *,
    displays: bool = False,
    on_outcome: Listener = lambda outcome: None,
    on_wait: Callable[[], None] = lambda: None,
) -> list[Outcome]:
    """One outcome an entry."""
    outcomes: list[Outcome] = []

    def receive(outcome: Outcome) -> None:
        outcomes.append(outcome)
        on_outcome(outcome)

    task = partial(_run_all, [entry.source for entry in entries], displays)
    try:
        call_in_worker(task, receive, on_wait, _SAME_EVERYWHERE)
    except WorkerDiedError as error:
        line = entries[min(len(outcomes), len(entries) - 1)].line
        raise FaulhaberError(f"{name}, line {line}: {error.message}") from None
    return outcomes


def _run_all(sources: list[str], displays: bool, send: Listener) -> None:
    # Imported here because only the worker needs a shell.
    from faulhaber_magics.shell.headless import run_input, start_shell
    from faulhaber_magics.shell.transcript.outputs import console_text, notebook_latex
    from faulhaber_magics.shell.transcript.recorder import Recorder

    shell = start_shell(replaying=True)
    recorder = Recorder(shell)
    recorder.start()
    for source in sources:
        if not source:
            send(Outcome())
            continue
        status = run_input(shell, source)
        cell = recorder.cells.pop()
        outcome = Outcome(cell.output(), status, bool(cell.error))
        if displays:
            console, latex = cell.output(console_text), notebook_latex(cell.result)
            outcome = replace(outcome, console=console, latex=latex)
        send(outcome)
