"""The q-binomial coefficient and the q-Pochhammer symbol."""

from __future__ import annotations

from flint import fmpq, fmpq_poly

from faulhaber_magics.algebra.arithmetic import admit_power
from faulhaber_magics.algebra.catalogue.entry import Entry, Expansion, Triangular
from faulhaber_magics.algebra.catalogue.entry_helpers import at, signature
from faulhaber_magics.algebra.catalogue.facts import POLYNOMIAL, Is, Need, if_all
from faulhaber_magics.algebra.radicals import multiplied
from faulhaber_magics.algebra.ratio import Ratio, Value
from faulhaber_magics.budget import spend
from faulhaber_magics.core.counting import gaussian_number, gaussian_polynomial
from faulhaber_magics.core.pacing import paced
from faulhaber_magics.limits import check_terms
from faulhaber_magics.syntax.signature import Kind
from faulhaber_magics.syntax.substitution import fresh_name
from faulhaber_magics.syntax.tree import ONE, ZERO, Node, Product, Sym


def _qbinomial(n: int, k: int, q: Value) -> Value:
    if not 0 <= k <= n:
        return fmpq(0)
    if isinstance(q, Ratio):
        return at(fmpq_poly(gaussian_polynomial(n, k)), q)
    return gaussian_number(n, k, q)


def _qpochhammer(a: Value, q: Value, n: int) -> Value:
    check_terms(n, "the product")
    admit_power(a, n, rate=0)
    admit_power(q, n * (n - 1) // 2, rate=0)
    if isinstance(a, Ratio) and isinstance(q, Ratio) and a.free != q.free:
        check_terms(n**3 // 6, "the product")
    result: Value = fmpq(1)
    for _ in paced(range(n), "the product"):
        spend(3 + (len(result.num) if isinstance(result, Ratio) else 0))
        result, a = multiplied(result, 1 - a), multiplied(a, q)
    return result


def _qpochhammer_product(a: Node, q: Node, n: Node) -> Node:
    k = Sym(fresh_name("k", a.free | q.free | n.free))
    return Product(1 - a * q**k, k.name, ZERO, n - 1)


ENTRIES = (
    Entry(
        signature("qbinomial", n=Kind.INTEGER, k=Kind.INTEGER, q=Kind.ANY),
        _qbinomial,
        "The Gaussian binomial coefficient, a polynomial in q that is binomial(n,k) at q = 1. "
        "It is 0 outside 0 <= k <= n.",
        "qbinomial(4, 2, q)",
        Triangular(lambda n, k, q: ONE, lambda n, k, q: q**k),
        **POLYNOMIAL,
        whole=if_all(Is.WHOLE),
        nonnegative=lambda n, k, q: [Need(q, Is.NONNEGATIVE)],
    ),
    Entry(
        signature("qpochhammer", a=Kind.ANY, q=Kind.ANY, n=Kind.NATURAL),
        _qpochhammer,
        "The q-Pochhammer symbol (a;q)_n: the product of 1 - a q^k for 0 <= k < n.",
        "qpochhammer(q, q, 3)",
        Expansion(_qpochhammer_product),
        **POLYNOMIAL,
        whole=if_all(Is.WHOLE),
    ),
)
