import pickle
from dataclasses import dataclass

import pytest
from IPython.lib.pretty import pretty

from faulhaber_magics.algebra.catalogue import VOCABULARY
from faulhaber_magics.commands.common import COMMON_OPTIONS, CSV, PLOT, read_request, run_each
from faulhaber_magics.errors import FaulhaberError
from faulhaber_magics.reading.options import Option
from faulhaber_magics.reading.parser import parse_expression
from faulhaber_magics.render.blocks import Equation
from faulhaber_magics.render.output import Console
from faulhaber_magics.results.base import Presentation, Result, presentation_of, use_console
from faulhaber_magics.syntax.signature import Scope
from faulhaber_magics.syntax.substitution import inline
from faulhaber_magics.syntax.tree import Node

OPTIONS = {**COMMON_OPTIONS, "csv": CSV, "plot": PLOT, "fold": Option("", takes_value=True)}


@dataclass(frozen=True, repr=False)
class Echo(Result):
    tree: Node
    fold: str | None

    def _display(self):
        return Equation([inline(self.tree)])


def echo(text):
    def answer(request, scope):
        return Echo(parse_expression(request.text, VOCABULARY, scope), request.options.get("fold"))

    return run_each(text, OPTIONS, Scope(), answer)


def test_each_front_end_gets_its_form():
    result = echo("x^2")
    assert repr(result) == pretty(result) == "x²"
    assert result.latex == result._latex_() == "x^{2}"
    assert result._repr_latex_() == r"$\displaystyle x^{2}$"


def test_the_latex_option_shows_source_only():
    result = echo("--latex x^2")
    assert (pretty(result), result._repr_latex_()) == ("x^{2}", None)


def test_full_turns_eliding_off_and_the_latex_member_is_never_elided():
    assert "digits" in repr(echo("1e5000"))
    assert repr(echo("1e5000 --full")).count("0") == echo("1e5000").latex.count("0") == 5000


def test_the_shell_chooses_the_console_until_it_unloads():
    undo = use_console(lambda: Console("both"))
    try:
        assert pretty(echo("x^2")) == "x²\n\nx^{2}"
    finally:
        undo()
    assert pretty(echo("x^2")) == "x²"


def test_options_survive_pickling():
    copy = pickle.loads(pickle.dumps(echo("x --into y --plot x=0..1 --csv 'a b.csv';")))
    assert presentation_of(copy) == Presentation(
        silent=True, into="y", csv="a b.csv", plot="x=0..1"
    )


@pytest.mark.parametrize(
    ("text", "silent"),
    [("x;", True), ("x; --full", True), ("x ; # why", True), ("x # so;", False), (r"x\;", False)],
)
def test_a_final_semicolon(text, silent):
    request = read_request(text, OPTIONS)
    assert request.presentation.silent == silent
    assert len(request.text) == len(text)


def test_a_cell_has_one_input_a_line():
    results = echo("--fold 2 --into all\nx\n\n# a comment\n-y --fold 3\n(a +\n b)\n + c\nz;\n")
    assert [result.fold for result in results] == ["2", "3", "2", "2"]
    assert [presentation_of(result).into for result in (results, results[0])] == ["all", None]
    assert repr(results) == "x\n\n-y\n\n(a + b) + c"


def test_a_cell_with_one_input_gives_that_result():
    assert isinstance(echo("--into y\nx"), Echo)
    assert presentation_of(echo("--into y\nlet u = 2\nu")).into == "y"


def test_a_definition_lasts_for_the_cell():
    assert repr(echo("\nlet f(k) = k^2\nf(x)\nf(y)")) == "x²\n\ny²"


def test_an_error_names_its_line_in_the_cell():
    with pytest.raises(FaulhaberError, match=r"line 3, column 5"):
        echo("\nx\ny + ?")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("x --into 1a", "name of a Python variable"),
        ("x --into class", "name of a Python variable"),
        ("--csv a.csv\nx\ny", "one file cannot hold several results"),
        ("\nlet u = 1", "nothing to compute"),
        ("", "an expression should follow"),
    ],
)
def test_refusals(text, message):
    with pytest.raises(FaulhaberError, match=message):
        echo(text)
