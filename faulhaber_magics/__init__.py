"""A shell for finite sums."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from IPython.core.interactiveshell import InteractiveShell


def load_ipython_extension(shell: InteractiveShell) -> None:
    from faulhaber_magics.shell.extension import load

    load(shell)


def unload_ipython_extension(shell: InteractiveShell) -> None:
    from faulhaber_magics.shell.extension import unload

    unload(shell)
