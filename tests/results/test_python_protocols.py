"""Results as Python's users expect them: arithmetic, calls, and tables as sequences."""

import operator
from fractions import Fraction
from math import comb

import numpy
import pandas
import pytest
import sympy

from faulhaber_magics import FaulhaberError, Formula, exact, guess, powersum


def squares(n):
    return sum(k * k for k in range(1, n + 1))


@pytest.mark.parametrize("join", [operator.add, operator.sub, operator.mul, operator.truediv])
@pytest.mark.parametrize("other", [3, Fraction(-2, 7), numpy.int64(5)])
def test_arithmetic_with_a_number(join, other):
    s, value, number = powersum("k^2"), Fraction(squares(6)), Fraction(other)
    assert join(s, other).at(n=6) == join(value, number)
    assert join(other, s).at(n=6) == join(number, value)


def test_arithmetic_among_formulas():
    assert powersum("k") ** 2 - powersum("k^3") == 0
    assert (-powersum("k^2")).at(n=4) == -squares(4)
    assert abs(+powersum("k") - 10).at(n=3) == 4
    assert (2 ** powersum("k")).at(n=3) == 64
    assert sum([powersum("k"), powersum("k^2")]).at(n=5) == 15 + squares(5)


def test_arithmetic_keeps_conditions_and_special_points():
    doubled = 2 * powersum("x^k, k=0..n")
    assert "x != 1" in doubled.provisos
    assert doubled.at(n=4, x=1) == 10
    ratio = powersum("k^3") / powersum("k")
    assert ratio.provisos
    with pytest.raises(FaulhaberError, match="division by zero"):
        ratio.at(n=0)


def test_arithmetic_on_residues():
    residue = powersum("k^2, k=1..100 --mod 7")
    assert residue * residue + 5 == (squares(100) ** 2 + 5) % 7
    with pytest.raises(FaulhaberError, match="its own modulus"):
        residue + exact("3")
    with pytest.raises(FaulhaberError, match="exponent"):
        2**residue


def test_sympy_still_takes_over_and_floats_are_refused():
    s, n = powersum("k"), sympy.Symbol("n")
    assert sympy.expand(s + n) == n**2 / 2 + 3 * n / 2
    assert isinstance(s * sympy.Integer(2), sympy.Expr)
    with pytest.raises(TypeError):
        s * 0.1
    with pytest.raises(FaulhaberError, match="cut short"):
        exact("exp(x) --basis P") + 1


def test_numbers_are_compared_exactly():
    root = exact("sqrt(2)")
    assert Fraction(141, 100) < root < 1.5
    assert root < 2**0.5  # The float lies above the root.
    assert root <= exact("sqrt(8)/2") <= root
    assert max(exact("H(10)"), exact("pi"), root).text == "pi"
    with pytest.raises(FaulhaberError, match="give n a value"):
        _ = powersum("k") < 3


def test_a_constant_answer_with_conditions_is_not_ordered():
    alternating = powersum("(-1)^k binomial(n,k), k=0..n")
    assert (alternating.text, alternating(0)) == ("0", 1)
    with pytest.raises(FaulhaberError, match="give n a value"):
        _ = alternating < 1


def test_equality_with_a_float_is_exact_as_order_is():
    assert exact("1/2") == 0.5
    assert exact("1/10") != 0.1


def test_two_sequences_of_one_name_stay_apart():
    pell, other = guess("1,2,5,12,29,70,169,408"), guess("1,3,10,33,109,360,1189,3927")
    difference = pell - other
    assert (difference.text, difference(4)) == ("a(n) - a2(n)", 12 - 33)
    assert (difference + pell)(4) == 2 * 12 - 33
    assert pell - pell == 0


@pytest.mark.parametrize("given", [("n",), (3,), ([1, 2],), ("n", 1, 2)])
def test_subs_names_what_it_takes(given):
    with pytest.raises(FaulhaberError, match="subs takes"):
        powersum("k").subs(*given)


def test_a_call_and_subs():
    s, (n, m) = powersum("k^2"), sympy.symbols("n m")
    assert s(10) == s(n=10) == s.subs(n, 10) == s.subs({n: 10}) == s.subs([("n", 10)]) == 385
    assert s.subs(n=2 * m).at(m=5) == 385
    weighted = powersum("x^k, k=0..n")
    assert weighted(3, x=2) == 15
    assert isinstance(weighted(x=2), Formula)
    with pytest.raises(FaulhaberError, match="n, x"):
        weighted(3)


def test_a_list_is_a_sequence_of_values():
    table = exact("1/n, n=0..3")
    assert len(table) == 4
    assert list(table) == [None, 1, Fraction(1, 2), Fraction(1, 3)]
    assert table[-1] == Fraction(1, 3)
    assert table[1:3] == [1, Fraction(1, 2)]
    with pytest.raises(IndexError):
        table[4]


def test_a_table_is_a_sequence_of_rows():
    table = exact("C(n,k), n=0..4, k=0..n")
    assert list(table) == [[comb(n, k) for k in range(n + 1)] for n in range(5)]
    assert table[4][2] == table[4, 2] == 6
    assert (table[1:, 1], table[4, :2], table[3:, 2:]) == (
        [1, 2, 3, 4],
        [1, 4],
        [[3, 1], [6, 4, 1]],
    )
    with pytest.raises(IndexError, match="row 0 has no place 1"):
        table[:, 1]


def test_numpy_and_pandas_keep_every_digit_and_column():
    assert numpy.array(exact("n k, n=1..2, k=1..3")).tolist() == [[1, 2, 3], [2, 4, 6]]
    assert numpy.array(exact("n^2, n=1..3")).dtype == numpy.int64
    assert numpy.array(exact("1/n, n=1..2"), dtype=float).tolist() == [1.0, 0.5]
    assert numpy.array(exact("(-3)^n, n=39..40")).tolist() == [(-3) ** 39, 3**40]
    frame = pandas.DataFrame(exact("3^(40k), n=0..1, k=n..1"))
    assert frame.to_numpy().tolist() == [[1, 3**40], [None, 3**40]]


@pytest.mark.parametrize(
    ("text", "dangers"),
    [
        ("B(n), n=0..2", ["date"]),
        ("n!, n=17..18", ["15 digits"]),
        ("1/6", ["date"]),
        ("n!, n=1..17", []),
    ],
)
def test_a_saved_table_warns_of_spreadsheets(tmp_path, text, dangers):
    shown = " ".join(repr(exact(f"{text} --csv {tmp_path / 't.csv'}")).split())
    assert [each for each in ("date", "15 digits") if each in shown] == dangers
    assert "spreadsheet" not in repr(exact(text))
