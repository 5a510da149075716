"""A shell with no prompt and none of the user's configuration, for `-c` and for replays."""

from __future__ import annotations

import sys
from typing import Any

from IPython.core.displayhook import DisplayHook
from IPython.core.interactiveshell import InteractiveShell
from traitlets import Type
from traitlets.config import Config


class _WithoutPrompt(DisplayHook):
    def write_output_prompt(self) -> None:
        pass

    def write_format_data(self, format_dict: dict[str, Any], md_dict: object = None) -> None:
        if "text/plain" in format_dict:
            print(format_dict["text/plain"])


class HeadlessShell(InteractiveShell):
    displayhook_class = Type(_WithoutPrompt)

    def _showtraceback(self, etype: type, evalue: BaseException, stb: list[str]) -> None:
        print(self.InteractiveTB.stb2text(stb), file=sys.stderr)

    def enable_gui(self, gui: str | None = None) -> None:
        """There is no event loop to start, but `%matplotlib` and pyplot ask for one."""

    def ask_exit(self) -> None:
        """A pasted session may end with `exit`."""


def start_shell() -> InteractiveShell:
    """The process's one shell, with the extension loaded."""
    config = Config()
    config.HistoryManager.enabled = False
    config.InteractiveShell.colors = "nocolor"
    config.InteractiveShell.xmode = "Minimal"
    config.DisplayFormatter.active_types = ["text/plain"]
    shell = HeadlessShell.instance(config=config)
    shell.run_line_magic("load_ext", "faulhaber_magics")
    if "" not in sys.path:
        sys.path.append("")  # As at IPython's prompt, modules in the current folder import.
    return shell
