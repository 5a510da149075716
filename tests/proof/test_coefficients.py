"""Rows of triangles as products, signs by a recurrence, and the method of coefficients."""

from contextlib import suppress
from dataclasses import replace
from itertools import islice
from random import Random

import pytest
from flint import fmpq
from mutating import slips, with_part
from proving import TESTS, RanOutError, goal, proof_of, rows, statement, tree, wrong_point

from faulhaber_magics.algebra.evaluate import evaluate
from faulhaber_magics.algebra.ratio import Ratio
from faulhaber_magics.algebra.trees import expanded
from faulhaber_magics.budget import budget
from faulhaber_magics.domains.domain import domain_of
from faulhaber_magics.domains.generic_values import generic_values
from faulhaber_magics.domains.linear import Linear
from faulhaber_magics.domains.obstacles import Unproved
from faulhaber_magics.domains.region import Region
from faulhaber_magics.errors import FaulhaberError
from faulhaber_magics.proof.kernel.covering import cover
from faulhaber_magics.proof.kernel.defined import require_defined
from faulhaber_magics.proof.kernel.goal import Aim
from faulhaber_magics.proof.kernel.rules.row_polynomial import RowPolynomial
from faulhaber_magics.proof.kernel.series.coefficients import (
    Coefficient,
    Composition,
    Convolution,
    Spelt,
)
from faulhaber_magics.proof.kernel.series.extraction import Extraction, Summand
from faulhaber_magics.proof.kernel.series.known_series import KNOWN
from faulhaber_magics.proof.kernel.series.laurent_field import Field, T
from faulhaber_magics.proof.methods.series import egorychev
from faulhaber_magics.syntax.substitution import inline
from faulhaber_magics.syntax.tree import ONE, ZERO, Sym, call, walk

TRUE = (TESTS / "data" / "generating_functions.txt").read_text(encoding="utf-8").splitlines()[1:]
PAPER = {row["id"]: row["statement"] for row in rows("paper") if row["truth"] == "holds"}
QUICK_ROWS = (
    "gessel-viennot-signs",
    "phi-at-0",
    "bernoulli-from-Tc",
    "4.7",
    "4.12",
    "5.4",
    "5.5",
    "5.7",
)
ABEL = "sum(C(n,k) x (x+k)^(k-1) (y+n-k)^(n-k), k={}) = {}"
FALSE = {
    "a term left off": ABEL.format("1..n", "(x+y+n)^n"),
    "a range that is cut far out": ABEL.format("0..min(n,70)", "(x+y+n)^n"),
    "a wrong value": ABEL.format("0..n", "(x+y+n+1)^n"),
    "a start that differs": "sum(C(n,k) k^(k-1) (n-k)^(n-k), k=1..n) = n^n for n >= 0",
    "a divisor that may be 0": (
        "sum(m C(m+k,k) C(y-k,n-k)/(m+k), k=0..n) = C(m+y,n) for n >= 0, m >= 0"
    ),
    "a scale that may be 0": "sum(B(n,x+k/m), k=0..m-1) = m^(1-n) B(n,m x) for n >= 0, m >= 0",
    "an even m": "euler(n,m x) = m^n sum((-1)^k euler(n,x+k/m), k=0..m-1) for m >= 1, n >= 0",
    "a logarithm's first term": "sum(stirling1(n,k) B(k+1), k=0..n) = (-1)^n n!/(n+1)",
    "part of a row": "sum(stirling1(n,k) x^k, k=1..n) = ff(x,n)",
    "a row of the second kind": "sum(stirling2(n,k) x^k, k=0..n) = rf(x,n)",
    "a sign on the diagonal": "(-1)^j A(j,m) >= 0 for j >= 0, m >= j",
    "a sign that is not strict": "(-1)^j A(j,m) > 0 for j >= 0, m >= j+1",
    "a power of 0 that is 1": "0^(n^2-40n) = 0 for n >= 40",
    "the principal polynomial elsewhere": "principal(a,k,ceil(k/2)) = a^k for a >= 1, k >= 1",
}
N, K = Linear.variable("n"), Linear.variable("k")
NOWHERE = Region(frozenset())


@pytest.mark.parametrize("text", TRUE[::4] + [PAPER[name] for name in QUICK_ROWS])
def test_it_is_proved_and_explained(text):
    assert proof_of(text).lines()


@pytest.mark.long
@pytest.mark.parametrize("text", TRUE + list(PAPER.values()))
def test_the_whole_corpus_is_proved(text):
    from faulhaber_magics import identity

    assert [finding.verdict for finding in identity(text)] == ["proved"]


@pytest.mark.parametrize("text", FALSE.values(), ids=FALSE.keys())
def test_a_false_statement_is_not_proved(text):
    """The new rules come early, so they have had their turn when a short budget ends."""
    with suppress(RanOutError):
        assert proof_of(text, units=600_000) is None


def vanishes(expression, region):
    """Near the corner of the region."""
    generic = generic_values(expression.free - region.variables)
    points = ({n: fmpq(v) for n, v in p.items()} for p in islice(region.points(4), 30))
    return all(evaluate(expression, generic | point) == 0 for point in points)


def lemma_holds(target, rule):
    """What the rule subtracts is 0, unless it leaves a false claim about an inner sum to prove."""
    *inner, rest = rule.premises(target)
    return vanishes(target.expression - rest.expression, target.region) or not all(
        vanishes(each.expression, each.region) for each in inner
    )


def mutants(claimed, random):
    parts = [part for side in claimed.claim.sides for part in walk(side)]
    names = sorted(domain_of(claimed).integers)
    edits = [(place, new) for place, part in enumerate(parts) for new in slips(part, names)]
    return [replace(claimed, claim=with_part(claimed.claim, *e)) for e in random.sample(edits, 4)]


def extractions(claimed):
    domain, (left, right) = domain_of(claimed), claimed.claim.sides
    with budget(500_000), suppress(Unproved, FaulhaberError):
        for whole in cover(inline(left - right), Aim.ZERO, domain.conditions, domain.integers):
            require_defined(whole.expression, whole.region)
            for target in (whole, whole.where(*(c - 1 for c in whole.region.constraints))):
                for attempt in egorychev.propose(target):
                    if isinstance(attempt.rule, Extraction):
                        return [(target, attempt.rule)]
    return []


@pytest.mark.parametrize(
    "seeds", [(0, 7, 17), pytest.param(range(2 * len(TRUE)), marks=pytest.mark.long)]
)
def test_what_is_subtracted_from_a_mutant_is_zero(seeds):
    changed = (m for s in seeds for m in mutants(statement(TRUE[s % len(TRUE)]), Random(s)))
    found = [(mutant, *pair) for mutant in changed for pair in extractions(mutant)]
    assert sum(wrong_point(mutant) is not None for mutant, _, _ in found[:12]) >= 3
    for _, target, rule in found:
        assert lemma_holds(target, rule), rule


ARGUMENTS = {
    "ones": [""],
    "interval": ["6"],
    "reciprocal": [""],
    "harmonic": [""],
    "power": ["x", "1"],
    "binomial": ["x", "-3", "2"],
    "abel": ["x z"],
    "rothe": ["x z"],
    "trees": ["{p}*z z"],
    "cycles": ["{p}*z z"],
    "bernoulli": ["", "x"],
    "euler": ["", "x"],
    "stirling1": ["0", "2"],
    "stirling2": ["0", "2"],
    "Tc": ["{p}/2 1", "{p}/2 0"],
    "fibonacci": [""],
    "lucas": [""],
    "derangements": [""],
    "eulerian": ["x"],
}


@pytest.mark.parametrize("name", KNOWN)
@pytest.mark.parametrize("at", [Ratio.atom(T), 2 * Ratio.atom(T) / (1 - Ratio.atom(T))])
def test_each_known_series_has_its_terms_in_any_variable(name, at):
    first = 1 if name in ("reciprocal", "trees", "cycles") else 0
    for arguments in ARGUMENTS[name]:
        for p in range(first, 5, 2 if name == "Tc" else 1):
            term = Coefficient(name, Linear((), p), tuple(map(tree, arguments.format(p=p).split())))
            field = Field(fineness=2)
            residue = field.residue(term.form(field, at, NOWHERE), NOWHERE)
            assert evaluate(expanded(residue) - term.tree()) == 0


def exponential(place):
    return Coefficient("power", place, (ONE,))


BINOMIAL_THEOREM = Convolution("k", N * 0, N, ONE, exponential(K), exponential(N - K))
STIRLING = Coefficient("stirling2", N + 1, (Sym("k"),))
LOGARITHM = Composition("k", 1, N + 1, tree("(-1)^(k-1)/k"), STIRLING, T)
TAMPERED = {
    "half the range": replace(BINOMIAL_THEOREM, second=exponential(N * 2 - K)),
    "a range that may be empty": replace(BINOMIAL_THEOREM, low=N * 0 + 2),
    "a weight with a pole": replace(BINOMIAL_THEOREM, weight=1 / (Sym("k") + 1)),
    "a weight that is no power": replace(BINOMIAL_THEOREM, weight=tree("2^(k^2)")),
    "both factors forwards": replace(BINOMIAL_THEOREM, second=exponential(N + K)),
    "an index that is taken": replace(BINOMIAL_THEOREM, index="n"),
    "ones below 0": replace(BINOMIAL_THEOREM, second=Coefficient("ones", N - K - 1)),
    "a limit off its line": Coefficient("trees", N + 1, (tree("n + 2"), ONE)),
    "a row of the second kind": Coefficient("row of stirling2", N, (tree("2n"),)),
    "a central number off its place": Coefficient("Tc", N, (tree("n"), ONE)),
    "a series that is not the sum": replace(LOGARITHM, series=T / (call("exp", T) - 1)),
    "a series with an early term": replace(LOGARITHM, series=T + 1),
    "a composition that is cut short": replace(LOGARITHM, high=N),
    "a weight with a parameter": replace(LOGARITHM, weight=tree("(-1)^(k-1) n/k")),
    "a pole of the Eulerian series": Coefficient("eulerian", N, (ONE,)),
}


@pytest.mark.parametrize("term", TAMPERED.values(), ids=TAMPERED.keys())
def test_a_tampered_term_is_refused(term):
    target = goal("n = n for n >= 0")
    for sound in (BINOMIAL_THEOREM, LOGARITHM):
        assert lemma_holds(target, Extraction((Summand(ONE, sound),), ONE))
    with pytest.raises(Unproved):
        Extraction((Summand(ONE, term),), ONE).premises(target)


@pytest.mark.parametrize("scale", [ZERO, Sym("n")])
def test_a_scale_may_not_be_zero(scale):
    with pytest.raises(Unproved):
        Extraction((Summand(ONE, BINOMIAL_THEOREM, scale),), ONE).premises(goal("n = n for n >= 0"))


def test_a_spelling_is_left_to_prove():
    term = replace(BINOMIAL_THEOREM, first=Spelt(tree("F(k)"), exponential(K)))
    owed, _ = Extraction((Summand(ONE, term),), ONE).premises(goal("n = n for n >= 0"))
    assert evaluate(owed.expression, {"k": fmpq(3)}) == 2 - fmpq(1, 6)


@pytest.mark.parametrize(
    "total",
    [
        "sum(stirling1(n,k) x^k, k=1..n)",
        "sum(stirling1(n+1,k) x^k, k=0..n)",
        "sum(stirling2(n,k) x^k, k=0..n)",
        "sum(stirling1(n,k) (x+k)^k, k=0..n)",
        "sum(stirling1(n,k) x^(2k), k=0..n)",
    ],
)
def test_only_a_whole_row_is_a_product(total):
    target = goal("n = n for n >= 1")
    assert RowPolynomial(()).premises(replace(target, expression=tree("sum(Ps(n,k) x^k, k=0..n)")))
    with pytest.raises(Unproved):
        RowPolynomial(()).premises(replace(target, expression=tree(total)))
