"""What `--plot` draws, against values worked out here."""

import math
import re
import tempfile
from itertools import accumulate
from pathlib import Path

import pytest
from matplotlib.image import imread

from faulhaber_magics import FaulhaberError
from faulhaber_magics.shell.plots import drawing, showing


@pytest.fixture(autouse=True)
def _own_folder(tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))


@pytest.fixture
def plot(run, monkeypatch):
    """Run an input, and return the numbers that were to be drawn."""
    pictures = []
    monkeypatch.setattr(drawing, "png", lambda picture: pictures.append(picture) or b"")

    def picture_of(source):
        run(source)
        return pictures.pop()

    return picture_of


def documented():
    page = (Path(__file__).parents[2] / "docs/shell.md").read_text(encoding="utf-8")
    return re.findall(r"^\| `(%.*--plot.*?)` \|", page, re.MULTILINE)


@pytest.mark.parametrize("source", documented())
def test_a_terminal_saves_each_documented_picture(run, capsys, source):
    run(source)
    image = imread(re.search("plot saved to (.*)", capsys.readouterr().out)[1])
    assert (abs(image[..., 0] - image[..., 2]) > 0.1).sum() > 200  # Only the data have a colour.


@pytest.mark.parametrize(
    ("source", "terms"),
    [
        ("%powersum (-1)^k k^2 --plot", [(-1) ** k * k**2 for k in range(1, 13)]),
        ("%powersum 3 --plot n=1..30", [k**3 for k in range(1, 31)]),
        ("%powersum k^2, k=1..7 --plot", [k**2 for k in range(1, 8)]),
    ],
)
def test_a_sum_against_its_terms(plot, source, terms):
    bars, dots = plot(source).series
    assert (bars.style, bars.ys) == ("bars", terms)
    assert (dots.style, dots.ys) == ("dots", list(accumulate(terms)))
    assert dots.xs == list(range(1, len(terms) + 1))


def test_terms_that_change_with_the_limit_get_no_bars(plot):
    (dots,) = plot("%powersum C(n,k), k=0..n --plot n=0..4").series
    assert dots.ys == [1, 2, 4, 8, 16]


def test_a_curve(plot):
    (curve,) = plot("%exact B(6,x) --plot x=0..1").series
    assert (curve.xs[0], curve.xs[-1]) == (0, 1)
    expected = [x**6 - 3 * x**5 + 5 * x**4 / 2 - x**2 / 2 + 1 / 42 for x in curve.xs]
    assert curve.ys == pytest.approx(expected)


def test_a_family_of_curves(plot):
    curves = plot("%exact P(n,x), n=1..5 --plot x=-4..0").series
    assert [curve.label for curve in curves] == [f"n = {n}" for n in range(1, 6)]
    for n, curve in enumerate(curves, 1):
        angles = [math.asin(math.sqrt(-x) / 2) for x in curve.xs[:-1]]
        expected = [math.sin((2 * n + 1) * t) / math.sin(t) for t in angles]
        assert curve.ys == pytest.approx([*expected, 2 * n + 1], abs=1e-9)


def test_a_list(plot):
    (dots,) = plot("%exact H(n), n=1..40 --plot").series
    assert dots.ys == pytest.approx(list(accumulate(1 / n for n in range(1, 41))))


def test_large_values_get_a_logarithmic_heat_map(plot):
    heat = plot("%exact S(n,k), n=0..20, k=0..20 --plot")
    assert (heat.logarithmic, heat.rows.label, heat.columns.label) == (True, "n", "k")
    assert heat.cells[20][2] == pytest.approx(math.log10(2**19))
    assert heat.cells[2][20] == 0


def test_the_pattern_of_residues(plot):
    heat = plot("%exact C(n,k), n=0..63, k=0..63 --mod 2 --plot")
    assert heat.cells == [[math.comb(n, k) % 2 for k in range(64)] for n in range(64)]
    assert heat.title.endswith("mod 2")


@pytest.mark.parametrize(("formula", "gaps"), [("1/x", 1), ("1/(7x - 1)", 1), ("7x - 1", 0)])
def test_a_curve_breaks_at_a_pole_and_not_at_a_zero(plot, formula, gaps):
    (curve,) = plot(f"%exact {formula} --plot").series
    assert sum(map(math.isnan, curve.ys)) == gaps


def test_a_range_reads_python_variables_and_definitions(run, plot):
    run("top = 3")
    run("%let a = -1/2")
    (curve,) = plot("%exact x^2 --plot x=a..$top").series
    assert (curve.xs[0], curve.xs[-1]) == (-0.5, 3)


@pytest.mark.parametrize(
    ("source", "words"),
    [
        ("%powersum k^m --plot", "m and n"),
        ("%exact 3 --plot", "there is none"),
        ("%exact x --plot x=1..0", "rises"),
        ("%exact x --plot x=0..1,y=0..1", "one range"),
        ("%exact x --plot x=0..$missing", "in --plot .*missing"),
        ("%exact n, n=1..3 --plot n=1..2", "already has a range"),
        ("%exact n!, n=1..300 --plot", "too large"),
        ("%powersum k, k=1..10^9 --plot", "the limit is"),
        ("%powersum k, k=1..0 --plot", "no real value"),
        ("%exact sqrt(x) --plot x=-2..-1", "no real value"),
    ],
)
def test_what_cannot_be_drawn_is_refused(run, source, words):
    with pytest.raises(FaulhaberError, match=words):
        run(source)


def test_without_matplotlib_it_says_what_to_install(run, monkeypatch):
    monkeypatch.setattr(showing, "find_spec", lambda name: None)
    with pytest.raises(FaulhaberError, match="pip install"):
        run("%powersum 2 --plot")
