"""From the scanner's tokens to the grammar's, for plain text and for LaTeX."""

from __future__ import annotations

from faulhaber_magics.errors import Span
from faulhaber_magics.language.context import Context
from faulhaber_magics.language.reader import Reader
from faulhaber_magics.language.tokens import Gap, Token, Type


def reader_for(tokens: list[Token], end: Span, context: Context) -> Reader:
    return Reader(_with_whole_names(tokens, context), end, context, False)


def _with_whole_names(tokens: list[Token], context: Context) -> list[Token]:
    """Join `fermat_quotient`, which the scanner cannot tell from a subscript."""
    joined: list[Token] = []
    for token in tokens:
        head, mark = joined[-2:] if len(joined) > 1 else (token, token)
        if mark.text == "_" and head.type is Type.WORD and mark.gap is token.gap is Gap.NONE:
            name = f"{head.text}_{token.text}"
            if context.is_name(name):
                span = Span(head.span.source, head.span.start, token.span.end)
                joined[-2:] = [Token(Type.WORD, name, span, head.gap)]
                continue
        joined.append(token)
    return joined
