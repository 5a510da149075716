"""Colouring LaTeX source for a terminal."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from pygments import highlight
from pygments.formatters.terminal import TerminalFormatter
from pygments.lexers.markup import TexLexer
from pygments.token import Name, Number, Operator, Token

# The same for light and dark backgrounds, in the colours that a terminal's theme sets.
_SCHEME = {
    Token: ("", ""),
    Name.Variable: ("cyan", "cyan"),
    Number: ("green", "green"),
    Operator: ("magenta", "magenta"),
}


class _MathLexer(TexLexer):
    """The source has no dollar signs around it, so it starts in math mode."""

    def get_tokens_unprocessed(self, text: str, stack: object = ()) -> Iterator[Any]:
        return super().get_tokens_unprocessed(text, ("root", "inlinemath"))


def highlighted(source: str) -> str:
    coloured: str = highlight(source, _MathLexer(), TerminalFormatter(colorscheme=_SCHEME))
    return coloured.removesuffix("\n")
