"""The coefficients and polynomials that the paper derives from power sums."""

from __future__ import annotations

from collections.abc import Callable
from math import prod

from flint import fmpq, fmpq_poly

from faulhaber_magics.algebra.arithmetic import admit_power, admit_sum_of_powers, plus
from faulhaber_magics.algebra.catalogue.entry import Cofactor, Counted, Entry, Expansion
from faulhaber_magics.algebra.catalogue.entry_helpers import at, signature
from faulhaber_magics.algebra.catalogue.factorials import binomial
from faulhaber_magics.algebra.catalogue.facts import POLYNOMIAL, Is, Need
from faulhaber_magics.algebra.radicals import multiplied, power, reduced
from faulhaber_magics.algebra.ratio import Ratio, Value
from faulhaber_magics.algebra.signs import inverse
from faulhaber_magics.core import inner_polynomials, numbers
from faulhaber_magics.core.families import FAMILIES
from faulhaber_magics.core.pacing import paced
from faulhaber_magics.limits import check_degree
from faulhaber_magics.syntax.signature import Kind
from faulhaber_magics.syntax.substitution import fresh_name
from faulhaber_magics.syntax.tree import ONE, ZERO, Add, Mul, Node, Num, Sum, Sym, call, node
from faulhaber_magics.syntax.truths import CASES


def _coefficient(name: str, offset: int, summary: str) -> Entry:
    """T(k,n) for the offset 1, and U(k,n) for 0."""

    def value(k: int, n: Value) -> Value:
        top, bottom = n + k + offset, 2 * k + offset
        return reduced(plus(binomial(top, bottom), binomial(top - 1, bottom)))

    def tree(k: Node, n: Node) -> Node:
        top, bottom = n + k + offset, 2 * k + offset
        return call("binomial", top, bottom) + call("binomial", top - 1, bottom)

    head = signature(name, f"{name}_{{#1}}(#2)", k=Kind.INTEGER, n=Kind.ANY)
    return Entry(head, value, summary, f"{name}(2, n)", Expansion(tree), **POLYNOMIAL)


def _faulhaber(j: int, m: Value) -> Value:
    if isinstance(m, Ratio):
        return at(numbers.faulhaber_coefficient(j, fmpq_poly([0, 1])), m)
    return numbers.faulhaber_coefficient(j, m)


def _faulhaber_sum(j: Node, m: Node) -> Node:
    i = Sym(fresh_name("i", j.free | m.free))
    term = call("binomial", 2 * m, 2 * i) * call("bernoulli", 2 * i, fmpq(1, 2))
    return Sum(term * call("binomial", m - i, j - i) / node(4) ** (j - i), i.name, ZERO, j)


def _power_cofactor(m: int, r: int, x: Value) -> Value:
    check_degree(m - 1, "the cofactor")
    return at(inner_polynomials.cofactor(fmpq_poly([0, 1]) ** (m - 1), r, with_n=True), x)


def _factor(with_n: bool) -> Callable[[Node, Node], Node]:
    if with_n:
        return lambda r, n: call("binomial", n + r, r + 1)
    return lambda r, n: call("binomial", n + r - 1, r)


def _inner(letter: str, family: str, with_n: bool) -> Entry:
    def summand(m: Node, n: Node) -> Node:
        return n * call(family, m, n) if with_n else call(family, m, n)

    name, notation = f"inner_{letter}", f"{letter}_{{#1}}^{{(#2)}}(#3)"
    quotient = (
        f"n {family}(m,n)) / binomial(n+r,r+1)" if with_n else f"{family}(m,n)) / binomial(n+r-1,r)"
    )
    return Entry(
        signature(name, notation, m=Kind.INTEGER, r=Kind.NATURAL, x=Kind.ANY),
        lambda m, r, x: at(
            inner_polynomials.cofactor(FAMILIES[family].polynomial(m), r, with_n), x
        ),
        f"The polynomial Sigma(r, {quotient}, at n = x.",
        f"{name}(2, 3, x)",
        Cofactor(summand, _factor(with_n)),
        **POLYNOMIAL,
    )


def _phi(r: int, x: Value) -> Value:
    admit_power(x, r * (r + 1) // 2, rate=0)
    admit_sum_of_powers(x, [i * (i + 1) // 2 for i in range(r + 1)] if isinstance(x, Ratio) else [])
    total: Value = fmpq(0)
    for exponent, coefficient in paced([*inner_polynomials.phi_terms(r).items()], "the polynomial"):
        total = plus(total, multiplied(power(x, fmpq(exponent)), coefficient))
    return reduced(total)


def _phi_sum(r: Node, x: Node) -> Node:
    i = Sym(fresh_name("i", r.free | x.free))
    weight = node(-1) ** (r - i) * (2 * i + 1) * call("binomial", 2 * r + 1, r - i)
    total = Sum(weight * x ** call("binomial", i + 1, 2), i.name, ZERO, r)
    return total / call("factorial", 2 * r + 1)


def _principal(a: Value, k: int, x: Value) -> Value:
    odd = k % 2 == 1
    sign = fmpq(-1) if odd else power(fmpq(-1), a)
    step = multiplied(x, x + 1 if odd else x)
    total: Value = fmpq(0)
    for polynomial, alternating in paced(
        inner_polynomials.principal_coefficients(k)[::-1], "the polynomial"
    ):
        total = plus(multiplied(total, step), plus(at(polynomial, a), sign * alternating))
    return reduced(plus(total if odd else multiplied(total, inverse(x)), -sign))


def _principal_sums(a: Node, k: Node, x: Node) -> Node:
    """Coffey and Lettington's definition. The kernel takes cases on the parity of k."""
    taken = a.free | k.free | x.free
    r = Sym(fresh_name("r", taken))
    i = Sym(fresh_name("i", taken | r.free))
    j = Sym(fresh_name("j", taken | r.free | i.free))
    half = call("floor", k / 2)
    is_odd, pronic = k - 2 * half, (j**2 + j) ** (half - i)

    def polynomial(power: Node, triangle: str, term: Node) -> Node:
        weight = call(triangle, i, r) / call("factorial", 2 * i + is_odd)
        coefficient = Sum(weight * Sum(term, j.name, ONE, a - 1), i.name, r, half)
        return k * Sum(power * coefficient, r.name, ZERO, half)

    sign = node(-1) ** (a - 1)
    odd = 1 + polynomial((x * (x + 1)) ** r, "Ps", pronic)
    even = sign + polynomial(x ** (2 * r), "Sc", node(-1) ** (a + j - 1) * pronic) / x
    return call(CASES, odd, call("kronecker", is_odd, 1), even)


def _principal_domain(a: Node, k: Node, x: Node) -> list[Need]:
    order = _number(k)
    return [] if order is not None and order.p % 2 == 1 else [Need(x, Is.NONZERO)]


def _number(tree: Node) -> fmpq | None:
    """The value of sums and products of numbers, such as a substitution leaves."""
    if isinstance(tree, Num):
        return tree.value
    parts = [value for value in map(_number, tree.children) if value is not None]
    if not isinstance(tree, Add | Mul) or len(parts) < len(tree.items):
        return None
    return sum(parts, fmpq(0)) if isinstance(tree, Add) else prod(parts, start=fmpq(1))


ENTRIES = (
    _coefficient("T", 1, "binomial(n+k+1,2k+1) + binomial(n+k,2k+1), the coefficients of P(n,x)."),
    _coefficient("U", 0, "binomial(n+k,2k) + binomial(n+k-1,2k), the coefficients of Q(n,x)."),
    Entry(
        signature("A", "A_{#1}^{(#2)}", j=Kind.INTEGER, m=Kind.ANY),
        _faulhaber,
        "Faulhaber's coefficient of (n(n+1))^(m-j) in 2m Sigma(n^(2m-1)). "
        "It is a polynomial in m, and 0 for j < 0.",
        "A(2, 5)",
        Expansion(_faulhaber_sum),
        **POLYNOMIAL,
    ),
    Entry(
        signature("G", "G_{#1}^{(#2)}(#3)", m=Kind.POSITIVE, r=Kind.NATURAL, x=Kind.ANY),
        _power_cofactor,
        "The polynomial Sigma(r, n^m) / binomial(n+r,r+1), at n = x.",
        "G(3, 2, x)",
        Cofactor(lambda m, n: n**m, _factor(with_n=True)),
        **POLYNOMIAL,
    ),
    _inner("p", "P", with_n=False),
    _inner("q", "Q", with_n=False),
    _inner("u", "P", with_n=True),
    _inner("v", "Q", with_n=True),
    Entry(
        signature("phi_poly", "p_{#1}(#2)", r=Kind.NATURAL, x=Kind.ANY),
        _phi,
        "The polynomial for which phi_poly(r, exp(2t)) is the sum of PS(n,r) t^n/n!.",
        "6! phi_poly(3, x)",
        Expansion(_phi_sum),
        **POLYNOMIAL,
    ),
    Entry(
        signature("principal", "f_{#1}^{(#2)}(#3)", a=Kind.ANY, k=Kind.POSITIVE, x=Kind.ANY),
        _principal,
        "The principal polynomial of a^k, whose value at x = floor(k/2) is a^k. "
        "For even k it holds (-1)^a and 1/x.",
        "principal(7, 6, x)",
        Counted(_principal_sums),
        domain=_principal_domain,
    ),
    Entry(
        signature("fermat_quotient", "q_{#2}(#1)", a=Kind.ANY, p=Kind.POSITIVE),
        lambda a, p: (power(a, fmpq(p - 1)) - 1) / p,
        "(a^(p-1) - 1)/p, an integer when p is a prime that does not divide a.",
        "fermat_quotient(6, 5)",
        Expansion(lambda a, p: (a ** (p - 1) - 1) / p),
        **POLYNOMIAL,
    ),
)
