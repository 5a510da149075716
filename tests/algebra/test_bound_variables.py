"""The variable of diff, coeff and degree is bound, and never captured."""

from itertools import product

import pytest
import sympy

from faulhaber_magics import exact, identity, powersum
from faulhaber_magics.algebra.evaluate import evaluate
from faulhaber_magics.algebra.trees import expanded
from faulhaber_magics.exchange.to_sympy import to_sympy
from faulhaber_magics.syntax.substitution import substitute
from faulhaber_magics.syntax.tree import Sym, call, node

X, T, Y = map(Sym, "xty")


@pytest.mark.parametrize(
    ("text", "verdict"),
    [
        ("let f(x) = coeff((x+t)^2,t,1)\nf(t) = 0", "refuted"),
        ("let f(x) = coeff((x+t)^2,t,1)\nf(t) = 2t", "proved"),
        ("let f(x) = degree(x t^2 + t,t)\nf(t) = 3", "refuted"),
        ("let f(t) = diff(t x,t)\nf(x) = 2x", "refuted"),
        ("let f(t) = diff(t^n,t)\nf(2) = n 2^(n-1) for n >= 0", "proved"),
        ("let g = t^3\ndiff(g,t) = 3t^2", "proved"),
        ("diff(x^n,x,2) = n(n-1)x^(n-2) for n >= 2", "proved"),
        ("diff(x^n,x,3) = n(n-1)x^(n-3) for n >= 3", "refuted"),
        ("diff(diff(x^n,x),x) = diff(x^n,x,2) for n >= 2", "proved"),
        ("diff(x^n,x,n) = n! for 0 <= n <= 9", "proved"),
        ("sum(diff(k^3,k), k=1..n) = n(n+1)(2n+1)/2", "proved"),
        ("sum(coeff((1+k)^3,k,1), k=1..n) = 3n", "proved"),
        ("diff(n^2,n) = 2n for n >= 0", "proved"),
    ],
)
def test_verdicts(text, verdict):
    assert identity(text)[0].verdict == verdict


def test_values_at_points():
    assert exact("let f(t) = diff(t*x,t)\nf(x)").at(x=3) == 3
    assert exact("diff(x^3 y,x)").at(x=2, y=5) == 60
    assert exact("diff(x y,x)").at(y=sympy.Symbol("x")) == exact("x")
    assert exact("x + coeff((1+x)^4,x,2)").at(x=1) == 7
    assert exact("diff(F(n,x),x)").at(x=2).at(n=5) == 44
    assert powersum("diff(x^k,x), k=0..n").at(x=2, n=3) == 17


def test_an_open_derivative_at_a_point_reads_back():
    assert exact(exact("diff(F(n,x),x)").at(x=2).text).at(n=5) == 44


def test_sympy_substitutes_around_the_bound_variable():
    n, x, y = sympy.symbols("n x y")
    assert exact("diff(F(n,x),x)").expr.subs(x, 2).subs(n, 5) == 44
    assert exact("coeff(F(n,x+y),x,1)").expr.subs(y, x).subs(n, 3) == 2 * x


@pytest.mark.parametrize("name", ["coeff", "diff"])
def test_substitution_commutes_with_evaluation(name):
    body = (X + 2 * T) ** 3 * (Y + X)
    sx = sympy.Symbol("x")
    polynomial = sympy.expand(to_sympy(body))
    general = polynomial.coeff(sx, 2) if name == "coeff" else polynomial.diff(sx, 2)
    for images in product([X, T, X + T, node(2)], [X, T, X * Y], [X, node(3)]):
        trees = dict(zip("xty", images, strict=True))
        moves = {sympy.Symbol(old): to_sympy(new) for old, new in trees.items()}
        tree = call(name, body, X, 2)
        by_tree = evaluate(substitute(tree, trees))
        assert by_tree == evaluate(tree, {old: evaluate(new) for old, new in trees.items()})
        assert sympy.expand(to_sympy(expanded(by_tree)) - general.xreplace(moves)) == 0
