"""Steps, conditions, sets, divisors and compositions, against plain Python loops."""

from fractions import Fraction
from itertools import product
from math import comb, gcd, prod

import pytest
import sympy
from brute import folded
from render.reading import read
from seeds import generators

from faulhaber_magics import exact, identity, powersum
from faulhaber_magics.algebra.evaluate import evaluate
from faulhaber_magics.errors import FaulhaberError
from faulhaber_magics.exchange.python_values import to_number
from faulhaber_magics.render.blocks import Equation
from faulhaber_magics.render.output import Console, for_console, to_latex, to_unicode
from faulhaber_magics.syntax.substitution import inline, substitute
from faulhaber_magics.syntax.tree import node
from faulhaber_magics.syntax.writer import to_text

TYPED = {
    "k^2, k=1..99 step 2": 166650,
    "k^2, k = 1, 3, ..., 99": 166650,
    "k^2, k=1..99, k odd": 166650,
    r"\sum_{k=1, k \text{ odd}}^{99} k^2": 166650,
    r"\sum_{\substack{k=1 \\ k \text{ is odd}}}^{99} k^2": 166650,
    r"\sum^{99}_{k=1 \atop 2 \nmid k} k^2": 166650,
    r"\sum_{k=1 (k \text{ odd})}^{99} k^2": 166650,
    r"\sum_{k=1,3,5}^{99} k^2": 166650,
    r"\sum_{k \in \{1, 3, \dots, 99\}} k^2": 166650,
    "sum(k**2 for k in range(1,100,2))": 166650,
    "sum([k*k for k in range(100) if k % 2])": 166650,
    "sum(k*k for k in range(99, 0, -2))": 166650,
    "Sum[k^2, {k, 1, 99, 2}]": 166650,
    "sum of k^2 from k = 1 to 99 by 2": 166650,
    "sum(k for k in range(1000) if k % 3 == 0 or k % 5 == 0)": 233168,
    "sum(range(101))": 5050,
    "sum(k // 2 for k in range(-7 // 2, 9 // 2) if not isprime(k))": -6,
    "x^2/2, x=0..2.5 step 0.5": Fraction(55, 8),
    r"\sum_{x\in\{2,4,5,6\}} x^2": 81,
    "k, k in {2, 2, 5}": 7,
    "Sum[k, {k, {2, 2, 5}}]": 9,
    "Sum[i j, {i, 3}, {j, i}]": 25,
    "k³, k=1…1_000": 250500250000,
    "Sum(ceiling(2*2**(-i)), (i, 1, 2)).doit()": 2,
    "i^1000, i=1..10^9 mod 10^9+7": 173905503,
    "sum from k=1 to 4 of k^3": 100,
    "k^2 from 1 to 10": 385,
    "p, p <= 100, prime(p)": 1060,
    r"\prod_{p \mid 360, p \text{ prime}} (1 - 1/p)": Fraction(4, 15),
    r"\sum_{k=1, (k,12)=1}^{12} k": 24,
    r"\sum_{ab=12} (a + b)": 56,
    "d + 1, d | 10^18": (2**19 - 1) * (5**19 - 1) // 4 + 19**2,
    "k, k=1..10^15, k | 2^60": 2**50 - 1,
    "1/k^2, k=-2..2, k != 0": Fraction(5, 2),
}


@pytest.mark.parametrize("text", TYPED)
def test_typed(text):
    assert powersum(text) == TYPED[text]


CLOSED = {
    "k^2, k=1..n, odd(k)": lambda n: sum(k * k for k in range(1, n + 1, 2)),
    "k^3, k=n..1 step -2": lambda n: sum(k**3 for k in range(n, 0, -2)),
    "k 2^k, k=0..n, k = 1 mod 3": lambda n: sum(k * 2**k for k in range(1, n + 1, 3)),
    "k, k=-n..2n, k = n mod 2": lambda n: sum(range(-n, 2 * n + 1, 2)),
    "k, k=1..n, gcd(k, 6) = 1": lambda n: sum(k for k in range(n + 1) if gcd(k, 6) == 1),
    "k^2, k=1..n, even(k) --fold 3": lambda n: folded([k * k for k in range(2, n + 1, 2)], 3),
    "x, x=0..n step 1/2": lambda n: Fraction(sum(range(2 * n + 1)), 2),
    "Sum[Binomial[n, k], {k, 0, n}]": lambda n: 2**n if n >= 0 else 0,
    r"\sum_{k \text{ even}} \binom{n}{k}": lambda n: sum(comb(n, k) for k in range(0, n + 1, 2)),
    "sum k^2 from 1 to n": lambda n: sum(k * k for k in range(n + 1)),
    "i j, 1 <= i < j <= n": lambda n: sum(i * j for j in range(n + 1) for i in range(j)),
    "i j, 1 <= i != j <= n": lambda n: 2 * sum(i * j for j in range(n + 1) for i in range(j)),
    r"\sum_{i+j \le n} i j": lambda n: sum(i * j for i in range(n + 1) for j in range(n - i + 1)),
    r"\sum_{i+2j < n} 1": lambda n: sum(i + 2 * j < n for i in range(n) for j in range(n)),
    r"\sum_{0 \le k < n/2} k": lambda n: sum(k for k in range(n) if 2 * k < n),
    r"\sum_{n/3 < k \le n} k": lambda n: sum(k for k in range(n + 1) if 3 * k > n),
    "Product(k + 1, [k, 0, n-1]).doit()": lambda n: prod(range(1, n + 1)),
    "Sum_{i+j=n} i j": lambda n: sum(i * (n - i) for i in range(n + 1)),
    "product(k, k=1..2n-1 step 2)": lambda n: prod(range(1, 2 * n, 2)),
}


@pytest.mark.parametrize("text", CLOSED)
def test_closed_forms(text):
    found = powersum(text)
    assert "sum" not in found.text
    assert "product" not in found.text
    for n in range(-3, 10):
        assert found.at(n=n) == CLOSED[text](n)
    for n in range(1, 8):
        assert exact(found.text).at(n=n) == CLOSED[text](n)
        assert found.expr.subs("n", n) == CLOSED[text](n)


def test_a_composition_of_three_parts():
    found = exact("Sum_{i+j+k=n} binomial(2i, i)*binomial(2j, j)*binomial(2k, k)")
    assert [found.at(n=n) for n in range(4)] == [1, 6, 30, 140]


def test_a_residue_at_huge_limits():
    """The terms repeat modulo 101 after 202."""
    whole, rest = divmod(10**18, 202)
    terms = [pow(k, 1000, 101) * (k % 2) for k in range(1, 203)]
    expected = (whole * sum(terms) + sum(terms[:rest])) % 101
    assert powersum("k^1000, k=1..10^18, odd(k) mod 101") == expected


def is_prime(k):
    return k > 1 and all(k % d for d in range(2, k))


CONDITIONS = {
    "odd(k)": lambda k, n: k % 2 == 1,
    "k even": lambda k, n: k % 2 == 0,
    "k = 2 mod 3": lambda k, n: k % 3 == 2,
    "k != 1 mod 4": lambda k, n: k % 4 != 1,
    "k = n mod 3": lambda k, n: (k - n) % 3 == 0,
    "even(n - k)": lambda k, n: (n - k) % 2 == 0,
    "2k = 1 mod 4": lambda k, n: False,
    "k^2 = 1 mod 8": lambda k, n: k * k % 8 == 1,
    "k = -1 mod 1000": lambda k, n: k == -1,
    "k % 3 == 1": lambda k, n: k % 3 == 1,
    "k % 3 == 4": lambda k, n: False,
    "3 | k": lambda k, n: k % 3 == 0,
    "k | 12": lambda k, n: k != 0 and 12 % k == 0,
    "gcd(k, 6) = 1": lambda k, n: gcd(k, 6) == 1,
    "gcd(k, n) = 1": lambda k, n: gcd(k, n) == 1,
    "prime(k)": lambda k, n: is_prime(k),
    "k != n": lambda k, n: k != n,
    "k > 1": lambda k, n: k > 1,
    "k < n": lambda k, n: k < n,
    "5/2 <= k": lambda k, n: 2 * k >= 5,
    "k < 7/2": lambda k, n: 2 * k < 7,
    "3 | k or k > 2 and odd(k)": lambda k, n: k % 3 == 0 or (k > 2 and k % 2 == 1),
    "3 | k or k = 1 mod 4": lambda k, n: k % 3 == 0 or k % 4 == 1,
}
ENDS = {
    **{str(c): lambda n, c=c: c for c in (-5, 0, 1, 2, 9)},
    "n": lambda n: n,
    "-n": lambda n: -n,
    "2n+1": lambda n: 2 * n + 1,
    "n+4": lambda n: n + 4,
    "floor(n/2)": lambda n: n // 2,
}
TERMS = {
    "k^2 + 1": lambda k, n: k * k + 1,
    "k + n": lambda k, n: k + n,
    "1/k": lambda k, n: 1 / Fraction(k),
    "1/(k - n)": lambda k, n: 1 / Fraction(k - n),
    "k": lambda k, n: k,
}


def progression(first, last, step):
    return [first + step * j for j in range(200) if (last - first - step * j) * step >= 0]


def random_range(rng):
    """Its text, its values for each n, and whether they are all integers."""
    (a, low), (b, high) = (rng.choice(list(ENDS.items())) for _ in "ab")
    shape = rng.choice(["plain", "plain", "step", "step", "dots", "set", "divisors"])
    step = rng.choice([2, 3, -1, -2, Fraction(1, 2), Fraction(-3, 2)])
    if shape == "plain":
        return f"k={a}..{b}", lambda n: range(low(n), high(n) + 1), True
    if shape == "set":
        return f"k in [{a}, {b}, 3]", lambda n: [low(n), high(n), 3], True
    if shape == "divisors":
        return "k | n^2 + 8", lambda n: [k for k in range(1, 99) if (n * n + 8) % k == 0], True
    text = f"k={a}..{b} step {step}" if shape == "step" else f"k={a}, {a} + {step}, ..., {b}"
    return text, lambda n: progression(low(n), high(n), step), isinstance(step, int)


def random_sum(rng):
    extent, places, is_whole = random_range(rng)
    tests = rng.sample(sorted(CONDITIONS), rng.choice([0, 1, 1, 2]) * is_whole)
    term, (word, join) = rng.choice(sorted(TERMS)), rng.choice([("sum", sum), ("product", prod)])

    def value(n):
        kept = (k for k in places(n) if all(CONDITIONS[test](k, n) for test in tests))
        return join(TERMS[term](k, n) for k in kept)

    return f"{word}({', '.join([term, extent, *tests])})", value


def outcome(work, *arguments, **values):
    try:
        return work(*arguments, **values)
    except (ZeroDivisionError, FaulhaberError):
        return None


def value_at(tree, n):
    return to_number(evaluate(tree, {"n": node(n).value}))


def test_random_ranges_are_lowered_rightly():
    """A number may come in before the lowering or after it."""
    for rng in generators(150):
        text, value = random_sum(rng)
        tree = read(text)
        for n in rng.sample(range(-4, 9), 3):
            for each in (tree, inline(tree), substitute(tree, {"n": node(n)})):
                assert outcome(value_at, each, n) == outcome(value, n), (text, n)


def test_random_ranges_are_solved_rightly():
    for rng in generators(16):
        text, value = random_sum(rng)
        if (found := outcome(powersum, text)) is None:
            assert None in [outcome(value, n) for n in range(-9, 20)], text
            continue
        for n in range(-3, 7):
            assert outcome(found.at, n=n) == outcome(value, n), (text, n)


def test_random_compositions():
    for rng in generators(40):
        names = "ijk"[: rng.choice([2, 3])]
        weights = [rng.choice([1, 1, 2, 3]) for _ in names]
        tests = {
            "": lambda i, j: True,
            ", i >= 1, j > 1": lambda i, j: i >= 1 and j > 1,
            ", i < j": lambda i, j: i < j,
            ", odd(j)": lambda i, j: j % 2,
        }
        test = rng.choice(sorted(tests))
        left = " + ".join(f"{w}{name}" for w, name in zip(weights, names, strict=True))
        tree = read(f"sum(i + 2^j + {names[-1]}^2, {left} = n/2{test})")
        for n in (-2, 0, 2, 12, 14):
            parts = (p for p in product(range(8), repeat=len(names)) if tests[test](*p[:2]))
            kept = (p for p in parts if 2 * sum(map(prod, zip(weights, p, strict=True))) == n)
            assert value_at(tree, n) == sum(p[0] + 2 ** p[1] + p[-1] ** 2 for p in kept)
        assert outcome(value_at, tree, 7) in (0, None)


WRITERS = [
    to_text,
    to_unicode,
    lambda tree: f"${to_latex(tree)}$",
    lambda tree: for_console(Equation([tree]), Console("ascii", 200), True),
]


def test_what_is_written_reads_back():
    others = ["sum(i j, i + 2j = n, i >= 1)", "Sigma(2, k, k=1..n step 2)", "sum(k, k in {1, n})"]
    for text in [*others, *(random_sum(rng)[0] for rng in generators(80))]:
        tree = read(text)
        for write in WRITERS:
            back = read(write(tree))
            assert [outcome(value_at, back, n) for n in (0, 5)] == [
                outcome(value_at, tree, n) for n in (0, 5)
            ], write(tree)


def test_it_is_shown_as_written():
    assert to_latex(read("sum(k, k=1..n, k odd)")) == (
        r"\sum_{\substack{k=1 \\ k\text{ odd}}}^{n} k"
    )
    assert to_unicode(read("Sum[k, {k, 1, n, 2}]")) == "∑(k, k=1..n step 2)"
    assert to_latex(read("Sum_{d|n} d")) == r"\sum_{d\mid n} d"


def test_substitution_captures_no_index():
    tree = substitute(read("sum(k m, k=1..9, k != m)"), {"m": read("k")})
    assert to_number(evaluate(tree, {"k": node(4).value})) == 4 * (45 - 4)
    assert exact("let f(j) = sum(k j, k=1..j step 2)\nsum(f(k), k in {3, 5})") == 57
    assert exact("sum(i j, i + j = i)").at(i=4) == 10


def test_a_large_term_is_not_copied_for_each_class():
    inner = "sum(i k, i=1..n, gcd(i, 210) = 1)"
    tree = read(f"sum({inner}, k=1..n, gcd(k, 210) = 1)")
    assert len(to_text(inline(tree))) < 5000
    assert value_at(tree, 13) == (1 + 11 + 13) ** 2


def test_a_class_of_a_fraction_has_no_sum():
    with pytest.raises(FaulhaberError, match="integers"):
        exact("let f(a) = sum(k, k=0..9, k = a mod 2)\nf(1/2)")


def test_a_bound_in_a_definition_stays_in_its_bracket():
    assert exact("let f(a) = sum(k, k=0..a, k < a)\nf(5)") == 10
    assert exact("let f(a) = sum(k, 0 <= k <= a)\nf(5)") == 15
    assert exact("let a(n) = cases(a(n-1) + 1 if n < 4, a(n-1) otherwise), a(0) = 0\na(9)") == 3


def test_a_limit_that_is_whole_for_one_parity():
    found = powersum("C(n,2k), k=0..n/2")
    assert found.text == "2^(n - 1)"
    assert found.provisos == ["n/2 in Z", "n >= 1"]
    assert "for n even, n ≥ 1" in str(found)
    assert found.at(n=0) == 1
    with pytest.raises(FaulhaberError, match="integer"):
        found.at(n=3)


def test_a_bound_that_is_whole_far_out_is_not_rounded():
    assert powersum(r"\sum_{0 \le k \le 2^{n-2}} k").provisos == ["2^n/4 in Z"]


def test_terms_that_end_before_a_steep_limit_for_most_n():
    found = powersum("C(n,k), k=0..n^2-n")
    assert (found.text, found.provisos) == ("2^n", ["n != 1"])
    assert [found.at(n=n) for n in range(4)] == [1, 1, 4, 8]


def test_an_open_sum():
    assert powersum("k!, k=1..n step 2").text == "sum(factorial(k), k=1..n step 2)"
    found = powersum("k!, k=1..n step 2").expr
    assert sympy.simplify(found.subs("n", 5).doit()) == 127


VERDICTS = {
    "sum(k, k=1..2n, odd(k)) = n^2": "proved",
    "sum(k, k=1..n step 2) = (n+1)^2/4 for n odd": "proved",
    "sum(k, k=a..a + n d step d) = (n+1)(2a + n d)/2": "proved",
    r"\sum_{k \text{ odd}} \binom{n}{k} = 2^{n-1} for n >= 1": "proved",
    "sum(k, k=1..10^12, odd(k)) = 25*10^22": "proved",
    "sum(d^2, d | n) = divisor_sigma(n, 2)": "proved",
    r"\sum_{0 \le k \le n/2} \binom{n-k}{k} = F_{n+1}": "proved",
    "sum(C(n,k), k=0..n, k = n mod 2) = 2^(n-1) for n >= 1": "proved",
    "sum(1, k = a, a + d, ..., a + n d) = n + 1 for d >= 0": "undefined",
    "floor(sqrt(4n+2)) = floor(sqrt(4n+4)) for n >= 10^6": "refuted",
    "sum(k, k=1..n, odd(k)) = n(n+1)/2": "refuted",
    "sum(k, k=1..n step 2) = sum(k, k=1..n)": "refuted",
    "sum(1, k=1..n, prime(k)) = n - 1 for n >= 1": "refuted",
    "sum(d, d | n) = n + 1 for n >= 2": "refuted",
    "sum(d, d | n) >= n for n >= 0": "undefined",
}


@pytest.mark.parametrize("text", VERDICTS)
def test_statements(text):
    (finding,) = identity(f"{text} --no-repair")
    assert finding.verdict == VERDICTS[text]


def test_tables(run):
    assert run("%exact x^2, x=1..0 step -1/2").rows == [[1], [Fraction(1, 4)], [0]]
    assert run("%exact 2^p, p=1..10, prime(p) mod 5").rows == [[4], [3], [2], [3]]
    assert run("%exact C(n,k), n in {2, 4}, k=0..n, even(k)").rows == [[1, 1], [1, 6, 1]]


REFUSALS = {
    "k, k=1..9 step 0": "cannot be 0",
    "k, k = 1, 2, 4, ..., 64": "equal steps",
    "k, k = 1, 10": "k=a..b",
    "k, k in [1, 10]": "interval or a list",
    "k, k = 1, 3, ...": "last value",
    "k, k=1..n, n odd": "no condition on an index",
    "k, k odd": "limits",
    "k, k=1..n, prime(k) --fold 2": "can be folded",
    "k, k=1..9 mod 5 --mod 7": "twice",
    "i, i + j = n, i >= -2": "start at 0",
    "i, i + j <= n, i >= -2": "start at 0",
    "sum(sum(k, k=0..9, k = a mod 2), a in {1/2})": "integer",
    "1/k, k=-6..6 step 2": "pole",
    "d + 1, d | 0": "undefined",
    "sum(k for k in range(0, 1, 0.1))": "range takes integers",
}


@pytest.mark.parametrize("text", REFUSALS)
def test_refusals(text):
    with pytest.raises(FaulhaberError, match=REFUSALS[text]):
        powersum(text)
