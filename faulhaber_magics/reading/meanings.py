"""Which of its usual meanings a letter was given."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable, Iterator
from dataclasses import replace

from faulhaber_magics.syntax.claims import Statement, expressions, map_expressions
from faulhaber_magics.syntax.notes import Phrase, note
from faulhaber_magics.syntax.substitution import substitute
from faulhaber_magics.syntax.tree import (
    ONE,
    Binder,
    Call,
    Defined,
    Fold,
    Node,
    Pow,
    Sym,
    call,
    has_series,
    map_children,
    walk,
)

_MEANINGS = {
    ("B", "bernoulli", 1): "the Bernoulli number, with B(1) = -1/2",
    ("B", "bernoulli", 2): "the Bernoulli polynomial",
    ("C", "binomial", 2): "the binomial coefficient",
    ("C", "catalan", 1): "the Catalan number",
    ("F", "fibonacci", 1): "the Fibonacci number, with F(0) = 0",
    ("F", "fibonacci", 2): "the Fibonacci polynomial",
    ("P", "P", 2): "Coffey and Lettington's polynomial, not Legendre's or a count of permutations",
    ("Q", "Q", 2): "Coffey and Lettington's polynomial, not Legendre's function",
    ("S", "stirling2", 2): "the Stirling number of the second kind",
    ("T", "T", 2): "a coefficient of Coffey and Lettington's P, not a Chebyshev polynomial",
    ("U", "U", 2): "a coefficient of Coffey and Lettington's Q, not a Chebyshev polynomial",
    ("p", "phi_poly", 2): "phi_poly, Coffey and Lettington's polynomial, not a power sum",
}
_LETTER = re.compile(r"(?:\\(?:math(?:rm|it)|text[a-z]*|operatorname)\s*\{\s*|\\)?(\w)(?![A-Za-z])")
_LONGEST_HEAD = 24
_BARE_LOG = re.compile(r"\\?[Ll]og(?!\s*_|10\(|2\()")
_EULERS_NUMBER = call("exp", ONE)
_CONSTANTS = {
    "e": "; write exp(1) for Euler's number",
    "gamma": "; write euler_gamma for Euler's constant",
    "I": ", not as the imaginary unit",
}


def meanings_of_letters(trees: Iterable[Node]) -> list[Phrase]:
    """For a statement that fails. A function's full name, or a `let`, leaves no doubt."""
    trees = list(trees)
    found: list[Phrase] = []
    for each in _calls(trees):
        letter = _typed_letter(each)
        if meaning := _MEANINGS.get((letter, each.name, len(each.args))):
            found.append((f"{letter} is read as {meaning}",))
        if each.name == "log" and each.span and _BARE_LOG.match(each.span.source, each.span.start):
            found.append(("log is read as the natural logarithm; write log_2 or log_10 if meant",))
    for name, other in _CONSTANTS.items():
        if any(name in tree.free for tree in trees):
            found.append((Sym(name), f" is read as a variable{other}"))
    return list(dict.fromkeys(found))


def with_eulers_number(statement: Statement) -> Statement:
    """Beside a series, an e on one side only is Euler's number: as a variable it makes no sense."""
    sides = expressions(statement.claim)
    is_limited = any(
        "e" in tree.free for each in statement.conditions for tree in expressions(each)
    )
    is_alone = len(sides) > 1 and sum("e" in side.free for side in sides) == 1
    if is_limited or not is_alone or not any(map(has_series, sides)):
        return statement

    def with_exp(tree: Node) -> Node:
        tree = map_children(tree, with_exp)
        is_power = isinstance(tree, Pow) and tree.base == _EULERS_NUMBER
        return call("exp", tree.children[1]) if is_power else tree

    note(statement.span, Sym("e"), " is read as Euler's number")
    values = {"e": _EULERS_NUMBER}
    claim = map_expressions(statement.claim, lambda side: with_exp(substitute(side, values)))
    return replace(statement, claim=claim)


def note_stray_indices(tree: Node, ranged: Iterable[str]) -> None:
    """The k of `\\sum_{k=1}^n k + k^2`: an index that is also free, and not only in a limit."""
    binders = [part for part in walk(tree) if isinstance(part, Binder)]
    in_limits = {name for each in binders for end in each.children[1:] for name in end.free}
    indices = {each.index for each in binders if not isinstance(each, Fold)}
    for name in sorted((indices & tree.free).difference(in_limits, ranged)):
        reach = " is an index, and also a variable outside its sum or product"
        note(tree.span, Sym(name), reach)


def _calls(trees: list[Node]) -> Iterator[Call]:
    """Those in definitions too, each definition once."""
    pending, seen = trees[::-1], set[int]()
    while pending:
        for part in walk(pending.pop()):
            if isinstance(part, Call):
                yield part
            elif isinstance(part, Defined) and id(part.definition) not in seen:
                seen.add(id(part.definition))
                pending += [part.definition.body, *(value for _, value in part.definition.initial)]


def _typed_letter(tree: Call) -> str:
    if tree.span is None:
        return ""
    head = tree.span.source[tree.span.start : tree.span.start + _LONGEST_HEAD]
    match = _LETTER.match(head)
    return unicodedata.normalize("NFKC", match[1]) if match else ""
