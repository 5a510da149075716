"""`--digits`, beside mpmath and Python's decimals."""

from decimal import Context, Decimal
from fractions import Fraction

import mpmath
import pytest
from mpmath import mpf
from seeds import generators

from faulhaber_magics import FaulhaberError, exact, powersum
from faulhaber_magics.syntax.writer import to_text

N = 10**15


def shown(result):
    return Decimal(to_text(result._solution.decimal))


def rounded(number, digits):
    return Context(prec=digits).create_decimal(mpmath.nstr(number, digits + 25))


@pytest.fixture(autouse=True)
def _precise():
    with mpmath.workdps(120):
        yield


def test_fractions_round_to_the_nearest():
    for random in generators(200):
        top, bottom = random.randint(-2000, 2000) or 1, random.choice([1, 7, 8, 40, 999, 10**4])
        digits = random.randint(4, 6) if abs(top) > bottom else random.randint(1, 6)
        expected = Context(prec=digits).divide(top, bottom)
        assert shown(exact(f"{top}/{bottom} --digits {digits}")) == expected


def test_random_constants():
    names = ["sin", "cos", "exp", "log", "atan", "gamma", "digamma", "sqrt", "tanh", "zeta"]
    for random in generators(60):
        f, g = random.sample(names, 2)
        a, b, digits = random.randint(1, 6), random.randint(8, 13), random.randint(5, 60)
        value = getattr(mpmath, f)(mpf(a) / 7) - getattr(mpmath, g)(mpf(b) / 7)
        result = exact(f"{f}({a}/7) - {g}({b}/7) --digits {digits}")
        assert shown(result) == rounded(value, digits)


def _tail(s, a):
    """Hurwitz's zeta by its asymptotic series, since mpmath's own is slow for a huge a."""
    terms = (
        mpmath.bernoulli(j) / mpmath.factorial(j) * mpmath.rf(s, j - 1) * a ** (1 - s - j)
        for j in range(2, 60, 2)
    )
    return a ** (1 - s) / (s - 1) + a**-s / 2 + mpmath.fsum(terms)


def test_random_long_sums():
    for random in generators(6):
        s, a = Fraction(random.choice([-5, -1, 1, 3, 7]), 4), Fraction(random.randint(1, 9), 5)
        last, digits = 10 ** random.randint(4, 20) + random.randint(0, 9), random.randint(30, 50)
        order, shift = mpf(s.numerator) / 4, mpf(a.numerator) / a.denominator
        value = _tail(order, 1000 + shift) - _tail(order, last + 1 + shift)
        value += mpmath.fsum((k + shift) ** -order for k in range(1, 1000))
        result = powersum(f"(k + {a})^({-s}), k=1..{last} --digits {digits}")
        assert Decimal(result.text) == rounded(value, digits)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("H(10^15)", lambda: mpmath.harmonic(N)),
        ("H(10^15, 2)", lambda: mpmath.zeta(2) - mpmath.psi(1, N + 1)),
        ("log((10^15)!)", lambda: mpmath.loggamma(N + 1)),
        ("sum(log(k), k=1..10^15)", lambda: mpmath.loggamma(N + 1)),
        ("sum((-1)^k/k, k=1..10^15)", lambda: mpmath.harmonic(N // 2) - mpmath.harmonic(N)),
        ("sum(1/(k - 10^9 - 1/3), k=1..10^15)", lambda: _between(mpf(2) / 3 - 10**9, N)),
        ("sum(1/k!, k=0..10^15)", lambda: mpmath.e),
        ("product(1 + 1/(2k), k=1..10^15)", lambda: mpmath.rf(1.5, N) / mpmath.factorial(N)),
        ("sum(sin(k)/k, k=1..6000)", lambda: sum(mpmath.sin(k) / k for k in range(1, 6001))),
    ],
)
def test_numbers_with_no_exact_value_in_reach(text, value):
    assert Decimal(exact(f"{text} --digits 30").text) == rounded(value(), 30)


def _between(start, count):
    return mpmath.digamma(start + count) - mpmath.digamma(start)


def test_the_exact_value_stays(run):
    assert exact("H(4) --digits 3").at() == Fraction(25, 12)
    assert exact("sin(1)^2 + cos(1)^2 - 1 --digits 9") == 0
    assert "2.08" in str(run("%exact H(4) --digits 3"))
    assert exact("sqrt(k), k=2..3 --digits 3").text == "1.41\n1.73"


def test_cancellation_and_carries():
    assert shown(exact("1 - exp(-100) --digits 4")) == Decimal("1.000")
    assert str(shown(exact("exp(pi sqrt(163)) --digits 32"))).endswith("743.99999999999925")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("x + 1 --digits 5", "needs a number"),
        ("pi --digits 10^9", "limit"),
        ("7 --digits 5 --mod 3", "cannot be combined"),
        ("sum(1/(k - 10^7), k=1..10^9) --digits 5", "undefined"),
        ("sum(sin(k)/k, k=1..10^12) --digits 5", "max_terms"),
        ("log(sqrt(2) + 1)^2 - log(sqrt(2) - 1)^2 --digits 5", "may be 0"),
    ],
)
def test_refusals(text, words):
    with pytest.raises(FaulhaberError, match=words):
        exact(text)


def test_a_real_series_has_digits_though_its_closed_form_adds_conjugates():
    with mpmath.workdps(50):
        value = mpmath.nsum(lambda k: 1 / (k**3 + 1), [1, mpmath.inf])
    assert shown(exact("sum(1/(k^3+1), k=1..oo) --digits 20")) == rounded(value, 20)
    assert float(exact("sum(1/(k^3+1), k=1..oo)")) == float(value)


def test_a_small_imaginary_part_is_not_dropped():
    text = to_text(exact("sum(1/(k^3+1), k=1..oo) + sqrt(-1)/10^60 --digits 5")._solution.decimal)
    assert "1.0000e-60" in text
    with pytest.raises(FaulhaberError, match="not a real number"):
        float(exact("sqrt(-1)"))
