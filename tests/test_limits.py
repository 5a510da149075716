"""Huge input is refused after little work, with its limit named, and long input is not."""

from fractions import Fraction
from math import comb, gcd, prod

import pytest
from flint import fmpq_mpoly_ctx

from faulhaber_magics import exact, identity, powersum
from faulhaber_magics.budget import budget, done_once, foresee, spend, work_done
from faulhaber_magics.core.factoring import repeated_factors
from faulhaber_magics.core.pacing import Pace, paced, sampled
from faulhaber_magics.errors import FaulhaberError, LimitError, UndefinedError
from faulhaber_magics.limits import Limits, using_limits

TWO_SECONDS = 2_000_000
TIME, MEMORY = "max_seconds", "max_megabytes"


@pytest.mark.parametrize(
    ("command", "text", "limit"),
    [
        (exact, "sum(sum(gcd(j,k), j=1..k), k=1..10^5)", TIME),
        (exact, "sum(sum(gcd(i,j), i=1..10^5), j=1..10^5) --mod 7", TIME),
        (exact, "sum(gcd(k,n), k=1..n), n=1..10^5", TIME),
        (exact, "coeff(1/(1-x-y-z), x, 10^4)", MEMORY),
        (exact, "coeff(exp(exp(x)-1), x, 30000)", TIME),
        (exact, "sum(sqrt(k), k=1..10^6)", TIME),
        (exact, "product(x+y+k, k=1..20000)", MEMORY),
        (exact, "diff(1/(1+x^2+y^2+z^2), x, 10000)", TIME),
        (exact, "B(20000, x+y)", MEMORY),
        (exact, "B(20000, x+1)", TIME),
        (exact, "phi_poly(200, x+y)", "max_terms"),
        (exact, "F(10^4, x+y+z)", MEMORY),
        (exact, "fermat_quotient(2, 199999) --explain", MEMORY),
        (exact, "3^(10^(10^6)) --mod 10^(10^6)+1", TIME),
        (exact, "F(10^(10^6)) --mod 10^(10^5)+1", TIME),
        (exact, "(10^7)! --mod 10^(10^6)+1", TIME),
        (exact, "let a(n) = n a(n-1) + x a(n-2) + y, a(0) = 1, a(1) = 1\na(30000)", "max_"),
        (exact, "sum(floor(sqrt(k))^30000, k=1..10^50)", TIME),
        (exact, "zeta(-20000, x+y)", MEMORY),
        (exact, "zeta(1/3) --digits 100000", TIME),
        (exact, "tan(x) --terms 30000", TIME),
        (exact, "euler(2*10^6)", TIME),
        (exact, "sum(x^k/(k^20+1), k=1..25000)", MEMORY),
        (exact, "let a(n) = a(n-1) + 1/a(n-1), a(0) = 1\na(64)", "max_digits"),
        (exact, "let a(n) = a(n-1) + x/a(n-1), a(0) = 1\na(64)", MEMORY),
        (exact, "besseli(10^5, 10^5) --digits 20000", TIME),
        (exact, "sum(gamma(sqrt(k)), k=2..1000) --digits 50000", TIME),
        (exact, "sum(gamma(1/k), k=2..60) --digits 100000", TIME),
        (exact, "sum(1/k!^2, k=1..oo) --digits 100000", "9,800 digits"),
        (powersum, "floor(10^960/k), k=1..10^960", TIME),
        (powersum, "gcd(k,6), k=1..10^6 --fold 10^6 --mod 10^9+7", TIME),
        (powersum, "k^(10^6), k=1..10^12 --mod 10^(10^4)+1", TIME),
        (powersum, "k^20000 --form stirling", "max_total_digits"),
        (identity, "sum(sum(gcd(i,j), i=1..10^5), j=1..10^5) = 1", TIME),
    ],
)
def test_huge_input_is_refused_after_little_work(command, text, limit):
    before = work_done()
    with pytest.raises(LimitError, match=limit):
        command(text)
    assert work_done() - before < 1.5 * TWO_SECONDS


def test_short_sums_nested_deeply_are_refused():
    text = "gcd(a, b, c, d, f, g, h, i, j, k)"
    for index in "abcdfghijk":
        text = f"product({text}, {index}=1..12)"
    with pytest.raises(LimitError, match=TIME):
        exact(text)


@pytest.mark.parametrize(
    "text", ["sum(zeta(1/(k+1)), k=1..4000) --digits 10000", "(x+y+1)^180 - 1 --form factored"]
)
def test_long_work_inside_flint_is_foreseen(text):
    with using_limits(Limits(max_seconds=1)), pytest.raises(LimitError, match=TIME):
        exact(text)


@pytest.mark.parametrize(
    "text", ["(x+y+1)^180 - 1 --form factored", "sum(1/(x + k y + k^2), k=1..250)"]
)
def test_memory_inside_flint_is_foreseen(text):
    with using_limits(Limits(max_megabytes=1)), pytest.raises(LimitError, match=MEMORY):
        exact(text)


def test_a_table_of_dear_digits_can_be_made_but_not_written_out():
    table = exact("gamma(k + 1/7), k=1..200 --digits 100000")
    with pytest.raises(LimitError, match=TIME):
        _ = table.text
    assert exact("sqrt(k^2), k=1..9 --digits 2").text.split() == [f"{k}.0" for k in range(1, 10)]


def test_a_series_with_a_tiny_sum_is_not_written_as_a_fraction():
    assert "converges" in repr(exact("sum(1/k!, k=10^11..oo)"))


def test_squaring_is_not_refused_while_it_is_short_or_reduced():
    assert exact("let a(n) = a(n-1)^2, a(0) = 2\na(20)") == 2**2**20
    reduced = exact("let a(n) = mod(a(n-1)^2, 2^(10^6) - 1), a(0) = 2\na(40)")
    assert reduced == 2 ** pow(2, 40, 10**6)
    assert exact("let a(n) = (n - 19) a(n-1)^2, a(0) = 3\na(60)") == 0


@pytest.mark.parametrize(
    ("text", "is_true"),
    [
        ("n^2 > 10^400 n for n > 10^400", True),
        ("n^2 > 10^400 n for n >= 10^400", False),
        ("x^2 + n > 10^400 for real x, n > 10^400", True),
        ("(n - 10^400)^3 = n - 10^400 for 10^400 - 1 <= n <= 10^400 + 1", True),
    ],
)
def test_a_bound_may_be_too_large_for_a_float(text, is_true):
    assert bool(identity(text)) == is_true


def test_the_number_of_folds_may_be_too_large_for_a_float():
    assert powersum("k^3 --fold 10^400").at(n=2) == 10**400 + 2**3


def test_repeated_roots_of_a_long_polynomial_are_split_off():
    x = fmpq_mpoly_ctx.get(("x", "y"), "lex").gen(1)
    rest = (x + 3) * (x**1500 + 7**3000 * x + 1) / 5
    polynomial = x**2 * (x + 1) ** 2 * (2 * x - 1) ** 2 * (x - 9) ** 3 * rest
    constant, parts = repeated_factors(polynomial)
    expected, by_flint = polynomial.factor_squarefree()
    assert constant == expected
    for times in (1, 2, 3):
        assert prod(p for p, t in parts if t == times) == prod(p for p, t in by_flint if t == times)


def test_a_plain_singularity_is_found_from_few_values():
    points = []

    def function(x):
        points.append(x)
        return 1 / (x.real + 1j * x.imag - 3)

    with pytest.raises(FaulhaberError, match="analytic"):
        exact("$f --basis P", f=function)
    assert len(points) < 70


def test_a_function_of_its_own_order_is_refused_after_little_work():
    before = work_done()
    with pytest.raises(FaulhaberError, match="analytic"):
        exact("besseli(x,x) --basis P")
    assert work_done() - before < 100_000


def test_sympy_is_not_asked_to_round_a_huge_number():
    with pytest.raises(LimitError, match="max_digits"):
        _ = exact("floor(exp(exp(100)))").expr
    with pytest.raises(LimitError, match="max_digits"):
        float(exact("exp(exp(exp(100)))"))
    assert str(exact("exp(exp(100))").expr) == "exp(exp(100))"


def test_the_limits_are_settings(shell, run):
    run("%config FaulhaberMagics.max_seconds = 1")
    with pytest.raises(LimitError, match="estimated 1 second"):
        shell.run_line_magic("exact", "sum(sum(gcd(j,k), j=1..k), k=1..2000)")


@pytest.mark.parametrize(
    ("text", "value"),
    [
        # The first term is by far the dearest.
        (
            "sum(sum(gcd(j,k), j=1..floor(1500/k)), k=1..1500)",
            lambda: sum(gcd(j, k) for k in range(1, 1501) for j in range(1, 1500 // k + 1)),
        ),
        # One row of the triangle serves every term.
        ("sum(abs(s(500,k)), k=0..500)/500!", lambda: 1),
        # One walk through the recurrence serves every term.
        (
            "let a(n) = a(n-1) + gcd(n,2), a(0) = 0\nsum(gcd(a(k),3), k=1..5000)",
            lambda: sum(gcd(k + k // 2, 3) for k in range(1, 5001)),
        ),
        (
            "hyper([-3000, 1], [1], 1/2)",
            lambda: Fraction(1, 2**3000),
        ),
        (
            "Sigma(3, gcd(k,6), k=1..100) --mod 101",
            lambda: sum(gcd(k, 6) * comb(102 - k, 2) for k in range(1, 101)) % 101,
        ),
    ],
)
def test_work_within_the_limit_is_not_refused(text, value):
    with using_limits(Limits(max_seconds=1)):
        assert exact(text) == value()


def test_a_table_too_long_to_add_up_takes_closed_forms():
    with using_limits(Limits(max_seconds=2)):
        table = exact("sum(k^2, k=1..10^5 n), n=1..10")
    last = 10**6
    assert table.rows[-1] == [last * (last + 1) * (2 * last + 1) // 6]


def test_a_pace_projects_a_power_of_the_number_of_steps():
    def run(steps):
        for step in paced(range(steps), "it"):
            spend(step**2)

    run(1_100)  # 440 s
    before = work_done()
    with pytest.raises(LimitError, match=TIME):
        run(1_400)  # 910 s
    assert work_done() - before < TWO_SECONDS


def test_a_pace_is_not_misled_by_a_dear_start():
    for step in paced(range(10_000), "it"):
        spend(10 if step else 10**7)
    assert step == 9_999


def test_a_pace_ends_a_budget_that_it_would_far_overrun():
    def steps_taken(count):
        with budget(5_000_000):
            for step in paced(range(count), "it"):  # noqa: B007
                spend(1_000)
        return step + 1

    assert steps_taken(4_000) == 4_000
    assert steps_taken(100_000) < 1_000


def test_a_pace_projects_memory():
    pace = Pace(10**6, "it")
    with pytest.raises(LimitError, match=MEMORY):
        for done in range(1, 10**4):
            spend(100)
            pace.after(done, lambda done=done: done**2)


def test_a_sample_has_only_its_share():
    assert sampled(lambda place: spend(500) or place, 10**6, "it") == {500_000: 500_000}
    with pytest.raises(LimitError, match="it would take too long"):
        sampled(lambda _: sampled(lambda _: foresee(700, "inner"), 1_000, "inner"), 1_000, "it")


def test_a_budget_ends_at_once_if_a_loop_would_far_overrun_it():
    def steps_taken(count):
        taken = []
        with budget(2_000_000):
            sampled(lambda place: spend(1_000) or taken.append(place), count, "it")
            taken.append("loop")
        return taken

    assert steps_taken(3_000) == [1_500, "loop"]
    assert len(taken := steps_taken(30_000)) == 2
    assert "loop" not in taken


def test_a_statement_too_long_to_add_is_refused_after_little_work():
    before = work_done()
    with pytest.raises(LimitError, match="--seconds"):
        identity("sum(C(10^5,k), k=0..40000) = 1")
    assert work_done() - before < TWO_SECONDS


def test_a_sample_passes_over_a_spike_and_kept_work():
    assert sampled(lambda place: spend(10**6 if place == 500 else 1), 1_000, "it").keys() != {500}

    def keep(_):
        with done_once():
            spend(10**6)

    assert sampled(keep, 1_000, "it") == {500: None}


def test_the_first_term_with_no_value_is_the_one_named():
    with pytest.raises(UndefinedError, match="k = 3:"):
        exact("product(1/((k-3)(k-51)(k-100)), k=1..100)")
