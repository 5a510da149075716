"""Reading text, and comparing what was read by its values."""

import random

from flint import fmpq

from faulhaber_magics.algebra.catalogue import VOCABULARY
from faulhaber_magics.algebra.evaluate import evaluate
from faulhaber_magics.errors import UndefinedError
from faulhaber_magics.reading.parser import parse_expression, parse_statements
from faulhaber_magics.syntax.claims import expressions
from faulhaber_magics.syntax.signature import Scope
from faulhaber_magics.syntax.substitution import inline, substitute
from faulhaber_magics.syntax.tree import node
from faulhaber_magics.syntax.writer import to_text


def read(text):
    return parse_expression(text, VOCABULARY, Scope())


def statements(text):
    return parse_statements(text, VOCABULARY, Scope())


def spelled(text):
    """The statements of a cell in the plain language, one a line."""
    return "\n".join(map(to_text, statements(text)))


def table(text, separator="  ->  "):
    """The rows of a table that is written as text. In a cell, `;;` stands for a line end."""
    lines = (line.strip().replace(" ;; ", "\n") for line in text.strip().split("\n"))
    return [tuple(part.strip() for part in line.split(separator)) for line in lines]


def value(tree, point):
    try:
        return evaluate(
            substitute(inline(tree), {name: node(fmpq(v)) for name, v in point.items()})
        )
    except UndefinedError:
        return None


def points(names, holds=lambda point: True, count=4):
    """Seeded points whose coordinates differ, so that one variable cannot pass for another."""
    source, names, found = random.Random(0), sorted(names), 0
    for _ in range(400):
        point = dict(
            zip(names, source.sample(range(1, max(9, len(names) + 1)), len(names)), strict=True)
        )
        if holds(point):
            yield point
            found += 1
        if found == count:
            return


def assert_alike(first, second, holds=lambda point: True, names=()):
    """Two sequences of trees have equal values, and are defined somewhere."""
    assert len(first) == len(second)
    names = set(names).union(*(tree.free for tree in (*first, *second)))
    defined = False
    for point in points(names, holds):
        values = [value(tree, point) for tree in first]
        assert values == [value(tree, point) for tree in second], point
        defined |= any(each is not None for each in values)
    assert defined


def sides(statement):
    return expressions(statement.claim)
