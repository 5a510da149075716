"""`%%identity` on infinite series, generating functions and general coefficients."""

import random

import pytest

from faulhaber_magics import identity
from faulhaber_magics.algebra.catalogue import VOCABULARY
from faulhaber_magics.budget import budget
from faulhaber_magics.domains.domain import domain_of
from faulhaber_magics.reading.parser import parse_statements
from faulhaber_magics.syntax.signature import Scope
from faulhaber_magics.verdicts.series.series_proofs import prove_series

# Each is (term, lower limit, closed form, radius).
WITH_A_RADIUS = [
    ("x^k", 0, "1/(1-x)", "1"),
    ("fibonacci(k) x^k", 1, "x/(1-x-x^2)", "(sqrt(5)-1)/2"),
    ("catalan(k) x^k", 0, "2/(1+sqrt(1-4x))", "1/4"),
    ("H(k) x^k", 1, "-log(1-x)/(1-x)", "1"),
    ("C(n+k,k) x^k", 0, "1/(1-x)^(n+1)", "1"),
    ("S(k,3) x^k", 3, "x^3/((1-x)(1-2x)(1-3x))", "1/3"),
    ("euler(k) x^k/k!", 0, "1/cosh(x)", "pi/2"),
    ("derangements(k) x^k/k!", 0, "exp(-x)/(1-x)", "1"),
    ("(-1)^k x^(2k+1)/(2k+1)", 0, "atan(x)", "1"),
    ("4^k x^(2k)/(k^2 C(2k,k))", 1, "2 asin(x)^2", "1"),
    ("(-1)^(k-1) 4^k (4^k-1) B(2k) x^(2k-1)/(2k)!", 1, "tan(x)", "pi/2"),
    ("s(k,m) x^k/k!", "m", "log(1+x)^m/m!", "1"),
]
POWER_SERIES = [
    "sum(B(k) x^k/k!, k=0..oo) = x/(exp(x)-1)",
    "sum(B(k,y) x^k/k!, k=0..oo) = x exp(x y)/(exp(x)-1)",
    "sum(stirling2(k,m) x^k/k!, k=m..oo) = (exp(x)-1)^m/m! for m >= 0",
    "sum(S(k,m) x^k, k=0..oo) = x^m/product(1 - j x, j=1..m)",
    "sum(bell(k) x^k/k!, k=0..oo) = exp(exp(x)-1)",
    "sum(legendre(k,x) t^k, k=0..oo) = 1/sqrt(1 - 2x t + t^2)",
    "sum(C(2k,k) x^k, k=0..oo)^2 = 1/(1-4x)",
    "sum(x^k/(1-x)^(k+1), k=0..oo) = 1/(1-2x)",
    "let a(0) = 1, a(1) = 3, a(n) = 2a(n-1) + a(n-2)\nsum(a(k) x^k, k=0..oo) = (1+x)/(1-2x-x^2)",
    "exp(b x) = exp(-2b) (sum(besseli(j,2b) Q(j,x), j=0..oo) - besseli(0,2b))",
]
OTHERS = [
    "sum(bernoulli(k) x^k/k!, k=0..oo) = x/(exp(x)-1) for abs(x) < 2pi, x != 0",
    "sum(chebyshev_t(k,x) t^k, k=0..oo) = (1-x t)/(1-2x t+t^2) for abs(t) < 1, abs(x) <= 1",
    "sum((-1)^k x^(2k+1)/(2k+1)!, k=0..oo) = sin(x) for real x",
    "sum((-1)^(k+1) x^k/k, k=1..oo) = log(1+x) for -1 < x <= 1",
    "sum(k/((k+2)(k+4)(k+8)), k=1..oo) = 4/35",
    "sum(6^k/((3^(k+1)-2^(k+1))(3^k-2^k)), k=1..oo) = 2",
    "sum(1/(k 2^k), k=1..oo) = log(2)",
    "sum(k^n/k!, k=0..oo) = exp(1) bell(n) for n >= 0",
    "sum((4/(8k+1) - 2/(8k+4) - 1/(8k+5) - 1/(8k+6))/16^k, k=0..oo) = pi",
    "sum(1/k^3, k=1..oo) < 5/4",
    "sum(1/(k^3+1), k=1..oo) = sum(1/((k+1)^3+1), k=0..oo)",
    "[x^n] x/(1-x-x^2) = F(n)",
    "[x^n] (1-sqrt(1-4x))/(2x) = catalan(n)",
    "[x^n] (1+x)^(2n) = C(2n,n)",
    "n! [x^n] exp(exp(x)-1) = bell(n)",
    "[x^n y^k] 1/(1-x-x y) = C(n,k)",
    "[x^n] 1/((1-x)(1-x^2)) = floor(n/2) + 1",
    "[x^10] product(1/(1-x^k), k=1..oo) = 42",
]
AT_LEAST_CHECKED = [
    "sum(harmonic(k)^2/k^2, k=1..oo) = 17 pi^4/360",
    "product(1-q^k, k=1..oo) = sum((-1)^k q^(k(3k-1)/2), k=-oo..oo)",
]
FALSE = [
    "2^m sum(S(k,m) x^k, k=0..oo) = product(2, j=5..m) x^m/product(1 - j x, j=1..m)",
    "sum(F(k) x^k, k=0..oo) = x/(1-x-x^2) for abs(x) < 1",
    "sum(k 2^k, k=0..oo) = 2",
    "sum(floor(k (exp(2pi)-1)/(exp(2pi)+1))/10^k, k=1..oo) = 1/81",
    "sum(exp(-k^2/4), k=-oo..oo) = 2 sqrt(pi)",
    "sum(B(k) x^k/k!, k=0..oo) = x/(exp(x)-1) for abs(x) < 1",
    "sum(B(k) x^k/k!, k=0..oo) = x/(exp(x)-1) for 0 < x < 7",
    "sum(x^k, k=0..oo) = 1/(1-x) for -1 <= x < 1",
    "sum(x^k, k=0..oo) = 1/(1-x) + x^500",
    "sum(x^k, k=-oo..oo) = 0",
    "sum(x^k, k=0..oo) - sum(x^k, k=0..oo) = 0 for x > 0",
    "(1-x) sum(x^k, k=0..oo) = 1 for abs(x) < 2",
    "sum(x^(k+1)/x, k=0..oo) = 1/(1-x) for abs(x) < 1",
    "sum(x^k (k-700)/(k-700), k=0..oo) = 1/(1-x)",
    "sum(x^k, k=0..oo) = (n-90)/((n-90)(1-x)) for n >= 0",
    "sum(x^k/k!, k=0..oo) = exp(x) + sqrt(x^2) - x",
    "sum(x^k/k!, k=0..oo) = exp(x) + sqrt((1-x)^2) - 1 + x for real x",
    "sum(x^k/(1+x)^(k+1), k=0..oo) = 1 for abs(x) < 1",
    "sum((a x)^k, k=0..oo) = 1/(1 - a x) for abs(x) < 1, 0 <= a <= 2",
    "sum(C(k,m) x^k, k=m+1..oo) = x^m/(1-x)^(m+1) for m >= 100",
    "sum(C(n,k) x^k, k=0..oo) = (1+x)^n for n in Z, real x",
    "[x^n] (1/(1-x) + x^300) = 1",
    "[x^n] x^400 exp(x) = 0",
    "[x^n] 1/(1-x) = 1 for n >= -1",
    "[x^n] sqrt(x) = 0",
    "[x^2] (sum(x^k, k=0..oo) (n-90)/(n-90)) = 1 for n >= 0",
    "(n-500) [x^n] exp(x) = (n-500)^2/((n-500) n!)",
    "sum((-1)^k, k=0..oo) = sum((-1)^k, k=0..oo)",
    "sum(1/k, k=1..oo) >= sum(1/k^2, k=1..oo)",
]


def judged(text):
    return identity(f"{text} --no-repair")[0]


def said(text):
    return " ".join(str(identity(text)).split())


def is_proved_with_no_search(text):
    (statement,) = parse_statements(text, VOCABULARY, Scope({}))
    with budget(20_000_000) as account:
        proof = prove_series(statement.claim, domain_of(statement))
    assert not account.exhausted
    return proof is not None


def on_disc(term, low, form, radius):
    return f"sum({term}, k={low}..oo) = {form} for abs(x) < {radius}"


def first_by_default(rows, count=3):
    return [
        pytest.param(row, marks=[pytest.mark.long] * (place >= count), id=str(row)[:40])
        for place, row in enumerate(rows)
    ]


@pytest.mark.parametrize(
    "text", [*first_by_default([on_disc(*row) for row in WITH_A_RADIUS]), *OTHERS]
)
def test_it_is_proved_on_its_domain(text):
    found = judged(text)
    assert found.verdict == "proved"
    assert "power series in" not in str(found)


@pytest.mark.parametrize("text", POWER_SERIES)
def test_with_no_bound_it_is_proved_of_power_series(text):
    assert "proved" in (words := said(text))
    assert "as power series in" in words


@pytest.mark.parametrize("text", AT_LEAST_CHECKED)
def test_a_true_series_does_not_fail(text):
    assert judged(text).verdict in ("proved", "checked")


@pytest.mark.parametrize("text", FALSE)
def test_a_false_series_is_not_proved(text):
    assert not is_proved_with_no_search(text)


@pytest.mark.parametrize("row", first_by_default(WITH_A_RADIUS))
def test_mutants_are_not_proved(row):
    term, low, form, radius = row
    chance = random.Random(term)
    tiny, far = f"10^(-{chance.randrange(20, 400)})", chance.randrange(20, 60)
    for mutant in [
        (term, f"{low} + 1", form, radius),
        (term, low, form, f"{radius} + {tiny}"),
        (term, low, f"{form} + {tiny}", radius),
        (term, low, f"{form} + {tiny} x^{far}", radius),
    ]:
        assert not is_proved_with_no_search(on_disc(*mutant)), mutant


def test_a_refutation_shows_the_coefficient_and_a_repair():
    words = said("sum(F(k) x^k, k=0..oo) = x/(1+x-x^2)")
    assert "the coefficient of x² is 1 on the left and -1 on the right" in words
    assert "x/(1 ⟦- x⟧ - x²)? (proved)" in words


def test_a_refutation_shows_two_enclosures():
    words = said("sum(1/k!, k=0..oo) = 2.718 --no-repair")
    assert "refuted" in words
    assert "the left side is 2.71828" in words
    assert "the right side is 6/5" in repr(identity("sum(1/k^3, k=1..oo) = 6/5 --no-repair"))


def test_a_tiny_constant_is_found():
    assert judged("sum(1/2^k, k=0..oo) = 2 + 10^(-900)").verdict == "refuted"


def test_a_divergent_side_is_undefined_and_its_domain_is_offered():
    found = identity("sum(x^k, k=0..oo) = 1/(1-x) for abs(x) < 2")[0]
    assert found.verdict == "undefined"
    assert found.repairs[0].endswith("for abs(x) < 1")


def test_checked_says_how_far_the_sides_agree():
    assert "The first 60 coefficients in q agree" in said(AT_LEAST_CHECKED[1])


def test_a_parameter_that_divides_gets_a_proviso():
    assert judged("sum(x^k/a^(k+1), k=0..oo) = 1/(a-x)").provisos == ["a != 0"]


def test_the_explanation_gives_the_equation_and_the_disc():
    proof = " ".join(identity(on_disc(*WITH_A_RADIUS[1]))[0].proof.split())
    assert "solves (x^2 + x - 1)*f = -x" in proof
    assert "analytic where abs(x) < (sqrt(5) - 1)/2" in proof


def test_a_proof_is_spot_checked(monkeypatch, disagreements):
    from faulhaber_magics.series.generating.power_identities import PowerSeries

    monkeypatch.setattr(PowerSeries, "require_equal", lambda *_: None)
    found = judged("sum(x^k, k=0..oo) = 1/(1-x) + x^12")
    assert found.verdict != "proved"
    assert disagreements()


@pytest.mark.parametrize(
    ("text", "verdict", "is_eulers"),
    [
        ("sum(1/k!, k=0..oo) = e", "proved", True),
        (r"\sum_{k=0}^\infty \frac{k}{k!} = e", "proved", True),
        ("sum(x^k/k!, k=0..oo) = e^x", "proved", True),
        ("sum(1/k!, k=1..oo) = e", "refuted", True),
        ("sum(e^k, k=0..oo) = 1/(1-e) for -1 < e < 1", "proved", False),
        ("sum(1/k!, k=0..9) = e", "refuted", False),
    ],
)
def test_e_beside_a_series(text, verdict, is_eulers):
    report = identity(f"{text} --no-repair")
    assert report[0].verdict == verdict
    assert ("read as Euler's number" in repr(report)) == is_eulers
