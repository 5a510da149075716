"""Colouring our magics as they are typed in a terminal.

IPython has no public hook for this: it builds a new lexer at each prompt. So the private method
that does so is wrapped, and if a later IPython lacks it, only the colour is lost.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from typing import TYPE_CHECKING, Any

from prompt_toolkit.lexers import Lexer, PygmentsLexer

if TYPE_CHECKING:
    from IPython.core.interactiveshell import InteractiveShell
    from prompt_toolkit.document import Document
    from prompt_toolkit.formatted_text import StyleAndTextTuples

from faulhaber_magics.shell.magic_lines import cell_magic, line_magic

_OPTIONS_METHOD = "_extra_prompt_options"


class _MagicAwareLexer(Lexer):
    def __init__(self, python: Lexer) -> None:
        self._python = python

    def lex_document(self, document: Document) -> Callable[[int], StyleAndTextTuples]:
        if cell_magic(document.text):
            return _our_lexer().lex_document(document)
        python = self._python.lex_document(document)

        def line(number: int) -> StyleAndTextTuples:
            text = document.lines[number] if number < len(document.lines) else ""
            if line_magic(text):
                return _our_lexer().lex_document(type(document)(text))(0)
            return python(number)

        return line


@cache
def _our_lexer() -> Lexer:
    from faulhaber_magics.shell.lexer import FaulhaberLexer

    return PygmentsLexer(FaulhaberLexer)


def colour_input(shell: InteractiveShell) -> Callable[[], None]:
    """Start colouring, and return the function that stops it."""
    original = getattr(shell, _OPTIONS_METHOD, None)
    if original is None:
        return lambda: None

    def options() -> dict[str, Any]:
        found: dict[str, Any] = original()
        if isinstance(found.get("lexer"), Lexer):
            found["lexer"] = _MagicAwareLexer(found["lexer"])
        return found

    def stop() -> None:
        if vars(shell).get(_OPTIONS_METHOD) is options:
            delattr(shell, _OPTIONS_METHOD)

    setattr(shell, _OPTIONS_METHOD, options)
    return stop
