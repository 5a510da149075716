"""Verdicts, points and reports, against statements of known truth."""

import pickle
from fractions import Fraction

import pytest
from brute import holds
from proving import rows, statement

from faulhaber_magics import FaulhaberError, identity

ROWS = [*rows("identities"), *rows("paper")]
FALSE = [row for row in ROWS if row["truth"] != "holds"]


def finding(text):
    return identity(f"{text} --no-repair")[-1]


@pytest.mark.long
def test_no_true_row_is_refuted():
    """The prover's own tests count the proofs, so this gives it next to no time."""
    for row in ROWS:
        if row["truth"] == "holds":
            assert identity(f"{row['statement']} --seconds 0.02").ok, row["id"]


@pytest.mark.parametrize("row", FALSE, ids=lambda row: row["id"])
def test_every_false_row_is_caught_at_a_real_counterexample(row):
    found, claimed = finding(row["statement"]), statement(row["statement"])
    assert found.verdict == {"fails": "refuted", "undefined": "undefined"}[row["truth"]]
    point = {name: Fraction(2 + place, 11) for place, name in enumerate("abcxyz")} | found.point
    assert all(holds(condition, point) for condition in claimed.conditions)
    if found.verdict == "undefined":
        with pytest.raises(ZeroDivisionError):
            holds(claimed.claim, point)
    else:
        assert not holds(claimed.claim, point)
    if len(row["at"]) == 1:
        assert found.point == row["at"]


@pytest.mark.parametrize(
    ("text", "verdict", "point"),
    [
        ("a^p = a mod p for prime(p)", "proved", None),
        ("(n-1)! = -1 mod n iff prime(n) for n >= 2", "checked", None),
        ("2^n = 2 mod n iff prime(n) for n >= 2", "refuted", {"n": 341}),
        ("P(m,x) | P(n,x) iff 2m+1 | 2n+1", "checked", None),
        ("F(m,x) | F(n,x) iff m | n+1 for m >= 1", "refuted", {"m": 2, "n": 0}),
        ("a^3 + b^3 != c^3 for a >= 1, b >= 1, c >= 1", "checked", None),
        ("a^2 + b^2 != c^2 for 1 <= a <= b, c >= 1", "refuted", {"a": 3, "b": 4, "c": 5}),
        ("prime(n^2 - n + 41) for n = 0..40", "proved", None),
        ("prime(n^2 - n + 41)", "refuted", {"n": 41}),
        ("6 | n^3 - n for n in Z", "proved", None),
        ("abs(n) = n for n in Z", "refuted", {"n": -1}),
        ("2^n > n^2 for n >= 5", "proved", None),
        ("(a+b)^2 = a^2 + b^2", "refuted", {"a": 1, "b": 1}),
        ("sum(k, k=1..n) = n(n+1)/2 + C(n,50000)", "refuted", {"n": 50000}),
        ("sum(k, k=1..n) = n(n+1)/2 + 0/(n-50000)", "undefined", {"n": 50000}),
        ("x = 1 iff y = 2", "refuted", {"x": 1, "y": 0}),
        ("P(m,x) = P(n,x) iff m = n for m = 0..3, n = 0..3", "checked", None),
        ("0/((sqrt(3 + 2 sqrt(2)) - sqrt(2) - 1) x) = 0", "undefined", {}),
        ("0 (sqrt(3 + 2 sqrt(2)) - sqrt(2) - 1)^(-1/2) = 0", "undefined", {}),
        ("sqrt(3 + 2 sqrt(2)) - sqrt(2) + 1/3 = 0 mod 2", "proved", None),
        ("0 hyper([x], [], 2) = 0", "checked", None),
        ("0 max(x, sqrt(-1)) = 0", "checked", None),
        ("0/(floor(x+1) - floor(x) - 1) = 0", "checked", None),
        ("0 coeff(sqrt(x), x, 1) = 0", "checked", None),
        ("coeff(exp(x), x, 3) + diff(x^2, x) = 1/6 + 2x", "proved", None),
        ("0 (-1)! = 0", "undefined", {}),
        ("sum(k^2, k=1..10^12) = 10^12 (10^12+1) (2*10^12+1)/6", "proved", None),
        ("sum(k^2, k=1..10^12) = 10^36/3", "refuted", {}),
        ("sqrt(2) + sqrt(3) = sqrt(5 + 2 sqrt(6))", "proved", None),
        ("n = n + 1 for n < 0, n > 3", "checked", None),
    ],
)
def test_kinds_of_statement(text, verdict, point):
    found = finding(text)
    assert (found.verdict, found.point) == (verdict, point)


@pytest.mark.parametrize(
    ("text", "provisos"),
    [
        ("sum(x^k, k=0..n) = (x^(n+1) - 1)/(x - 1)", ["x != 1"]),
        ("sum(x^k, k=0..n) = (x^(n+1) - 1)/(x - 1) for x != 1", []),
        ("(x^2 - y^2)/(x - y) = x + y", ["x != y"]),
        ("x^(n-1) x = x^n", ["x != 0"]),
        ("x^(n-1) x = x^n for n >= 1", []),
        ("sum(1/((x+k)(x+k+1)), k=0..n) = 1/x - 1/(x+n+1)", None),
        ("x^(n m) x = x^(n m + 1) for n in Z", ["x != 0"]),
        ("x^(n m) x = x^(n m + 1)", []),
        ("let a(n) = a(n-1)/(x+n), a(0) = 1\na(2) (x+1)(x+2) = 1", ["x != -n for 1 <= n <= 2"]),
        ("let a(n) = 1/a(n-1), a(0) = x\na(2) = x", ["a(n - 1) != 0 for 1 <= n <= 2"]),
        ("let a(n) = x a(n-1), a(0) = 1\nx a(-1) = 1", ["x != 0"]),
        ("n/(n+1) = 1 - 1/(n+1) for n >= 0", []),
    ],
)
def test_provisos(text, provisos):
    found = finding(text)
    assert found.verdict == "proved"
    if provisos is None:
        assert {"x != -k for 0 <= k <= n", "x != -n - 1"} <= set(found.provisos)
    else:
        assert found.provisos == provisos


def test_a_cell():
    report = identity(
        """
        let u = n(n+1)/2
        nicomachus: sum(k^3, k=1..n)  # a comment
                    = u^2
        cassini: F(n+1) F(n-1) - F(n)^2 = (-1)^n
            for n >= $first
        sum(k, k=1..n) = u = n^2
        """,
        first=1,
    )
    assert [(each.label, each.verdict) for each in report] == [
        ("nicomachus", "proved"),
        ("cassini", "proved"),
        (None, "refuted"),
    ]
    assert not report.ok
    assert "link 2 of the chain" in repr(report)
    assert r"\text{nicomachus:}" in report.latex.replace("textbf", "text")
    assert repr(pickle.loads(pickle.dumps(report))) == repr(report)


def shown(text):
    return " ".join(repr(identity(text)).split())


def test_what_a_report_says():
    assert "for integers n ≥ 0, by telescoping" in shown("sum(k, k=1..n) = n(n+1)/2")
    assert "for prime integers p with p > 3," in shown("24 | p^2 - 1 for p prime, p > 3")
    assert "At n = 2, the left side is 3 and the right side is 4" in shown("sum(k, k=1..n) = n^2")
    assert "1/(k - 3) is undefined at k = 3" in shown("sum(1/(k-3), k=1..n) < 1")
    assert "k is both a variable and" in shown("sum(k, k=1..n) = k")
    assert "m occurs on one side only" in shown("sum(k, k=1..n) = m (n+1)/2")
    assert "it may have none" in shown("n = 1 for n < 0, n > 3")


def test_checked_says_what_was_covered():
    text = shown("sum(C(k,i)^r, i=0..k) = sum(C(k,floor(k - i + 1/(i^2+2)))^r, i=0..k)")
    assert "proved ∑" not in text and text.startswith("? checked")
    assert "all with 0 ≤ k ≤" in text
    assert "For each k from 0 to" in text
    reach = finding("totient(n^2 + 1) <= n^2 + 1")._judgement.coverage.box["n"].high
    assert reach >= 400


def test_explain_shows_the_proof():
    text = "sum(C(n,k)^2, k=0..n) = C(2n,n)"
    found = finding(text)
    assert found.method == "creative telescoping"
    assert "certificate" in found.proof
    assert "certificate" in shown(f"{text} --explain")
    assert "certificate" not in shown(text)
    assert finding("1 = 2").proof is None


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "no statement"),
        ("1 = 1\n2 = = 2", "line 2, column 5"),
        ("1 = 2 --strict", "1 statement is refuted"),
        ("1 = 1 --seconds 0", "positive"),
        ("9^9^9^9 = 1", "max_digits"),
    ],
)
def test_refusals(text, words):
    with pytest.raises(FaulhaberError, match=words):
        identity(text)


@pytest.mark.long
@pytest.mark.parametrize("row", rows("harder"), ids=lambda row: row["id"])
def test_a_harder_row_keeps_its_verdict_or_gets_a_better_one(row):
    best = "proved" if row["truth"] == "holds" else "refuted"
    assert finding(row["statement"]).verdict in (row["verdict"], best)
