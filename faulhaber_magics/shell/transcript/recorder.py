"""Watching a shell's cells. Saving and replaying both watch this way, so they see the same."""

from __future__ import annotations

import re
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from faulhaber_magics.errors import FaulhaberError
from faulhaber_magics.results.base import Result
from faulhaber_magics.shell.transcript.format import Entry, Output, Transcript, tidy
from faulhaber_magics.shell.transcript.outputs import (
    error_text,
    plain,
    python_text,
    result_text,
    shown_text,
)

if TYPE_CHECKING:
    from IPython.core.interactiveshell import ExecutionInfo, ExecutionResult, InteractiveShell

# Their prompts, tracebacks, timings and help differ between front ends and between releases.
_FRONT_ENDS = {"IPython", "ipykernel", "ipywidgets", "sage", "faulhaber_magics"}
_HOUSEKEEPING = re.compile(
    r"%?(?:transcript\s.*|load_ext\s+faulhaber_magics)|%faulhaber\b.*|\?+\S*|\S+\?"
)
# A long job that logs must not fill the memory. Its record accepts any output.
_MOST_PRINTED = 1_000_000
_NUMBERED_OUTPUT = re.compile(r"\b(?:Out|_oh|In|_ih)\[|\b_i?\d+\b")


@dataclass
class Cell:
    source: str
    printed: list[str | Result] = field(default_factory=list)
    result: str | Result = ""
    """A `Result` is written out only when it is needed, because it can be huge."""
    error: str = ""
    shown_error: str = ""
    """With its place and its caret."""
    watched: bool = True
    interrupted: bool = False
    characters_printed: int = 0

    def output(self) -> Output:
        """What a transcript records."""
        return self._output(result_text, self.error)

    def shown(self) -> Output:
        """What a console shows."""
        return self._output(shown_text, self.shown_error or self.error)

    def _output(self, describe: Callable[[Result], str], error: str) -> Output:
        parts = [part if isinstance(part, str) else f"{describe(part)}\n" for part in self.printed]
        printed = "\n".join(filter(None, [plain("".join(parts)), plain(error)]))
        result = self.result if isinstance(self.result, str) else plain(describe(self.result))
        return Output(printed, result)


class Recorder:
    def __init__(self, shell: InteractiveShell) -> None:
        self._shell = shell
        self._depth = 0
        self._watching = ExitStack()
        self.running: Cell | None = None
        self.cells: list[Cell] = []

    def start(self) -> None:
        history = self._shell.history_manager
        earlier = history.input_hist_raw[1:] if history else []
        self.cells = [Cell(source, watched=False) for source in earlier]
        self._shell.events.register("pre_run_cell", self._before)
        self._shell.events.register("post_run_cell", self._after)

    def stop(self) -> None:
        self._watching.close()
        self._shell.events.unregister("pre_run_cell", self._before)
        self._shell.events.unregister("post_run_cell", self._after)

    def sources(self) -> Iterator[str]:
        """The running cell, then the earlier ones, latest first."""
        if self.running:
            yield self.running.source
        yield from (cell.source for cell in reversed(self.cells))

    def transcript(self) -> Transcript:
        """The work so far, without the cells that should not run again."""
        keep_numbers = any(_NUMBERED_OUTPUT.search(cell.source) for cell in self.cells)
        entries = []
        for cell in self.cells:
            source = tidy(cell.source)
            if not (cell.interrupted or _HOUSEKEEPING.fullmatch(source.strip())):
                entries.append(Entry(source, cell.output() if cell.watched else None))
            elif keep_numbers:
                entries.append(Entry("# " + source.replace("\n", "\n# ")))
        return Transcript(tuple(entries))

    def _before(self, info: ExecutionInfo) -> None:
        if not (info.raw_cell or "").strip():
            return
        self._depth += 1
        if self._depth > 1:  # `%%capture` and `%run` run cells of their own.
            return
        self.running = Cell(str(info.raw_cell))
        self._watching.enter_context(_observing(sys.stdout, "write", self._on_write))
        formatter = self._shell.display_formatter
        self._watching.enter_context(_observing(formatter, "format", self._on_display))

    def _after(self, outcome: ExecutionResult | None) -> None:
        cell = self.running
        if cell is None or (outcome and outcome.info and not outcome.info.raw_cell.strip()):
            return
        self._depth -= 1
        if self._depth:
            return
        self._watching.close()
        error = outcome and (outcome.error_before_exec or outcome.error_in_exec)
        cell.interrupted = outcome is None or isinstance(error, KeyboardInterrupt)
        cell.error = error_text(error) if error else ""
        if isinstance(error, FaulhaberError):
            cell.shown_error = f"FaulhaberError: {error}"
        if outcome and outcome.result is not None:
            self._note_result(cell, outcome.result)
        self.cells.append(cell)
        self.running = None

    def _note_result(self, cell: Cell, value: object) -> None:
        cell.result = value if isinstance(value, Result) else python_text(value)
        cell.printed = _without_last(cell.printed, value)

    def _on_write(self, caller: str, text: object) -> None:
        cell = self.running
        if cell is None or caller.partition(".")[0] in _FRONT_ENDS:
            return
        cell.characters_printed += len(str(text))
        if cell.characters_printed <= _MOST_PRINTED:
            cell.printed.append(str(text))
        else:
            cell.watched = False

    def _on_display(self, caller: str, value: object) -> None:
        if self.running and isinstance(value, Result):
            self.running.printed.append(value)


def _without_last(parts: list[str | Result], value: object) -> list[str | Result]:
    """The cell's result was displayed too, and must not stand twice."""
    places = [place for place, part in enumerate(parts) if part is value]
    if isinstance(value, Result) and places:
        return parts[: places[-1]] + parts[places[-1] + 1 :]
    return parts


@contextmanager
def _observing(owner: object, name: str, observer: Callable[[str, Any], None]) -> Iterator[None]:
    """Show an observer each call of a method: the caller's module, and the first argument."""
    original = getattr(owner, name)
    was_patched = name in getattr(owner, "__dict__", ())

    def observed(first: Any, *others: Any, **keywords: Any) -> Any:
        observer(sys._getframe(1).f_globals.get("__name__", ""), first)
        return original(first, *others, **keywords)

    with suppress(AttributeError):  # A stream that takes no attributes goes unrecorded.
        setattr(owner, name, observed)
    try:
        yield
    finally:
        # IPython 9 patches `write` too; put back only what is still ours.
        if getattr(owner, name) is observed:
            if was_patched:
                setattr(owner, name, original)
            else:
                delattr(owner, name)
