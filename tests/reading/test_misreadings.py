"""Nothing typed is dropped, or taken for something else, without a word."""

from fractions import Fraction
from math import comb, factorial

import pytest

from faulhaber_magics import FaulhaberError, exact, identity, powersum


def shown(result):
    return " ".join(repr(result).split())


def judged(text):
    return identity(text + " --no-repair")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (r"y^{[2]} = y^2 \cdot 1", "exponent in brackets"),
        ("y^{[2]} = y^2", "exponent in brackets"),
        ("f^{(2)} = f^2", "exponent in brackets"),
        ("y⁽²⁾ = y^2", "exponent in brackets"),
        (r"y^{\left[n\right]} = y^n", "exponent in brackets"),
        (r"y^{\{2\}} = y^2", "exponent in brackets"),
        ("$y^{{(2)}} = y^2$", "exponent in brackets"),
        ("$H_n^{[2]} = H_n^2$", "exponent in brackets"),
        (r"\Delta 3^n = 2 \cdot 3^n", "difference"),
        ("Δ n² = 2n + 1", "difference"),
        (r"\Delta^2 n^2 = 2", "difference"),
        (r"\Delta_1 x^2 = 2x + 1", "difference"),
        (r"\Delta F_n = F_{n-1}", "difference"),
        (r"\nabla n^2 = 2n - 1", "difference"),
        ("∇ n^2 = 2n - 1", "difference"),
        ("d/dx x^2 = 2x", "diff(e, x)"),
        ("$(d/dx) x^2 = 2x$", "diff(e, x)"),
        (r"\frac{d}{d x} x^2 = 2x", "diff(e, x)"),
        (r"\frac{\mathrm{d}}{\mathrm{d}x} x^2 = 2x", "diff(e, x)"),
        (r"\frac{d^{n+1}}{dx^{n+1}} x^n = 0", "diff(e, x)"),
        (r"\frac{d(\theta^2)}{d\theta} = 2\theta", "diff(e, x)"),
        (r"{d \over dx} x^2 = 2x", "diff(e, x)"),
        ("f′ = 1", "diff(e, x)"),
        (r"\bar{x} = x", "marked letter"),
        (r"\tilde{B}_n = B_n", "marked letter"),
        ("x ± 1 = x + 1", "each sign"),
        (r"x \color{red}{+ 1} = x", "braces"),
        (r"\begin{pmatrix} 2 & 2 \\ 1 & 2 \end{pmatrix} = 6", "matrix"),
        ("%identity 1 = 2\n1 = 1", "%identity cannot run"),
        ("%%exact\n1 = 1", "%%exact cannot run"),
        ("%config FaulhaberMagics.max_terms = 5\n1 = 1", "%config cannot run"),
    ],
)
def test_what_is_hardly_a_product_or_a_power_is_refused(text, cause):
    with pytest.raises(FaulhaberError) as refusal:
        identity(text)
    assert cause in refusal.value.message


@pytest.mark.parametrize(
    ("text", "phrase"),
    [
        ("y^[2]", "ordinary power"),
        ("y^{(n+1)}", "ordinary power"),
        ("H_n^(2)", "read as a power"),
        (r"\Delta x", "not as a difference"),
        ("Delta k^2", "not as a difference"),
        ("F^2(n)", "not as a function"),
        ("f (n)", "not as a function"),
        ("H_n(x)", "not as a function"),
        ("[x] + 1", "whole part"),
        (r"\{n/k\}", "fractional part"),
        ("[n k] (n + k)", "not as a coefficient"),
        ("[x y] (1 + z)", "not as a coefficient"),
        ("[x] (1+x)^4", "take the coefficient"),
        ("[n^2] (n+1)", "take the coefficient"),
        ("[x^2] x^2 + x^3", "first term"),
        ("[x^2] * (1+x)^4", "only group"),
        (r"\binom{10}{3} % 7", "percent sign"),
        ("5# + 1", "hash sign"),
        ("C(1,000)", "thousands"),
        ("3 x 4", "write * to multiply"),
        ("sum(k, k=1..2, k=1..3)", "two ranges"),
        (r"\Pi k", "write product"),
        ("%time 2\n\\frac12", "line 1 is read as a comment"),
        ("5C2", "write binomial"),
        (r"\varphi - \phi", "both forms"),
        (r"\ell - l", "both forms"),
        ("𝐱 - x", "another face"),
        (r"\textbf{x} - x", "another face"),
        (r"\mathrm{i}^2", "imaginary unit"),
        (r"\sum_{k=1}^2n k", "upper limit is 2"),
        (r"\sum_{k=1}^3 k + k^2", "outside its sum"),
        (r"\left(\!\binom{4}{2}\!\right)", "multisets"),
        (r"2 \\ x", "are multiplied"),
        ("[n] + 1, n=0..3", "whole part"),
        ("--mod 2^5 - 1 * 3", "ends before the minus sign"),
        ("%who\n1 + 1", "line 1 is read as a comment"),
    ],
)
def test_a_second_reading_is_noted_under_a_value(text, phrase):
    assert phrase in shown(exact(text))


@pytest.mark.parametrize(
    ("false", "true", "phrase"),
    [
        ("n > 4: 2^n > n^2", "n > 4: 2^n > n", "read as a label"),
        (r"n^2 = n \tag{mod 2}", r"n = n \tag{mod 2}", "read as a label"),
        (
            "\\frac12 = \\frac12\n\\binom21",
            "\\frac12 = \\frac14\n\\binom21",
            "joined to its neighbour",
        ),
        ("6:3 = 2", "6:2 = 2", "write / to divide"),
        (r"n > 0 \text{ (except at zero)}", r"n = n \text{ (except at zero)}", "is not read"),
        (r"n^2 \equiv n", r"n \equiv n", "no modulus"),
        ("u := 3", "3 := 3", "starts with let"),
        ("e^x = exp(x)", "e^x = e^x", "Euler's number"),
    ],
)
def test_some_notes_matter_only_if_the_statement_fails(false, true, phrase):
    assert phrase in shown(judged(false))
    assert phrase not in shown(judged(true))


@pytest.mark.parametrize(
    "text",
    [
        "[x+1] y",
        "[n(n+1)/3 + 1]^2",
        "[x^2] (1+x)^4 + [x^3] (1+x)^4",
        "2^(n+1) (-1)^{(n+1)} x^(2)",
        "s^2(s+1) n(x+1) 2(3)",
        r"2\Delta + \Delta x^2",
        r"\frac{d+1}{dk} + \frac{d(d+1)}{dk}",
        r"\sum_{k=1}^n k^2 % the squares",
        "% 3 is a comment here\n3 # and 4 is one here",
        r"\ell^2 + \ell",
        r"x^{\underline{2}} + x^{\overline{2}}",
    ],
)
def test_plain_input_gets_no_note(text):
    assert "Note" not in shown(exact(text))


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("[x^2*y^2] (1+x+y)^4", comb(4, 2)),
        ("[x^2 y^3] (1+x+y)^7", comb(7, 2) * comb(5, 3)),
        (r"\left[x y^2 z\right] (x+y+z)^4", factorial(4) // 2),
        ("[x_1^2 x_2] (x_1 + x_2)^3", 3),
        ("[x] (1+x)^4", 4),
        ("[x^5/5!] exp(2x)", 2**5),
        ("let f = (1+x+y)^3\n[x y] f", 6),
        ("[x^2 y^3] (1+x)^5", 0),
    ],
)
def test_square_brackets_round_a_monomial_take_its_coefficient(text, value):
    assert exact(text) == value


def test_other_square_brackets_group():
    assert exact("[x+1] y").at(x=2, y=5) == 15
    assert exact("[n^2 k] (n + k)").at(n=2, k=3) == 60


def test_a_whole_sum_or_product_is_taken_as_it_stands():
    assert powersum("sum(j, j=1..k)").at(k=4) == 10
    assert powersum("1 + 2 + ... + k").at(k=4) == 10
    assert powersum("product(k, k=1..n)").at(n=4) == 24
    assert powersum(r"\prod_{j=1}^k (1 + \frac1j)").at(k=4) == 5
    assert powersum("2 product(k, k=1..4)") == 48
    assert "as it stands" in shown(powersum("sum(j, j=1..k)"))


def test_a_sum_inside_a_summand_is_summed_and_says_so():
    result = powersum("1/sum(j, j=1..k)")
    assert result.at(n=3) == 1 + Fraction(1, 3) + Fraction(1, 6)
    assert "is read as a summand" in shown(result)
    assert powersum("sum(j, j=1..k), k=1..4") == 20


@pytest.mark.parametrize(
    ("text", "meaning"),
    [
        ("B(n+1) = sum(C(n,k) B(k), k=0..n)", "B is read as the Bernoulli number"),
        ("$B_3 = 5$", "B is read as the Bernoulli number"),
        (r"\mathrm{B}_2(x) = x", "B is read as the Bernoulli polynomial"),
        ("C(5,2) = 11", "C is read as the binomial coefficient"),
        ("$2nC_n = 1$", "C is read as the Catalan number"),
        ("let g(n) = F(n) - 1\ng(n) = 2^(2^n)", "F is read as the Fibonacci number"),
        ("P(5,2) = 20", "P is read as Coffey"),
        ("$Q_1(x) = x$", "Q is read as Coffey"),
        ("S(3,2) = 2", "S is read as the Stirling number of the second kind"),
        ("$T_2(x) = 2x^2 - 1$", "T is read as a coefficient"),
        ("U(1,x) = 2x", "U is read as a coefficient"),
        ("$p_1(n) = n$", "p is read as phi_poly"),
    ],
)
def test_a_failure_says_what_its_letters_meant(text, meaning):
    assert meaning in shown(judged(text))


@pytest.mark.parametrize(
    "text",
    [
        "bernoulli(3) = 5",
        "Fibonacci(3) = Binomial(5,2)",
        r"\binom{5}{2} = {3 \brace 2}",
        "let B(n) = n\nB(3) = 5",
        "F(3) = C(2,1)",
        "B + C = p",
    ],
)
def test_a_full_name_a_let_or_a_true_statement_needs_no_such_note(text):
    assert "is read as" not in shown(judged(text))


def test_a_note_stands_under_its_own_statement():
    report = judged("1 = 1\n[x] = x\n2 = 2")
    assert ["Note" in shown(finding) for finding in report] == [False, True, False]


def test_a_definition_shows_its_notes(run):
    assert "whole part" in shown(run("%let f(x) = [x]"))


def test_a_result_with_a_note_reads_back():
    assert identity(exact("[x] (1+x)^4").latex)[0].verdict == "proved"


def test_the_index_of_a_lone_bound_is_not_the_name_that_happens_to_stand_alone():
    assert exact(r"\sum_{2t \ge j} \binom{5}{t}").at(j=5) == 10 + 5 + 1
    assert exact(r"\sum_{m+1 \le k} \binom{5}{k}").at(m=3) == 5 + 1
    with pytest.raises(FaulhaberError, match="needs an index"):
        exact(r"\sum_{k^2 \le n} \binom{n}{k}")


@pytest.mark.parametrize(
    ("term", "expected"),
    [(r"\left(k \sum_{j=1}^2 j\right)", 3 * 6 * 9), (r"k \sum_{j=1}^2 j", 6 * 3)],
)
def test_brackets_keep_a_sum_inside_a_product(term, expected):
    formula = exact(rf"\prod_{{k=1}}^3 {term}")
    assert formula == expected
    assert ("taken to end" in repr(formula)) == ("left" not in term)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("17 mod (2^3) + 1", 17 % 8 + 1),
        ("17 mod 2^3 + 1", 17 % 9),
        ("(1.2)^2 + (2.3)^2 + ... + (10.11)^2", sum((k * (k + 1)) ** 2 for k in range(1, 11))),
        ("1.2^2 + 2.3^2 + ... + 10.11^2", sum(k * (k + 1) ** 2 for k in range(1, 11))),
        (
            "1/1.2.3 + 1/2.3.4 + ... + 1/7.8.9",
            sum(Fraction(1, k * (k + 1) * (k + 2)) for k in range(1, 8)),
        ),
        (r"\prod_{k=1}^3 (k+1) \Big/ \prod_{k=1}^3 k", 4),
        (r"\prod_{k=1}^3 \left(k / \sum_{j=1}^2 j\right)", Fraction(6, 27)),
        (r"\prod_{k=1}^3 \frac{k}{\sum_{j=1}^2 j}", Fraction(6, 27)),
        (r"\prod_{k=1}^3 k / \sum_{j=1}^k j", Fraction(6, 18)),
        (r"\log_2 (2)!", 1),
        ("1/2 * 2/3 * ... * 9/10", Fraction(1, 10)),
        ("(1/2)(2/3)...9/10", Fraction(1, 10)),
        ("1/2 * 2/3 * ... * 9/10 / 3", Fraction(1, 30)),
        ("1 * 2 * ... * 5/4", 30),
    ],
)
def test_how_far_a_sign_reaches(text, expected):
    assert exact(text) == expected


@pytest.mark.parametrize(
    "text",
    [
        "1/1.2 + 1/2.3 + ... + 1/n.(n+1) = n/(n+1)",
        "1.2 + 2.3 + ... + n.(n+1) = n/3.(n+1).(n+2)",
        "1/2 * 3/4 * ... * (2n-1)/(2n) = C(2n,n)/4^n",
        r"\sum_{k=1}^{2n} \ln k = \ln (2n)!",
    ],
)
def test_true_statements_are_read_as_meant(text):
    assert "✓ proved" in shown(judged(text))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (r"\sum_{k=1}^{10} k \pmod 7", "of each term"),
        (r"\prod_{k=1}^3 k \left(\prod_{j=1}^2 j\right)^2", "a part of each factor"),
        (r"\prod_{k=1}^n (2k-1) / n!", "a part of each factor"),
        (r"\sum_{k=1}^n 2k - 1", "bracket a longer one"),
        (r"\ln (n+1)(n+2)", "the argument of ln"),
        (r"\ln (1 + x)^2", "without the exponent"),
        ("sum(sum(i j, i=1..n))", "has no range"),
    ],
)
def test_a_doubtful_reach_has_a_note(text, words):
    assert words in shown(exact(text))


def test_a_word_with_no_range_is_not_taken_for_the_other_kind():
    with pytest.raises(FaulhaberError, match="needs an index"):
        exact("product(sum(1/k^2, k=1..oo))")


def test_the_factorial_of_a_logarithm_reads_back():
    assert exact(exact("log(n)!").latex.partition(r"\quad")[0]).text == "factorial(log(n))"
