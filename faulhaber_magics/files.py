"""Writing a file whole or not at all."""

from __future__ import annotations

import os
import shutil
from contextlib import suppress
from pathlib import Path

from faulhaber_magics.errors import FaulhaberError


def write_atomically(path: Path, content: str | bytes, *, overwrite: bool = True) -> None:
    """Text is UTF-8, with its line ends as given. A link, and a file's permissions, are kept."""
    try:
        if path.exists() and not path.is_file():
            raise FaulhaberError(f"cannot write {path}: it is not an ordinary file")
        if path.exists() and not overwrite:
            raise FaulhaberError(f"{path} exists; add --force to overwrite it")
        if isinstance(content, str):
            content = content.encode("utf-8", "backslashreplace")
        _replace(Path(os.path.realpath(path)), content)
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise FaulhaberError(f"cannot write {path}: {cause}") from None


def _replace(target: Path, data: bytes) -> None:
    draft = target.with_name(f".{os.urandom(8).hex()}.part")
    try:
        draft.write_bytes(data)
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    finally:
        with suppress(OSError):
            draft.unlink()
