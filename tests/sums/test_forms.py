"""Each form and basis keeps its shape, and reads back to the brute-force value."""

import random

import pytest
from brute import brute, value

from faulhaber_magics import FaulhaberError, exact, powersum

SHAPES = {
    "--form expanded": "n^",
    "--form factored": "(n + 1)",
    "--form faulhaber": "(n*(n + ",
    "--form triangular": "(n*(n + 1)/2)",
    "--form bernoulli": "bernoulli(",
    "--form binomial": "binomial(",
    "--form stirling": "ff(",
    "--form fibonacci": "inv(",
    "--basis P": "P(",
    "--basis Q": "Q(",
    "--basis Pc": "Pc(",
    "--basis Qc": "Qc(",
}
FOLDS = {"--form triangular": [1], "--form fibonacci": [1, 2]}


@pytest.mark.parametrize("option", SHAPES)
def test_powers(option):
    assert SHAPES[option] in powersum(f"k^7 {option}").text
    for fold in FOLDS.get(option, range(5)):
        for m in range(9):
            text = powersum(f"k^{m} --fold {fold} {option}").text
            assert exact(text) == exact(f"Sigma({fold}, n^{m})")
            assert all(brute(text, n=n) == brute(f"Sigma({fold}, n^{m})", n=n) for n in (1, 6))


@pytest.mark.parametrize("option", SHAPES)
def test_polynomials_and_ranges(option):
    chooser = random.Random(option)
    for _ in range(25):
        terms = [
            f"{chooser.choice(['2', '(-1/3)', 'a', 'u'])} k^{chooser.randrange(7)}" for _ in "ab"
        ]
        summand = f"({' + '.join(terms)})^{chooser.choice([1, 1, 2])}"
        span = f"k={chooser.choice(['1', '0', '-2', 'm'])}..{chooser.choice(['n', '2n-1', '20'])}"
        fold = chooser.choice(FOLDS.get(option, [0, 1, 2, 3, 8]))
        text = powersum(f"{summand}, {span} --fold {fold} {option}").text
        point = {"n": 5, "m": 2, "a": 7, "u": -3}
        expected = brute(f"Sigma({fold}, {summand}, {span})", **point)
        assert brute(text, **point) == exact(text).at(**point) == expected


@pytest.mark.parametrize("option", ["--form binomial", "--form stirling", "--basis Qc"])
@pytest.mark.parametrize("low", [1, -1])
def test_symbolic_folds(option, low):
    text = powersum(f"k^4 - k^3 + 2, k={low}..n --fold r {option}").text
    for r in range(4):
        assert brute(text, n=5, r=r) == brute(f"Sigma({r}, k^4 - k^3 + 2, k={low}..5)")


@pytest.mark.parametrize("text", ["k^5", "k^6 --fold 2", "k^3 --fold 3", "k^m", "k^4, k=1..9"])
def test_all_forms_are_equal(text):
    solution = powersum(f"{text} --form all")._solution
    assert len(solution.steps) >= 2
    expected = value(solution.question, {"n": 9, "m": 3})
    assert {value(step.tree, {"n": 9, "m": 3}) for step in solution.steps} == {expected}


def test_the_papers_examples():
    assert powersum("7 --form binomial").text == (
        "5040*binomial(n + 4, 8) + 1680*binomial(n + 3, 6) + 126*binomial(n + 2, 4)"
        " + binomial(n + 1, 2)"
    )
    assert powersum("(k^2+k)^2 --fold 3 --basis P").text == (
        "Sigma(3, P(2, k^2 + k), k=1..n) - 5*Sigma(3, P(1, k^2 + k), k=1..n)"
        " + 10*Sigma(3, P(0, k^2 + k), k=1..n)"
    )
    assert powersum("(k^2+k)^2 --fold 3").at(n=5) == 3384
    assert "where u = n(n + 3)" in repr(powersum("5 --fold 3 --form faulhaber"))


def test_known_factors_of_a_long_polynomial():
    text = powersum("k^150 --fold 2 --form factored").text
    assert text.startswith("n*(n + 1)^2*(n + 2)*(")
    assert brute(text, n=3) == brute("Sigma(2, k^150, k=1..3)")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("k^3 --fold 3 --form fibonacci", "one and two folds"),
        ("k^3 --fold 2 --form triangular", "single sum"),
        ("2^k --form binomial", "polynomial in k"),
        ("k^m --form faulhaber", "polynomial in k"),
        ("k^2 --fold r --form bernoulli", "number of folds"),
        ("1/k --basis P", "polynomial in k"),
        ("k, k=5..1 --form binomial", "reversed"),
        ("k --form stirling --basis P", "cannot be combined"),
    ],
)
def test_a_form_that_does_not_apply_says_why(text, words):
    with pytest.raises(FaulhaberError, match=words):
        powersum(text)
