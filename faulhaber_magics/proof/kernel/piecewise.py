"""Functions whose formula depends on the signs or residues of their arguments.

Each rule takes a call with settled arguments. It returns an equal tree, or the call itself when
the normal form can take it as it is, and asks for cases when the region holds more than one.
"""

from __future__ import annotations

from collections.abc import Callable

from faulhaber_magics.algebra.catalogue.entry import Cofactor, Recurrent, Triangular
from faulhaber_magics.algebra.ratio import Ratio
from faulhaber_magics.algebra.trees import expanded
from faulhaber_magics.domains.linear import Linear
from faulhaber_magics.domains.obstacles import NeedsCases, Residue, Unproved
from faulhaber_magics.domains.polynomials import (
    as_linear,
    binomial_basis,
    in_integers,
    is_never_integer,
    linear,
    plain,
    whole,
)
from faulhaber_magics.domains.region import Region
from faulhaber_magics.proof.kernel import derivatives
from faulhaber_magics.proof.kernel.positivity import (
    decide,
    is_nonnegative,
    require_nonzero,
    sign_along_rows,
)
from faulhaber_magics.proof.kernel.sequences import law_of, without_default
from faulhaber_magics.syntax.substitution import fresh_name
from faulhaber_magics.syntax.tree import (
    ONE,
    ZERO,
    Call,
    Div,
    Fold,
    Mul,
    Node,
    Pow,
    Sum,
    Sym,
    call,
    map_children,
    multiply,
    node,
)

_MAX_MODULUS = 12
_MINUS_ONE = node(-1)


def integer_top(tree: Node, region: Region) -> Linear | None:
    """The top of a binomial as a linear form. One like n/2 is split until it is or is not whole."""
    value = plain(tree)
    if value is not None and in_integers(value, region) and value.num.total_degree() <= 1:
        require_constant_fraction(value)
    return as_linear(value, region)


def require_constant_fraction(polynomial: Ratio) -> None:
    """Ask for residue classes until the fractional part is the same at every point."""
    for binomials, coefficient in binomial_basis(polynomial).items():
        if binomials and coefficient.q != 1:
            if coefficient.q > _MAX_MODULUS:
                raise Unproved("too many residue classes")
            raise NeedsCases(Residue(binomials[0][0], int(coefficient.q)))


def _binomial(tree: Call, region: Region) -> Node:
    """Afterwards an integer top is at least 0, unless the count is a constant."""
    count = linear(tree.args[1], region)
    if count is None:
        return tree
    if region.implies(-count - 1):
        return ZERO
    if not count.terms:
        return ONE if count.constant == 0 else tree
    if (top := integer_top(tree.args[0], region)) is None:
        return tree
    if decide(top, region):
        return ZERO if region.implies(count - top - 1) else tree
    decide(count, region)
    return _MINUS_ONE ** count.tree() * call("binomial", (count - top - 1).tree(), count.tree())


def _falling(tree: Call, region: Region) -> Node:
    count = linear(tree.args[1], region)
    if count is None or not count.terms or (top := integer_top(tree.args[0], region)) is None:
        return tree
    if decide(top, region):
        return ZERO if region.implies(count - top - 1) else tree
    if not decide(count - top - 1, region):
        raise Unproved("a falling factorial has a pole")
    return _MINUS_ONE ** count.tree() * call("ff", (count - top - 1).tree(), count.tree())


def _rising(tree: Call, region: Region) -> Node:
    first, count = tree.args
    falling = call("ff", first + count - 1, count)
    if whole(count) is not None or linear(count, region) is None:
        return tree
    return tree if integer_top(first, region) is None else falling


def _reciprocal_factorial(tree: Call, region: Region) -> Node:
    form = linear(tree.args[0], region)
    return ZERO if form is not None and region.implies(-form - 1) else tree


def _rounded(tree: Call, region: Region) -> Node:
    value = plain(tree.args[0])
    if value is None or not in_integers(value, region):
        return tree
    if any(terms and c.q > _MAX_MODULUS for terms, c in binomial_basis(value).items()):
        return tree
    require_constant_fraction(value)
    constant = binomial_basis(value).get(())
    if constant is None:
        return expanded(value)
    rounded = constant.floor() if tree.name == "floor" else constant.ceil()
    return expanded(value - constant + rounded)


def _is_at_least_zero(tree: Node, region: Region) -> bool | None:
    if (form := linear(tree, region)) is not None:
        return not region.implies(-form) and decide(form, region)
    if is_nonnegative(tree, region):
        return True
    return False if is_nonnegative(-tree, region) else None


def _absolute(tree: Call, region: Region) -> Node:
    (argument,) = tree.args
    if isinstance(argument, Mul | Div) and plain(argument) is None:
        return map_children(argument, lambda factor: call("abs", factor))
    if isinstance(argument, Pow) and argument.base == _MINUS_ONE:
        return ONE
    law = law_of(argument)
    if isinstance(law, Triangular) and not argument.children[2:] and sign_along_rows(law) == -1:
        return _MINUS_ONE ** (argument.children[0] - argument.children[1]) * argument
    if (is_kept := _is_at_least_zero(argument, region)) is None:
        return _by_linear_factors(argument, region) or tree
    return argument if is_kept else -argument


def _by_linear_factors(argument: Node, region: Region) -> Node | None:
    """abs(i^2 - j^2) as abs(i - j) abs(i + j), whose signs the region can tell."""
    if (value := plain(argument)) is None or not value.is_polynomial():
        return None
    constant, factors = value.factors()
    if sum(power for _, power in factors) < 2:
        return None
    if any(as_linear(factor, region) is None for factor, _ in factors):
        return None
    sizes = (call("abs", expanded(factor)) ** power for factor, power in factors)
    return multiply([expanded(abs(constant)), *sizes])


def _extreme(tree: Call, region: Region) -> Node:
    best = tree.args[0]
    for other in tree.args[1:]:
        is_larger = _is_at_least_zero(other - best, region)
        if is_larger is None:
            return tree
        if is_larger == (tree.name == "max"):
            best = other
    return best


def _harmonic(tree: Call, region: Region) -> Node:
    order = whole(tree.args[1]) if len(tree.args) > 1 else 1
    if order == 1:
        return call("harmonic", tree.args[0])
    if order is not None and order > 1:
        return tree
    index = fresh_name("k", tree.free)
    return Sum(Sym(index) ** -tree.args[1], index, ONE, tree.args[0])


def _hypergeometric(tree: Call, region: Region) -> Node:
    """The series as a sum that ends at its first zero numerator."""
    tops, bottoms, argument = tree.args[0].children, tree.args[1].children, tree.args[2]
    last: Linear | None = None
    for top in tops:
        if (form := integer_top(top, region)) is None:
            if (value := plain(top)) is None or not is_never_integer(value, region):
                raise Unproved("it is not clear where a series ends")
        elif decide(-form, region) and (
            last is None or _is_at_least_zero((last + form).tree(), region)
        ):
            last = -form
    if last is None:
        raise Unproved("a series does not end")
    index = Sym(fresh_name("k", tree.free))
    above = multiply([*(call("rf", top, index) for top in tops), argument**index])
    below = multiply([*(call("rf", bottom, index) for bottom in bottoms), call("factorial", index)])
    return Sum(above / below, index.name, ZERO, last.tree())


def triangle(tree: Call, law: Triangular, region: Region) -> Node:
    """Afterwards the row is at least 0, and the entry is on neither edge."""
    row, column = (linear(argument, region) for argument in tree.args[:2])
    if row is None or column is None:
        return tree
    if region.implies(-column - 1) or region.implies(column - row - 1) or not decide(row, region):
        return ZERO
    step = Sym(fresh_name("k", tree.free))
    if column == row:
        weight = law.left(step, step + 1, *tree.args[2:])
    elif column == Linear((), 0):
        weight = law.above(step, ZERO, *tree.args[2:])
    else:
        return tree
    # Along an edge each entry is the one before it times this weight.
    if whole(weight) == 1:
        return ONE
    weights = plain(weight)
    if weights is not None and weights.substitute({step: 0}).is_zero():
        return ZERO if decide(row - 1, region) else ONE
    return tree


def sequence(tree: Call, law: Recurrent, region: Region) -> Node:
    """With no weight on its earlier term, as Pinv(n, 0) has none, a sequence is geometric."""
    weights, index = law.coefficients(*tree.args[1:]), linear(tree.args[0], region)
    is_geometric = len(weights) == 2 and whole(weights[0]) == 0
    if is_geometric and index is not None and decide(index - 1, region):
        return Pow(weights[1], (index - 1).tree()) * law.initial(*tree.args[1:])[1]
    return without_default(tree)


def cofactor(tree: Call, law: Cofactor, region: Region) -> Node:
    degree, times, place = tree.args
    index = Sym(fresh_name("k", tree.free))
    if whole(times) == 0:
        factor = law.factor(times, place)
        if (value := whole(factor)) is not None and value != 0:
            return law.summand(degree, place) / factor
        if isinstance(factor, Call) and factor.name == "binomial" and whole(factor.args[1]) == 0:
            return law.summand(degree, place)
    if (form := linear(place, region)) is None or not decide(form - 1, region):
        return tree
    total = Fold(law.summand(degree, index), index.name, ONE, place, times)
    return total / law.factor(times, place)


def power(base: Node, exponent: Node, region: Region) -> Node | None:
    """For an exponent that is not constant: the value if the base is 0, else `None`."""
    if whole(base) != 0:
        require_nonzero(base, region)
        return None
    if (form := linear(exponent, region)) is not None:
        return ZERO if decide(form - 1, region) else ONE
    if is_nonnegative(exponent - 1, region):
        return ZERO
    if (value := plain(exponent)) is not None and value.is_polynomial():
        require_nonzero(exponent, region)
        return ZERO  # It has a value, so the exponent is not below 0.
    raise Unproved("a power of 0 may be 0 or 1")


RULES: dict[str, Callable[[Call, Region], Node]] = {
    "binomial": _binomial,
    "ff": _falling,
    "rf": _rising,
    "reciprocal_factorial": _reciprocal_factorial,
    "floor": _rounded,
    "ceil": _rounded,
    "abs": _absolute,
    "min": _extreme,
    "max": _extreme,
    "harmonic": _harmonic,
    "diff": derivatives.written_out,
    "hyper": _hypergeometric,
}
