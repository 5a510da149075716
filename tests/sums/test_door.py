"""A wrong coefficient in any engine, form or shape is caught, and nothing false is shown."""

from dataclasses import replace
from functools import reduce
from importlib import import_module

import pytest
from flint import fmpq

from faulhaber_magics import FaulhaberError, Formula, exact, powersum
from faulhaber_magics.algebra.answers import Written
from faulhaber_magics.budget import budget
from faulhaber_magics.syntax.tree import Num, call, map_children, walk


@pytest.fixture
def inject(monkeypatch):
    """Pass the result of `module:function` through a change."""

    def install(place, change):
        path, name = place.split(":")
        module = import_module(f"faulhaber_magics.{path}")
        *owners, name = name.split(".")
        owner = reduce(getattr, owners, module)
        original = getattr(owner, name)
        monkeypatch.setattr(owner, name, lambda *args, **named: change(original(*args, **named)))

    return install


def entry(place, change=lambda number: number + 1):
    def changed(items):
        items = list(items)
        at = place % len(items)
        return [*items[:at], change(items[at]), *items[at + 1 :]]

    return changed


def residue(place):
    def changed(batches):
        (batch,) = batches
        batch[place] += 1
        return [batch]

    return changed


def term(each):
    return replace(each, coefficient=each.coefficient + 1)


def number_in(tree):
    """The first number past 2 grows by one."""
    target = next(p for p in walk(tree) if isinstance(p, Num) and abs(p.value) > 2)

    def changed(part):
        return Num(part.value + 1) if part is target else map_children(part, changed)

    return changed(tree)


def plus_one(value):
    return value + 1


def first(pair):
    return entry(2)(pair[0]), pair[1]


def its_tree(found):
    return replace(found, tree=number_in(found.tree))


SINGLE = "core.power_sums:_single_sum"
SIEVE = "core.residue_arrays:Residues._sieved_powers"
SUMS = [
    *((SINGLE, entry(place), "k^7") for place in (1, 4, 8)),
    *((SINGLE, entry(place), "k^300") for place in (0, 1, 150, 301)),
    (SINGLE, entry(3), "(a + d k)^12, k=0..n-1"),
    (SINGLE, entry(3), "k^5, k=m..n"),
    (SINGLE, entry(3), "k^5, k=10^30..n"),
    (SINGLE, entry(3), "k^5, k=n..7"),
    (SINGLE, entry(3), "k^5, k=1..10^18"),
    (SINGLE, entry(3), "sqrt(2) k^5, k=1..10^18"),
    (SINGLE, entry(2), "sum(j^3, j=1..k), k=1..10^18"),
    (SINGLE, entry(3), "k^5 --mod 1000003"),
    (SINGLE, entry(3), "k^5, k=1..10^18 --mod 10^6"),
    ("core.power_sums:_noerlund", first, "k^6 --fold 3"),
    ("core.power_sums:_noerlund", first, "k^90 --fold 20"),
    ("core.power_sums:_noerlund", first, "k^9, k=1..10^18 --fold 4"),
    ("sums.formulas.polynomial_sums:newton", entry(-1), "k^30 --fold r"),
    ("sums.formulas.polynomial_sums:newton", entry(-1), "k^3 --fold 10^18"),
    ("core.power_sums:_geometric_numbers", first, "k^3 2^k"),
    ("core.power_sums:_geometric_numbers", first, "k^3 (-1)^k, k=1..10^18"),
    ("core.power_sums:_geometric_numbers", first, "k^3 3^k, k=1..10^18 --mod 10^12"),
    ("sums.formulas.weights:_antidifference", plus_one, "k^2 x^k --fold 2"),
    ("sums.formulas.weights:_antidifference", plus_one, "k sqrt(2)^k"),
    ("sums.formulas.exponents:bernoulli_term", term, "k^m"),
    ("sums.formulas.exponents:bernoulli_term", term, "(-1)^k (2k+1)^m"),
    ("sums.formulas.exponents:harmonic_terms", entry(0, term), "k^-2"),
    ("sums.formulas.exponents:harmonic_terms", entry(0, term), "k^-2, k=1..3000"),
    ("sums.formulas.dispatch:binomial_tree", plus_one, "k^m --fold r"),
    ("sums.forms.faulhaber_forms:pronic", entry(2), "k^7 --form faulhaber"),
    ("sums.forms.faulhaber_forms:pronic", entry(2), "k^7 --form triangular"),
    ("sums.forms.named_forms:bernoulli_term", term, "k^7 --form bernoulli"),
    ("sums.forms.named_forms:bernoulli_numbers", lambda f: replace(f, tree=2 * f.tree), "k^m"),
    # The highest binomial of a form is 0 at every small n.
    *(
        ("sums.forms.named_forms:_knuth", entry(j, term), "k^81 --form binomial")
        for j in (0, 20, -1)
    ),
    ("sums.forms.named_forms:_knuth", entry(0, term), "sqrt(2) k^31 --form binomial"),
    ("sums.forms.named_forms:_knuth", entry(0, term), "k^4, k=1..9 --form all"),
    ("sums.forms.named_forms:_stirling", entry(0, term), "k^40 --form stirling --fold r"),
    ("sums.forms.named_forms:_once", entry(1, term), "k^7 --form fibonacci"),
    ("sums.forms.named_forms:_twice", entry(1, term), "k^7 --form fibonacci --fold 2"),
    *(
        ("sums.forms.family_bases:coordinates", entry(-1), f"k^9 --basis {basis}")
        for basis in ("P", "Q", "Pc", "Qc")
    ),
    ("sums.shapes:factored", number_in, "k^5"),
    ("sums.shapes:from_factors", number_in, "k^120 --form factored"),
    ("algebra.answers:expanded", number_in, "k^5 --form expanded"),
    ("sums.searching:find_closed_form", its_tree, "k^2 F(k)"),
    ("sums.searching:find_closed_form", its_tree, "1/(k(k+1)(k+2)), k=1..10^18"),
    ("sums.searching:find_closed_form", its_tree, "C(n,k) 2^k, k=0..n"),
    ("sums.searching:factored", number_in, "1/(k(k+1)(k+2)) --form factored"),
    ("expressions.modulo:residue_of_number", plus_one, "k --mod 7"),
    ("algebra.residues:far_term", plus_one, "F(k), k=1..10^18 --mod 10^6"),
    *(
        (SIEVE, residue(place), f"k^1500, k=1..10^17 --mod 10^9+7 {folds}")
        for place, folds in ((1, ""), (777, "--fold 3"), (-1, ""))
    ),
    (SIEVE, residue(9), "k^(10^12), k=1..30000 --mod 10^9+7"),
    ("core.modular:_interpolated", plus_one, "(k^2+1)^700, k=-5..10^40 --mod 2^89-1"),
    ("core.residue_arrays:Residues.factorial", plus_one, "k^1500, k=1..10^17 --mod 10^9+7"),
    ("core.modular:_joined", plus_one, "k^1500, k=1..10^17 --mod 10^9+7"),
    ("core.modular:_constant_part", plus_one, "k^1500 3^k, k=1..10^17 --mod 10^9+7"),
    ("core.modular:_along_a_progression", plus_one, "k^1500, k=1..10^17 --mod 10^18"),
]
EXPRESSIONS = [
    (SINGLE, entry(3), "sum(k^5, k=1..n)"),
    (SINGLE, entry(3), "1 + sum(k^5, k=1..n)^2"),
    (SINGLE, entry(3), "1 + sum(k^5, k=1..10^18)"),
    ("commands.exact:factored", number_in, "x^3 - 27 --form factored"),
    ("expressions.prime_factors:scaled", number_in, "360 --form factored"),
    ("expressions.two_powers:factored", plus_one, "a^7 + b^7 --form fibonacci"),
    *(
        ("expressions.change_of_basis:coordinates", entry(-1), f"x^9 --basis {basis}")
        for basis in ("P", "Q", "Pc", "Qc", "ff", "rf", "gff", "pronic", "binomial")
    ),
]


def name(case):
    return f"{case[0].split(':')[1]} {case[2]}"


def assert_withheld(formula, disagreements):
    assert len(disagreements()) == 1
    assert formula._solution.answer.tree() == formula._solution.question
    assert "please report it" in " ".join(repr(formula).split())
    assert not formula._solution.steps and not formula._solution.special_cases
    with pytest.raises(FaulhaberError, match="disagree"):
        int(formula)


@pytest.mark.parametrize("case", SUMS, ids=name)
def test_a_wrong_sum_is_left_open(case, inject, disagreements):
    place, change, text = case
    assert "disagree" not in repr(powersum(text))
    inject(place, change)
    assert_withheld(powersum(text), disagreements)


@pytest.mark.parametrize("case", EXPRESSIONS, ids=name)
def test_a_wrong_expression_is_left_open(case, inject, disagreements):
    place, change, text = case
    assert "disagree" not in repr(exact(text))
    inject(place, change)
    assert_withheld(exact(text), disagreements)


def test_a_wrong_special_point(inject, disagreements):
    inject(SINGLE, entry(1))  # Only x = 1 makes it a sum of powers.
    assert_withheld(powersum("k x^k"), disagreements)


def test_an_answer_that_fails_only_at_the_edge(disagreements):
    sound = powersum("k^2")._solution
    n = sound.question.high
    wrong = Written(sound.answer.tree() + call("binomial", 0, n))
    assert_withheld(Formula(replace(sound, answer=wrong)), disagreements)


def test_an_answer_that_fails_only_far_out(disagreements):
    sound = powersum("k^2 2^k")._solution
    wrong = Written(sound.answer.tree() + call("floor", sound.question.high / 10**6))
    assert_withheld(Formula(replace(sound, answer=wrong)), disagreements)


def test_a_wrong_value_of_a_right_formula(inject, disagreements):
    formula = powersum("k^100")
    inject("algebra.answers:value_at", plus_one)
    with pytest.raises(FaulhaberError, match="please report"):
        formula.at(n=10**18)
    assert disagreements()


def test_a_wrong_factor_in_a_table(inject, disagreements):
    inject("sums.door:factored", number_in)
    with pytest.raises(FaulhaberError, match="please report"):
        repr(exact("x^m - 3^m, m=1..3 --form factored"))
    assert disagreements()


def test_a_wrong_cell_of_a_table(inject, disagreements):
    inject(SINGLE, entry(3))
    with pytest.raises(FaulhaberError, match="please report"):
        exact("sum(k^5, k=1..10^m), m=17..18")
    assert disagreements()


@pytest.mark.parametrize("text", ["k^100", "(a + d k)^12 --form expanded"])
@pytest.mark.parametrize("show", [repr, lambda f: f.text, lambda f: f.latex, lambda f: f.expr])
def test_a_term_that_is_built_later(text, show, inject, disagreements):
    formula = powersum(text)
    for module in ("answers", "trees"):
        inject(f"algebra.{module}:scaled", lambda tree: tree * fmpq(3, 2))
    with pytest.raises(FaulhaberError, match="please report"):
        show(formula)
    assert disagreements()


def test_in_a_shell_the_other_sums_of_a_cell_stand(run, inject, disagreements):
    inject("core.power_sums:_noerlund", first)
    wrong, right = run("%%powersum\nk^3 --fold 2\nk^3")
    assert_withheld(wrong, disagreements)
    assert wrong.text == "Sigma(2, k^3, k=1..n)"
    assert right.at(n=4) == 100


@pytest.mark.parametrize(("summand", "residue"), [("0^k", 1), ("(k+2)^2 0^k", 4)])
def test_a_weight_of_zero_needs_no_witness(summand, residue):
    assert powersum(f"{summand}, k=0..10^20 --mod 7") == residue


@pytest.mark.parametrize("summand", ["2^k, k=-5..10^20", "k^2001/2^70, k=1..10^20+1"])
def test_a_refusal_does_not_name_the_witness(summand):
    with pytest.raises(FaulhaberError, match="no value modulo 12:"):
        powersum(f"{summand} --mod 12")


@pytest.mark.parametrize("option", ["--form factored", "--basis ff"])
def test_a_special_value_is_not_compared_with_the_general_one(option):
    formula = exact(f"y degree(a x^2 + 1, x) {option}")
    assert formula.provisos == ["a != 0"]
    assert (formula.at(a=1, y=3), formula.at(a=0, y=3)) == (6, 0)


def test_a_proviso_that_is_huge_at_the_far_point_is_not_worked_out_there():
    with budget(1_000_000) as account:
        formula = powersum("(-1)^k C(n,k)/(k + x), k=0..n")
    assert not account.exhausted
    assert formula.at(n=1, x=1) * 2 == 1
