"""Every way to read a formula, against brute force on random inputs."""

from fractions import Fraction
from itertools import product

import pytest
import sympy
from brute import brute, holds, value
from differential import random_sums
from seeds import generators

from faulhaber_magics import FaulhaberError, Formula, exact, powersum
from faulhaber_magics.algebra.catalogue import VOCABULARY
from faulhaber_magics.algebra.integers import integers_in
from faulhaber_magics.budget import budget
from faulhaber_magics.domains.variables import free_in
from faulhaber_magics.errors import LimitError, UndefinedError
from faulhaber_magics.reading.parser import parse_expression, parse_statements
from faulhaber_magics.syntax.claims import Chain
from faulhaber_magics.syntax.signature import Scope
from faulhaber_magics.syntax.substitution import inline
from faulhaber_magics.syntax.tree import Binder, walk

UNITS_A_CASE = 600_000
UNITS_A_STEP = 50_000
POINTS_A_CASE = 14
POINTS_FOR_SYMPY = 4
RANGES = (sympy.Sum, sympy.Product)
INDICES = range(-40, 41)
PARAMETERS = [0, 1, -1, 2, -3, Fraction(1, 2), Fraction(-7, 3)]
GRID = [{"n": n, "m": m, "r": r} for n, m, r in product(range(6), range(4), range(3))]
NEGATIVE = [{"n": -1, "m": 1, "r": 1}, {"n": 2, "m": -1, "r": 2}, {"n": -3, "m": 0, "r": 0}]


def or_none(function, *arguments, **point):
    try:
        return function(*arguments, **point)
    except (ZeroDivisionError, UndefinedError):
        return None


def read(text):
    return parse_expression(text, VOCABULARY, Scope())


def statement(text):
    (only,) = parse_statements(text, VOCABULARY, Scope())
    return only


def is_met(claim, conditions, point):
    """A name that the point lacks is an index, and runs over the integers in its range."""
    for place, condition in enumerate(conditions):
        if indices := free_in(condition) - point.keys():
            (index,) = indices
            inner = ({**point, index: k} for k in INDICES)
            return all(is_met(claim, conditions[place:], each) for each in inner)
        if not or_none(holds, condition, point):
            return True
    return bool(or_none(holds, claim, point))


def outside_in(expr):
    """Write out outer sums first. SymPy starts inside, and can fail on a symbolic limit there."""
    if isinstance(expr, RANGES) and (len(expr.limits) > 1 or expr.function.has(*RANGES)):
        *inner, (index, low, high) = expr.limits
        if low.is_Integer and high.is_Integer and high >= low - 1:
            term = expr.func(expr.function, *inner) if inner else expr.function
            join = sympy.Add if isinstance(expr, sympy.Sum) else sympy.Mul
            return join(*(outside_in(term.subs(index, k)) for k in range(low, high + 1)))
    if isinstance(expr, sympy.Add | sympy.Mul | sympy.Pow) and expr.has(*RANGES):
        return expr.func(*map(outside_in, expr.args))
    return expr


def in_sympy(formula, point):
    given = {sympy.Symbol(name): sympy.Rational(number) for name, number in point.items()}
    found = outside_in(formula.expr.subs(given, simultaneous=True)).doit()
    if not found.is_Rational and found.is_number:  # SymPy splits a product into radicals.
        found = found.expand()
    return Fraction(found.p, found.q) if found.is_Rational else None


def has_reversed_range(tree, point):
    if isinstance(tree, Binder):
        return value(tree.high - tree.low, point) < -1
    return any(has_reversed_range(child, point) for child in tree.children)


def has_root(tree, point):
    """Expanding splits (-1)^((n^2 + n)/2) into imaginary factors, which fractions cannot hold."""
    try:
        or_none(value, tree, point)
    except NotImplementedError:
        return True
    return False


def shown_sides(formula):
    """The sides of `.latex`, read back. None if it has lines of prose or captions."""
    equation = formula._display()
    if hasattr(equation, "sides") and not equation.captions and len(equation.sides) > 1:
        claim = statement(formula.latex).claim
        assert isinstance(claim, Chain)
        return claim.sides
    return None


def compare(formula, means, points):
    """Returns the number of points at which the formula was said to hold."""
    provisos = [statement(text) for text in formula.provisos]
    question, text, sides = read(means), read(formula.text), shown_sides(formula)
    # SymPy fails on 0^k in a sum, and cancels what it can in one.
    is_open = any(isinstance(part, Binder) for part in walk(inline(text)))
    suits_sympy = not (is_open and "0^" in means)
    used = 0
    for place, point in enumerate(points):
        expected = or_none(value, question, point)
        assert or_none(formula.at, **point) == expected, f".at {point}"
        if place % 4 == 0 and question.free >= {"n", "m"}:
            compare_in_two_steps(formula, point, expected)
        if point["m"] < 0 or (point["n"] < 0 and "n >= -1" not in formula.provisos):
            continue
        broken = [each for each in provisos if not is_met(each.claim, each.conditions, point)]
        if not broken and has_root(text, point):
            assert expected is None or in_sympy(formula, point) == expected, f".expr {point}"
        elif not broken:
            used += 1
            assert or_none(value, text, point) == expected, f".text {point}"
            for side in sides or ():
                shown = or_none(value, side, point)
                # The display writes this function as 1/n!, which is then to be read as 0 for n < 0.
                is_convention = shown is None and "reciprocal_factorial" in formula.text
                assert is_convention or shown == expected, f".latex {point}"
            if used <= POINTS_FOR_SYMPY and expected is not None and suits_sympy:
                assert in_sympy(formula, point) == expected, f".expr {point}"
        elif not (is_open or has_reversed_range(inline(question), point)):
            if has_root(text, point) or or_none(value, text, point) is None:
                continue  # SymPy gives 1/(-1)! the value 0.
            others = question.free - integers_in(question)
            claims = (claim for each in broken for claim in (each.claim, *each.conditions))
            if all(free_in(claim).isdisjoint(others) for claim in claims):
                assert in_sympy(formula, point) == expected, f".expr outside {point}"
    return used


def compare_in_two_steps(formula, point, expected):
    """The first step is refused if it leaves no term with a value. It may start a long search."""
    with budget(UNITS_A_STEP):
        partly = or_none(formula.at, m=point["m"])
        rest = or_none(partly.at, **point) if isinstance(partly, Formula) else partly
        assert partly is None or rest == expected, f".at twice {point}"


def try_case(magic, make, rng):
    text, means = make(rng)
    print(text)
    points = [GRID[0], *rng.sample(GRID, POINTS_A_CASE), *NEGATIVE]
    points = [{**point, "x": rng.choice(PARAMETERS)} for point in points]
    formula = None
    with budget(UNITS_A_CASE):
        try:
            formula = magic(text)
        except LimitError:
            return 0
        except UndefinedError:
            # A refusal needs a point with no value, which may lie farther out than the grid.
            far = [{**point, v: point[v] + 8, "r": 1} for point in points for v in "nm"]
            assert any(or_none(brute, means, **point) is None for point in points + far)
        except FaulhaberError as refusal:
            assert "form" in str(refusal)
    return 0 if formula is None else compare(formula, means, points)


@pytest.mark.parametrize(
    ("magic", "make"),
    [
        (powersum, random_sums.power_sum),
        (powersum, random_sums.summable),
        (powersum, random_sums.restricted),
        (exact, random_sums.expression),
    ],
    ids=["any sum", "closed forms", "restricted", "expressions"],
)
def test_formulas_agree_with_brute_force(magic, make):
    used = [try_case(magic, make, rng) for rng in generators(20)]
    assert sum(map(bool, used)) >= len(used) // 3
