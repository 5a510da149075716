"""Sums modulo a number."""

import random
from fractions import Fraction
from math import comb

import pytest
import sympy

from faulhaber_magics import FaulhaberError, powersum
from faulhaber_magics.core import residue_arrays

MODULI = [1, 2, 6, 49, 360, 1009, 2**20, 10**9 + 7, 10**18, 1009 * (10**9 + 7), 2**89 - 1]
SUMMANDS = {
    "k^1201": lambda k, m: pow(k, 1201, m),
    "k^3": lambda k, m: k**3,
    "(k^2 - 3k + 1)^520 - 5k": lambda k, m: pow(k * k - 3 * k + 1, 520, m) - 5 * k,
    "(k^1100 + k^1101)/2": lambda k, m: pow(k, 1100, 2 * m) * (k + 1) // 2,
    "C(k,3) k^1001": lambda k, m: k * (k - 1) * (k - 2) // 6 * pow(k, 1001, m),
    "(-1)^k k^1100": lambda k, m: (-1) ** (k % 2) * pow(k, 1100, m),
    "3^(k+9) k^2": lambda k, m: pow(3, k + 9, m) * k * k,
}


@pytest.mark.parametrize("summand", SUMMANDS)
def test_against_adding_up(summand):
    chooser = random.Random(summand)
    for modulus in MODULI:
        low, fold = chooser.choice([1, 1, 0, -7, 5000]), chooser.choice([1, 1, 2, 4])
        high = low + chooser.choice([900, 4000, 7001])
        expected = sum(
            SUMMANDS[summand](k, modulus) * comb(high - k + fold - 1, fold - 1)
            for k in range(low, high + 1)
        )
        text = f"{summand}, k={low}..{high} --fold {fold} --mod {modulus}"
        assert powersum(text) == expected % modulus, text


@pytest.mark.parametrize("modulus", [2**31 - 1, 2**31, 2**31 + 11, 3**19 * (2**31 - 1), 2**61 - 1])
@pytest.mark.parametrize("size", [65, 131])
def test_across_batches_and_at_the_edge_of_a_word(modulus, size, monkeypatch):
    monkeypatch.setattr(residue_arrays, "_WORDS_A_BATCH", size)
    monkeypatch.setattr(residue_arrays, "_LONG_NUMBERS_A_BATCH", size)
    monkeypatch.setattr(residue_arrays, "_SHORTEST_DIVIDED", 100)
    for low, fold, x in [(1, 1, 1), (0, 3, 1), (300, 2, 1), (-9, 2, 1), (1, 1, 5), (4, 3, -1)]:
        terms = [pow(x, k, modulus) * (pow(k, 1003, modulus) - k) for k in range(low, 2600)]
        expected = sum(term * comb(j + fold - 1, j) for j, term in enumerate(reversed(terms)))
        text = f"({x})^k (k^1003 - k), k={low}..2599 --fold {fold} --mod {modulus}"
        assert powersum(text) == expected % modulus, text


@pytest.mark.parametrize("modulus", MODULI)
def test_against_the_exact_value_at_a_huge_limit(modulus):
    text = "k^1050, k=1..10^17 + 3 --fold 2"
    assert powersum(f"{text} --mod {modulus}") == int(powersum(text)) % modulus


def test_project_euler_487():
    primes = sympy.primerange(2 * 10**9, 2 * 10**9 + 2000)
    total = sum(int(powersum("k^10000, k=1..10^12 --fold 2 --mod $p", p=p)) for p in primes)
    assert total == 106650212746


def test_a_huge_exponent_with_a_small_modulus():
    period = sum(pow(k, 10**12, 360) for k in range(360))
    assert powersum("k^(10^12), k=1..360*(10^15+1) --mod 360") == period * (10**15 + 1) % 360


def test_other_summands():
    assert powersum("k^k, k=1..1000 --mod 10^10") == 9110846700
    assert powersum("1/k, k=1..10006 --mod 10007^2") == 0
    assert powersum("F(k), k=1..60*10^16 --mod 10") == 0
    assert powersum("1/(k(k+1)), k=1..10^18 --mod 7") == 10**18 * pow(10**18 + 1, -1, 7) % 7


def test_a_formula_modulo_a_number():
    assert powersum("k --mod 7").text == "4*n^2 + 4*n"
    assert powersum("k^2 --mod 6").at(n=10**18 + 1) == powersum("k^2").at(n=10**18 + 1) % 6
    assert powersum("k x --mod 7").at(n=3, x=Fraction(1, 2)) == 3


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("k^(10^12), k=1..10^18 --mod 2^89-1", "limit"),
        ("k/2, k=1..5 --mod 4", "no value modulo 4"),
        ("1/k, k=0..10^9 --mod 7", "pole"),
        ("k --mod x", "positive integer"),
    ],
)
def test_refusals(text, words):
    with pytest.raises(FaulhaberError, match=words):
        powersum(text)


@pytest.mark.parametrize("weight", ["1^k", "(-1)^(2k)", "11^k/11^k"])
def test_a_weight_of_one_is_no_weight(weight):
    """Whole periods of k^m add up to 0 modulo a prime p, unless p - 1 divides m."""
    prime = 10**9 + 7
    found = powersum(f"k^40000 {weight}, k=1..{prime * 10**8 + 3} --mod {prime}")
    assert found == sum(pow(k, 40000, prime) for k in (1, 2, 3)) % prime
