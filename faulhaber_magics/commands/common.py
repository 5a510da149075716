"""What all the commands share: the options of the display and the shell, and cells of inputs."""

from __future__ import annotations

import keyword
import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, fields, replace
from typing import Any

from flint import fmpq

from faulhaber_magics.algebra.catalogue import VOCABULARY
from faulhaber_magics.algebra.closures import quoted
from faulhaber_magics.algebra.evaluate import evaluate
from faulhaber_magics.errors import FaulhaberError
from faulhaber_magics.language.options import Option, split_options
from faulhaber_magics.language.parser import parse_definition, parse_expression
from faulhaber_magics.language.signature import Scope
from faulhaber_magics.language.spelling import shortened
from faulhaber_magics.language.tree import Node
from faulhaber_magics.results.base import Presentation, Result, Results, present

COMMON_OPTIONS = {
    "latex": Option("show the LaTeX source only"),
    "full": Option("show a long result whole"),
    "into": Option("give the result to a Python variable", takes_value=True),
}
PLOT = Option("draw the result; a range may follow, as in x=-4..0", optional_range=True)
CSV = Option("save the result to a file, as comma-separated values", takes_value=True)
MOD = Option("give the value modulo this positive integer", takes_value=True)
STRICT = Option("fail the cell if a statement is refuted or undefined")

Options = Mapping[str, str | bool]
Listener = Callable[[str], None]
"""Takes a line of progress."""

_COMMENT = re.compile(r"#(?!\d)[^\n]*")
_OPENERS = re.compile(r"[(\[{]|\\be(?:gin)?\b")
_CLOSERS = re.compile(r"[)\]}]|\\e(?:nd|e)\b")
_UNFINISHED = re.compile(r"(?:[-+*/^,=]|\.\.|\\\\)\s*$")
# A line that starts with a minus sign is an input of its own, unless it is indented.
_CONTINUATION = re.compile(r"\s*(?:[+*/^,=×·]|for\b)|\s+[-−]\s")
_MACRO = re.compile(r"\s*\\(?:(?:re)?newcommand|providecommand|def|DeclareMathOperator)\b")
_DEFINITION = re.compile(r"\s*let\s")


@dataclass(frozen=True)
class Request:
    text: str
    """With its options and its final `;` blanked, so that an error points at the right place."""
    options: Options
    presentation: Presentation

    @property
    def is_empty(self) -> bool:
        return not _code(self.text).strip()

    def value(self, name: str) -> str | None:
        value = self.options.get(name)
        return value if isinstance(value, str) else None

    def expression(self, name: str, scope: Scope) -> Node | None:
        if (text := self.value(name)) is None:
            return None
        try:
            return parse_expression(text, VOCABULARY, scope)
        except FaulhaberError as error:
            raise type(error)(f"in --{name} {shortened(text)}: {error.message}") from None

    def integer(self, name: str, scope: Scope) -> int | None:
        """An option's value, which must be at least 1."""
        if (tree := self.expression(name, scope)) is None:
            return None
        value = evaluate(tree)
        if not isinstance(value, fmpq) or value.q != 1 or value < 1:
            raise FaulhaberError(f"--{name} takes a positive integer, not {quoted(tree)}")
        return int(value.p)

    def refuse_together(self, *names: str) -> None:
        if len(given := [name for name in names if name in self.options]) > 1:
            raise FaulhaberError(f"--{given[0]} and --{given[1]} cannot be combined")


def silently(step: str) -> None:
    """The listener of a caller that shows no progress."""


def read_request(text: str, known: Mapping[str, Option]) -> Request:
    text, options = split_options(text, known)
    code = _code(text).rstrip()
    silent = code.endswith(";") and not code.endswith(r"\;")
    if silent:
        text = f"{text[: len(code) - 1]} {text[len(code) :]}"
    return _request(text, options, silent)


def run_each(
    text: str,
    known: Mapping[str, Option],
    scope: Scope,
    answer: Callable[[Request, Scope], Result],
) -> Result:
    """Answer a line, or each input of a cell. Options on a line of their own hold for all."""
    requests = [read_request(piece, known) for piece in _inputs(text)]
    settings = [request for request in requests if request.is_empty]
    shared = {name: value for request in settings for name, value in request.options.items()}
    silent = any(request.presentation.silent for request in settings)
    inputs = [request for request in requests if not request.is_empty]
    if len(inputs) <= 1 and not any(_DEFINITION.match(request.text) for request in inputs):
        only = inputs[0] if inputs else _request("", {}, False)
        only = _request(only.text, shared | {**only.options}, silent or only.presentation.silent)
        return present(answer(only, scope), only.presentation)
    whole = _request(text, shared, silent).presentation
    results = list(_answers(inputs, shared, scope, answer))
    if not results:
        raise FaulhaberError("there is nothing to compute; to keep a definition, use %let")
    own = [result._presentation for result in results]
    whole = replace(
        whole,
        latex=any(each.latex for each in own),
        full=any(each.full for each in own),
        silent=silent or all(each.silent for each in own),
    )
    if len(results) == 1:
        return present(
            results[0], replace(own[0], into=own[0].into or whole.into, silent=whole.silent)
        )
    if whole.csv is not None:
        raise FaulhaberError(
            "one file cannot hold several results; put --csv on a line's own input"
        )
    return present(Results(results), replace(whole, plot=False))


def _answers(
    inputs: list[Request], shared: Options, scope: Scope, answer: Callable[[Request, Scope], Result]
) -> Iterator[Result]:
    inherited = {name: value for name, value in shared.items() if name != "into"}
    for request in inputs:
        if _DEFINITION.match(request.text):
            definition = parse_definition(request.text, VOCABULARY, scope)
            scope = replace(scope, definitions={**scope.definitions, definition.name: definition})
            continue
        options = inherited | {**request.options}
        request = _request(request.text, options, request.presentation.silent)
        yield present(answer(request, scope), request.presentation)


def _request(text: str, options: Options, silent: bool) -> Request:
    names = {field.name for field in fields(Presentation)}
    given: dict[str, Any] = {name: value for name, value in options.items() if name in names}
    into = given.get("into")
    if into is not None and (not into.isidentifier() or keyword.iskeyword(into)):
        raise FaulhaberError(f"--into needs the name of a Python variable, not {shortened(into)}")
    return Request(text, options, Presentation(silent=silent, **given))


def _code(text: str) -> str:
    return _COMMENT.sub(lambda comment: " " * len(comment[0]), text)


def _inputs(text: str) -> Iterator[str]:
    """Each input, after the macros above it and enough empty lines to keep its line numbers."""
    lines = text.split("\n")
    codes = _code(text).split("\n")
    start = depth = dollars = 0
    above = [""] * len(lines)
    for place, code in enumerate(codes):
        depth += len(_OPENERS.findall(code)) - len(_CLOSERS.findall(code))
        dollars += code.count("$$")
        following = codes[place + 1] if place + 1 < len(codes) else None
        if following is not None and (
            depth > 0 or dollars % 2 or _UNFINISHED.search(code) or _CONTINUATION.match(following)
        ):
            continue
        if _MACRO.match(codes[start]) and any(map(str.strip, codes[place + 1 :])):
            above[start : place + 1] = lines[start : place + 1]
        elif any(line.strip() for line in codes[start : place + 1]):
            own = "\n".join(lines[start : place + 1])
            yield "".join(f"{line}\n" if "\\" in own else "\n" for line in above[:start]) + own
        start, depth = place + 1, 0
