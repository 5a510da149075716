"""LaTeX source as a terminal shows it: folded without changing its meaning, and coloured."""

from __future__ import annotations

import re
from collections.abc import Iterator

from faulhaber_magics.render.escaping import columns

# A line's end is a space to TeX, which matters in words and nowhere else.
_PIECE = re.compile(
    r"\\text(?:bf|tt)?\{[^{} ]{0,16}|\\\\(?:\[\w+\])?|\\[A-Za-z]+|\\.|[\^_]\{|\d{1,10}|."
)
_MOST_TO_COLOUR = 100_000
_SLACK = 40
_COST_OF_A_BRACE = 50
_COST_WITHOUT_SIGN = 12
_COST_WITHOUT_SPACE = 120


def listed(source: str, width: int, colour: bool) -> str:
    text = "\n".join(part for line in source.split("\n") for part in _folded(line, width))
    return _coloured(text) if colour and len(text) <= _MOST_TO_COLOUR else text


def _folded(line: str, width: int) -> Iterator[str]:
    start = depth = 0
    while len(line) - start > width or columns(line[start:]) > width:
        _, end, depth = min(_ends(line, start, depth, width))
        yield line[start:end]
        start = end + line.startswith(" ", end)
    if start < len(line) or not line:
        yield line[start:]


def _ends(line: str, start: int, depth: int, width: int) -> Iterator[tuple[int, int, int]]:
    """The cost, place and depth of each possible end. The best is before an outermost sign."""
    used = 0
    for piece in _PIECE.finditer(line, start):
        text, end = piece[0], piece.end()
        used += columns(text)
        if used > width and piece.start() > start:
            return
        if text not in (r"\{", r"\}"):
            depth += text.count("{") + text.count("(") - text.count("}") - text.count(")")
        following = line[end : end + 2]
        if line.startswith(r"\quad", end) and text != " ":
            following = " ="  # As good a place as any sign.
        is_last = len(line) - end <= width
        cost = 0 if is_last and not depth else (width - used) ** 2 // _SLACK
        cost += _COST_OF_A_BRACE * depth
        cost += _COST_WITHOUT_SIGN * (following not in (" +", " -", " =", " &"))
        cost += _COST_WITHOUT_SPACE * (following[:1] != " ")
        yield cost, end, depth


def _coloured(source: str) -> str:
    from pygments import highlight
    from pygments.formatters.terminal import TerminalFormatter
    from pygments.lexers.markup import TexLexer
    from pygments.token import Name, Number, Operator, Token

    # A terminal's own theme sets these colours, for a light background or a dark one.
    colours = {Token: "", Name.Variable: "cyan", Number: "green", Operator: "magenta"}
    formatter = TerminalFormatter(colorscheme={kind: (c, c) for kind, c in colours.items()})
    # The lexer knows mathematics by its dollar signs, which come out again uncoloured.
    coloured: str = highlight(f"${source}$", TexLexer(), formatter)
    return coloured.removeprefix("$").removesuffix("$\n")
