"""Poles that cancel, and values that differ at a special index."""

import re
from fractions import Fraction

import pytest
import sympy
from brute import brute

from faulhaber_magics import FaulhaberError, exact, identity, powersum


@pytest.mark.parametrize(
    ("magic", "text", "provisos"),
    [
        (exact, "0 (n-3)!", ["n >= 3"]),
        (exact, "(n-3)!", []),
        (exact, "0 n!", []),
        (exact, "0 (n/2)!", ["n/2 in Z"]),
        (exact, "0*0^(n-2)", ["n >= 2"]),
        (exact, "H(n-m) - H(n-m)", ["n >= m"]),
        (exact, "0 (n-3)! + sum(k, k=1..n)", ["n >= 3"]),
        (exact, "0 Sigma(r, 1/(j-2), j=1..3)", ["j != 2 for 1 <= j <= 3"]),
        (exact, "0/x + sum(k, k=1..n)", ["x != 0"]),
        (exact, "0 sum(1/F(k-2), k=1..n)", ["fibonacci(k - 2) != 0 for 1 <= k <= n"]),
        (exact, "2 sum(1/(k(k+1)), k=1..n)", []),
        (powersum, "C(10,k)(n-k)!/n!, k=0..10", ["n >= 10"]),
        (powersum, "k (n-1)!", ["n >= 1"]),
        (powersum, "k/n", ["n >= 1"]),
        (powersum, "k x^(n-1)", ["x != 0"]),
        (powersum, "k 0^(n-1)", ["n >= 1"]),
        (powersum, "k/k, k=n..n", ["n != 0"]),
        (powersum, "k/k, k=n..n+3", ["n >= 1"]),
        (powersum, "(k-3)/(k-3), k=1..5-n", ["n <= 5", "n >= 3"]),
        (powersum, "k*k^(-m), k=0..3", ["m <= 0"]),
        (powersum, "1/k, k=n..5", ["n <= 6", "n >= 1"]),
        (powersum, "1/k^2", []),
        (powersum, "k product(x/(-1)!, j=1..n), k=1..m", ["n <= 0"]),
    ],
)
def test_what_cancels_leaves_a_proviso(magic, text, provisos):
    assert magic(text).provisos == provisos


@pytest.mark.parametrize(
    ("magic", "text", "point", "expected"),
    [
        (exact, "0 (n-3)!", {"n": 2}, None),
        (exact, "0 (n-3)!", {"n": 3}, 0),
        (exact, "sum(product(j+9, j=1..k), k=-3..n)", {"n": 0}, 4),
        (powersum, "2^k --fold r", {"n": 0, "r": 0}, 1),
        (powersum, "C(10,k)(n-k)!/n!, k=0..10", {"n": 9}, None),
        (powersum, "k (n-1)!", {"n": 0}, 0),
        (powersum, "Sigma(r, k/2^k, j=n-1..k), k=1..5-n", {"n": 3, "r": 1}, Fraction(1, 2)),
        (powersum, "C(n,k)/(k+1), k=-2..5-n", {"n": 7}, 0),
        (powersum, "(k+1)!+B(k-1), k=0..n-1 --fold r", {"n": 0, "r": 1}, 0),
        (powersum, "C(n,k)/(k+1)*(2-m)^2/(2-m)^2, k=n..12", {"n": 3, "m": 0}, Fraction(1, 4)),
        (powersum, "k/n", {"n": 0}, 0),
        (powersum, "k^m/(n-9)!, k=m+1..0", {"n": 7, "m": 0}, 0),
        (powersum, "k^k/n", {"n": 0}, 0),
        (powersum, "(-1)^k C(n,k), k=0..n", {"n": 0}, 1),
        (exact, "product(C(2-m,k) + 2, k=1..n)", {"n": 2, "m": 3}, 3),
        (powersum, "k/k, k=n..n", {"n": 0}, None),
        (powersum, "k/k, k=n..n", {"n": 2}, 1),
        (powersum, "k*k^(-m), k=0..3", {"m": 1}, None),
        (powersum, "k*k^(-m), k=0..3", {"m": 0}, 6),
        (powersum, "1/(k+2), k=n..5", {"n": 4}, Fraction(13, 42)),
        (powersum, "1/(k-2), k=n..5", {"n": 3}, Fraction(11, 6)),
    ],
)
def test_special_indices(magic, text, point, expected):
    formula = magic(text)
    in_sympy = formula.expr.subs(point).doit()
    if expected is None:
        assert in_sympy in (sympy.nan, sympy.zoo)
        with pytest.raises(FaulhaberError, match="undefined"):
            formula.at(**point)
    else:
        assert formula.at(**point) == in_sympy == expected


@pytest.mark.parametrize(
    "text", ["0^k/0^k, k=1..n", "k/k, k=-n..n", "abs(k)/abs(k), k=-20000..20000"]
)
def test_a_cancelled_pole_in_every_range_is_refused(text):
    with pytest.raises(FaulhaberError, match="undefined"):
        powersum(text)


def test_a_pole_outside_the_range_is_no_obstacle():
    text = powersum("1/(k+2), k=n..5").text
    assert "sum(" not in text
    assert all(brute(text, n=n) == brute("sum(1/(k+2), k=n..5)", n=n) for n in range(7))


@pytest.mark.parametrize(
    "text", ["k, k=a..b", "k, k=3..n", "1/k, k=m..n", "k^(2m-1)", "k --fold r"]
)
def test_an_expression_that_cannot_mislead_stays_plain(text):
    assert not powersum(text).expr.has(sympy.Piecewise)


def test_a_guarded_expression_can_be_made_a_function():
    assert sympy.lambdify("n", powersum("k/n").expr)(3) == 2


@pytest.mark.parametrize(
    ("text", "pole", "ordinary"),
    [
        ("1/n^(n-1)", {"n": 0}, {"n": 3}),
        ("2^n n^(-m) n/n", {"n": 0, "m": 0}, {"n": 2, "m": 1}),
        ("sum(0^m/(k+2)^(m-1), k=n..m)", {"n": -3, "m": 0}, {"n": -1, "m": 0}),
        ("sum((k^2-n)/(k^2-n), k=1..n)", {"n": 4}, {"n": 5}),
        ("sum(2^m (k-m)/(k-m), k=1..n)", {"n": 4, "m": 2}, {"n": 4, "m": 5}),
        ("product(k+0 (n-2k+2)!, k=1..n)", {"n": 3}, {"n": 2}),
    ],
)
def test_sympy_is_given_each_pole_of_the_integers(text, pole, ordinary):
    expression = exact(text).expr
    assert expression.subs(pole).doit() is sympy.nan
    assert expression.subs(ordinary).doit() == brute(text, **ordinary)


@pytest.mark.parametrize(
    ("text", "pole", "ordinary"),
    [
        ("0 sum(k/0, k=1..n)", 1, 0),
        ("2 + 0 product(k + (-1)!, k=4..n)", 4, 3),
        ("sum(1 + 0 sum(k/F(0), j=n..k), k=4..6)", 6, 7),
        ("sum(k! + 0/(m-m), k=n..5-n)", 2, 3),
    ],
)
def test_a_term_that_never_has_a_value_needs_an_empty_range(text, pole, ordinary):
    formula = exact(text)
    with pytest.raises(FaulhaberError, match="undefined"):
        formula.at(n=pole)
    assert formula.expr.subs("n", pole).doit() is sympy.nan
    assert formula.expr.subs("n", ordinary).doit() == brute(text, n=ordinary, m=1)


@pytest.mark.parametrize(
    ("text", "point"), [("1/(k-2), k=n..5", {"n": 3}), ("C(n,k)/(k+1), k=-2..5-n", {"n": 7})]
)
def test_a_formula_is_sought_where_the_range_is_clear_of_poles(text, point):
    formula = powersum(text)
    assert "sum" not in formula.text
    assert brute(formula.text, **point) == brute(f"sum({text})", **point)


@pytest.mark.parametrize("divisor", ["[k = 2]", "[k != 2]", "[k < 2]", "[k != 2 mod 3]"])
@pytest.mark.parametrize("limits", ["n..n", "n..m"])
def test_a_truth_value_as_a_divisor_keeps_its_own_relation(divisor, limits):
    text = f"k + 0/{divisor}, k={limits}"
    formula = powersum(text)
    for n in range(5):
        is_met = all(identity(re.sub(r"\b[nm]\b", str(n), each)).ok for each in formula.provisos)
        try:
            expected = brute(f"sum({text})", n=n, m=n)
        except ZeroDivisionError:
            assert "sum" in formula.text or not is_met
        else:
            assert formula.at(n=n, m=n) == expected


@pytest.mark.parametrize(
    "text", ["2 product((m-1)^(n+1), k=2..n)", "m! product((2-n)^2 (m+1), k=1..5-n)"]
)
def test_a_product_inside_an_expression_gains_no_hidden_pole(text):
    formula = exact(text)
    for n, m in [(2, 1), (3, 1), (2, 2)]:
        assert formula.at(m=m).at(n=n) == (expected := brute(text, n=n, m=m))
        if f"m != {m}" not in formula.provisos:
            assert brute(formula.text, n=n, m=m) == expected


def test_no_fold_takes_the_term_below_an_empty_range():
    formula = powersum("sum(j^2 - x, j=0..k), k=-1..n --fold r")
    assert formula.at(n=-2, r=0, x=5) == brute("sum(j^2 - 5, j=0..-2)")


@pytest.mark.parametrize(
    "text",
    ["sum((m-1)^k, k=1..5-n)", "2/sum([odd(n)] + (m-1)^k, k=1..5-n)", "1 + sum((m-1)^k, k=1..4-n)"],
)
def test_expanding_a_power_of_a_sum_names_the_pole_that_it_brings(text):
    formula = exact(text)
    assert "m != 1" in formula.provisos
    assert formula.at(n=1, m=1) == brute(text, n=1, m=1)
    assert brute(formula.text, n=1, m=3) == brute(text, n=1, m=3)


def test_a_cancelled_power_of_zero_keeps_its_pole_in_a_long_numeric_range():
    with pytest.raises(FaulhaberError, match="undefined"):
        powersum("k + 0*0^(2-k), k=1..12")


def test_a_parameter_that_the_answer_takes_for_a_natural_number_is_named():
    assert {"x in Z", "x >= 0"} <= {*powersum("1/((k+x)(k+x+1)), k=1..m --fold 3").provisos}


def test_a_pole_in_a_case_that_never_arises_does_not_stop_the_export():
    text = "(m-1)^(2k) + 0 ff(k-k, k-k+1), k=2..5-n"
    assert powersum(text).expr.subs({"n": 1, "m": 3}) == brute(f"sum({text})", n=1, m=3)


def test_cases_too_wide_for_a_brace_read_back_from_latex():
    text = r"\operatorname{cases}(1\ \text{if }3 \le n\text{ and }n \le 5, 0\ \text{otherwise})"
    assert [exact(text).at(n=n) for n in (2, 3, 6)] == [0, 1, 0]


@pytest.mark.parametrize("form", ["expanded", "factored"])
def test_a_proved_formula_in_another_shape_names_its_new_poles(form):
    formula = powersum(f"(2k+2)^(m-1), k=-n..1-n --fold r --form {form}")
    assert {"n != 1", "n != 2"} <= {*formula.provisos}
    assert brute(formula.text, n=3, m=2, r=2) == 2 * -4 + -2
    assert formula.at(n=1, m=1, r=1) == 2


@pytest.mark.parametrize("divisor", ["(-1)!", "floor(0/2)"])
def test_a_factor_with_no_value_stays_inside_a_sum_that_may_be_empty(divisor):
    formula = powersum(f"k k!/{divisor}, k=1..5-n")
    assert (formula.text[:4], formula.at(n=5)) == ("sum(", 0)


@pytest.mark.parametrize("inner", ["sum(n, j=k..k+2)", "sum(n + k - k, j=2..2n)"])
def test_an_inner_sum_that_divides_and_loses_the_index_is_kept_from_zero(inner):
    formula = powersum(f"1/{inner}, k=1..n")
    assert "n >= 1" in formula.provisos
    assert formula.expr.subs("n", 0) == formula.at(n=0) == 0


@pytest.mark.parametrize(
    "text",
    [
        "sum(k sum([j^2 < k] j, j=1..k)^2, k=1..n)",
        "product(1 + sum(cases(k if odd(j), 1/j otherwise), j=1..k), k=1..n)",
        "sum(sum(Sigma(j, 1/(i^2 + k), i=1..2), j=0..k)^2, k=1..n)",
    ],
)
def test_a_condition_on_an_inner_index_stays_in_its_sum_in_sympy(text):
    assert exact(text).expr.subs("n", 3).doit() == brute(text, n=3)


def test_a_value_that_cancels_a_part_of_the_answer_keeps_what_that_part_needs():
    partly = exact("(m - 2) sum(1/(k - 3)!, k=n..2n)").at(m=2)
    assert (partly.text, partly.provisos) == ("0", ["n >= 3"])


def test_a_proviso_with_many_truth_values_goes_into_sympy():
    divisor = "sum([k <= m], k=3..14)"
    expr = exact(f"n {divisor}/{divisor}").expr
    assert [expr.subs({"n": 2, "m": m}) for m in (2, 3)] == [sympy.nan, 2]


def test_a_sum_over_a_divisor_stays_inside_a_product_in_latex():
    left, _ = exact("product(sum(j, j=1..n)/m, k=1..r)").latex.split(" = ")
    assert exact(left).at(n=2, m=2, r=3) == Fraction(3, 2) ** 3


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1/product(j - 2, j=1..n)", 1),
        ("3/sum((-1)^k C(n,k), k=0..n)", 3),
        ("log(product(j - 5, j=1..n))", 0),
        ("sum(k/product(j - 2, j=-1..n), k=1..2)", Fraction(3, 6)),
    ],
)
def test_a_part_that_is_zero_only_from_some_point_on_leaves_a_value(text, value):
    formula = exact(text)
    assert formula.provisos
    assert formula.at(n=0) == formula.expr.subs("n", 0).doit() == value
    with pytest.raises(FaulhaberError, match="undefined"):
        formula.at(n=5)


def test_a_power_in_an_expanded_divisor_shows_no_pole_where_its_exponent_is_zero():
    assert exact("sum(x^k/(1/n^k), k=-n..4)").expr.subs({"n": 0, "x": 3}) is sympy.nan


def test_an_empty_open_sum_is_zero_in_sympy_where_its_term_is_zero_over_zero():
    expr = powersum("k^k (x + 1)^(n + 2)/(x + 1)^(n + 1)").expr
    assert expr.subs({"n": 0, "x": -1}, simultaneous=True).doit() == 0
