"""Repairs are found, and each one that is offered is true."""

from fractions import Fraction
from itertools import product

import pytest
from brute import holds
from mutating import misprints
from proving import rows, statement

from faulhaber_magics import identity
from faulhaber_magics.domains.domain import domain_of
from faulhaber_magics.syntax.writer import to_text
from faulhaber_magics.verdicts.repairs.gathering import gathered


def assert_true(text):
    claimed = statement(text)
    domain = domain_of(claimed)
    loose = {x: Fraction(3 + 2 * i, 11 + i) for i, x in enumerate(sorted(domain.indeterminates))}
    integers, tried = sorted(domain.integers), 0
    grid = {1: range(30), 2: range(7)}.get(len(integers), range(4))
    for values in product(grid, repeat=len(integers)):
        point = dict(zip(integers, values, strict=True)) | loose
        if all(holds(condition, point) for condition in domain.conditions):
            assert holds(claimed.claim, point), (text, point)
            tried += 1
    assert tried, text


def repaired(texts):
    found = [identity(text)[-1].repairs for text in texts]
    for repair in (repair for repairs in found for repair in repairs):
        assert_true(repair)
    assert max(map(len, found)) <= 3
    return sum(map(bool, found))


@pytest.mark.long
def test_the_papers_misprints():
    assert repaired(row["statement"] for row in rows("paper") if row["truth"] == "fails") >= 19


@pytest.mark.long
def test_seeded_misprints():
    assert repaired(misprints(seed=1, wanted=30)) >= 27


@pytest.mark.parametrize(
    ("text", "best"),
    [
        ("sum(k^2, k=1..n) = n(n+1)(2n-1)/6", "sum(k^2, k=1..n) = n*(n + 1)*(2*n + 1)/6"),
        ("sum(k, k=1..n) = n(n+1)", "sum(k, k=1..n) = n*(n + 1)/2"),
        ("sum(k^2, k=1..n) = n^3/3 + n^2/2 + n/42", "sum(k^2, k=1..n) = n^3/3 + n^2/2 + n/6"),
        ("sum(2^k, k=0..n) = 2^n + 1 - 1", "sum(2^k, k=0..n) = 2^(n + 1) - 1"),
        ("sum(C(n,k), k=0..n) = 2^m", "sum(binomial(n, k), k=0..n) = 2^n"),
        ("F(2n) = F(n) F(n)", "fibonacci(2*n) = lucas(n)*fibonacci(n)"),
        ("(a+b)^2 = a^2 + b^2", "(a + b)^2 = a^2 + b^2 + 2*a*b"),
        ("S(n,2) = 2^(n-1) - 1", "stirling2(n, 2) = 2^(n - 1) - 1 for n >= 1"),
        ("2^n > n^2", "2^n > n^2 for n >= 5"),
        ("8 | p^2 - 1 for p >= 1", "8 | p^2 - 1 for p >= 1, odd(p)"),
        ("let u = n(n+1)\nsum(k, k=1..n) = u/3", "sum(k, k=1..n) = n*(n + 1)/2"),
    ],
)
def test_the_likeliest_repair(text, best):
    assert best in identity(text)[-1].repairs[:2]


def test_a_repair_carries_its_recurrence():
    (first, *_) = identity("let a(n) = 2 a(n-1) + 1, a(0) = 0\na(n) = 2^n + 1")[0].repairs
    assert identity(first)[0].verdict == "proved"


@pytest.mark.parametrize(
    "text", ["n = n^2 for n >= 0", "prime(n^2 - n + 41)", "sum(k!, k=1..n) = 0", "n! = 0 mod 7^n"]
)
def test_no_repair_empties_a_statement(text):
    for repair in identity(text)[0].repairs:
        assert not any(part in repair for part in ("n = n for", "n*n", "..0)", "mod 1", "0^"))


def test_repairs_can_be_skipped_and_are_marked():
    assert identity("1 + 1 = 3 --no-repair")[0].repairs == []
    assert "⟦2⟧? (proved)" in repr(identity("1 + 1 = 3"))


@pytest.mark.parametrize(
    ("text", "right"),
    [
        ("sum(k^2, k=1..n) = n(n+1)(2n+1)/3", "n*(n + 1)*(2*n + 1)/6"),
        ("sum(k^2, k=1..n) = n(n+1)(2n+1)/12", "n*(n + 1)*(2*n + 1)/6"),
        ("sum(k^2, k=1..n) = n(n+1)/6", "n*(n + 1)*(2*n + 1)/6"),
        ("sum(k^3, k=1..n) = n(n+1)^2/4", "(n*(n + 1))^2/4"),
        ("sum(2k, k=1..n) = n(n+1)/2", "n*(n + 1)"),
        ("sum(12k, k=1..n) = 3n(n+1)", "6*n*(n + 1)"),
        ("sum(2k + 1, k=0..n) = n^2 + 7n + 1", "n^2 + 2*n + 1"),
    ],
)
def test_a_repair_is_written_once_and_as_a_person_would(text, right):
    wrong = to_text(statement(text).claim.sides[1])
    offered = [repair.rpartition(" = ")[2] for repair in identity(text)[0].repairs]
    assert [side for side in offered if side != wrong] == [right]


@pytest.mark.parametrize(
    ("old", "new", "neat"),
    [
        ("x/3", "x/(2*3)", "x/6"),
        ("x/4", "2x/4", "x/2"),
        ("2 n", "n*2*n", "2*n^2"),
        ("y - x", "y - (-(-x))", "y - x"),
        ("(-1)^n x", "(-1)^n (-1)^n x", "x"),
        ("n (n+1)", "n (n+1)/n", "n + 1"),
        ("x/n^2", "n x/n^2", "x/n"),
        ("(1/2) n", "((1/2) n)/3", "n/6"),
        ("n + k + 1", "n + n + 1", "2*n + 1"),
        ("1 + 2 + 4", "1 + 2 + 3", "1 + 2 + 3"),
        ("2*3*n", "2*4*n", "2*4*n"),
    ],
)
def test_only_what_an_edit_cluttered_is_gathered(old, new, neat):
    assert to_text(gathered(*statement(f"{old} = {new}").claim.sides)) == neat
