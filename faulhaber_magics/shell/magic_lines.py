"""Finding our magics in the raw text of a cell."""

from __future__ import annotations

import re

_CELL = re.compile(r"\s*%%(powersum|exact|identity)(?!\w)")
_LINE = re.compile(
    r"\s*(?:(?P<target>[\w.,\[\] ]+?)\s*=\s*)?(?:%timeit\s+|%time\s+)?"
    r"%(?P<name>powersum|exact|identity|let|transcript|faulhaber)(?:\s+(?P<text>.*))?"
)


def cell_magic(cell: str) -> str | None:
    """The name of the cell magic, if the cell starts with one of ours."""
    match = _CELL.match(cell)
    return match[1] if match else None


def line_magic(line: str) -> re.Match[str] | None:
    """The `name` and `text` of one of our line magics, and the `target` it is assigned to."""
    return _LINE.fullmatch(line) if "%" in line else None


def is_assigned(text: str, cell: str) -> bool:
    """Whether the cell holds `name = %magic text`."""
    matches = filter(None, map(line_magic, cell.splitlines()))
    return any(
        match["target"] and (match["text"] or "").strip() == text.strip() for match in matches
    )
