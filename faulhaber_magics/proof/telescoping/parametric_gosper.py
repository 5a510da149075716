"""Gosper's algorithm with parameters, by undetermined coefficients.

Given summands t[0], ..., t[J], find weights free of k, and G, with

  w[0] t[0] + ... + w[J] t[J] = G(k+1) - G(k).

One summand gives Gosper's algorithm, and `zeilberger` passes the shifts of one summand.

1. Write the summands in normal form, as sums of monomials in atoms such as k!, 2^k, F(k), H(k).
2. Add the monomials that a shift of k brings in, until no new one comes. G is sought among these.
3. Give each the multiplier and the bound on the degree that `gosper` finds for its hypergeometric
   part, and an unknown polynomial of that degree.
4. Compare coefficients of monomials and of powers of k. `dependence` solves the linear system.

For one hypergeometric summand, None means that it has no hypergeometric antidifference. Beside
other atoms the bound on the degree is a guess, and None shows nothing. `Unproved` means that the
system would be too large.

>>> found = telescope([tree("k k!")], Sym("k"), naturals("k"))
>>> show([*found.weights, found.antidifference])
1, factorial(k)
>>> telescope([tree("k!")], Sym("k"), naturals("k")) is None
True
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from flint import fmpq_mpoly

from faulhaber_magics.algebra.ratio import Atoms, Ratio, common_denominator, ordered
from faulhaber_magics.budget import spend
from faulhaber_magics.domains.memo import memo
from faulhaber_magics.domains.obstacles import Unproved
from faulhaber_magics.domains.polynomials import multiplied, plain, total
from faulhaber_magics.domains.region import Region
from faulhaber_magics.proof.kernel import sequences
from faulhaber_magics.proof.kernel.normal_form import is_sign, normal_form, normal_forms
from faulhaber_magics.proof.telescoping.dependence import Column, first_dependence
from faulhaber_magics.proof.telescoping.gosper import MAX_DEGREE, GosperForm, moved
from faulhaber_magics.proof.telescoping.terms import (
    Monomial,
    Terms,
    awkward_denominator,
    depth,
    is_nested_sum,
    monomial_tree,
    special_atoms,
    terms_of,
    value_of,
)
from faulhaber_magics.syntax.substitution import substitute
from faulhaber_magics.syntax.tree import Binder, Call, Node, Pow, Sym

_MAX_CANDIDATES = 60
"""Monomials in G. It ends the closure under the shift where that would go on for ever."""
_MOST_ROUNDS = 10
"""Of that closure. Under F(n)^k it gains just one monomial a round, for ever."""
_SPARE_DEGREE = 2
"""Beside a harmonic or recurrent factor, leading terms can cancel beyond Gosper's bound."""


@dataclass(frozen=True, eq=False)
class Relation:
    weights: list[Ratio]
    antidifference: Ratio
    remainder: Ratio
    """What the weighted summands exceed the difference of G by."""


@dataclass(frozen=True)
class Candidate:
    """G may hold `now` times any polynomial of at most this degree. `later` is its shift."""

    now: Terms
    later: Terms
    degree: int


def relate(summands: Sequence[Node], region: Region) -> list[Ratio] | None:
    """Weights that combine the trees to zero, for as few of the first trees as possible."""
    found = solve_for(_prepared(tuple(summands), region)[2], [], None, 0)
    return None if found is None else found[0]


def telescope(
    summands: Sequence[Node], index: Sym, region: Region, by_parts: bool = False
) -> Relation | None:
    """With `by_parts` only the terms of highest depth must telescope."""
    trees = tuple(summands)
    rights = _prepared(trees, region)[2]
    least = max((depth(m) for terms in rights for m in terms), default=0) if by_parts else 0
    return _telescoped(trees, index, region, least)


_normal_forms = memo(normal_forms)


@memo
def _prepared(summands: tuple[Node, ...], region: Region) -> tuple[list[Ratio], Ratio, list[Terms]]:
    """The normal forms, the multiplier that makes them sums of monomials, and those sums."""
    values = _normal_forms(summands, region)
    scale = awkward_denominator(values)
    return values, scale, [terms_of(value * scale) for value in values]


@memo
def _telescoped(
    summands: tuple[Node, ...], index: Sym, region: Region, least: int
) -> Relation | None:
    values, scale, _ = _prepared(summands, region)
    candidates: list[Candidate] = []
    if index.name not in scale.free:
        # Without candidates the summands may still cancel, as the shifts of a limit do.
        try:
            values, candidates = _candidates(summands, scale, index, region, least)
        except Unproved:
            if len(summands) == 1:
                raise
    return _relation(values, scale, candidates, index, least)


def telescope_all_depths(summand: Node, index: Sym, region: Region) -> Relation | None:
    """Every term with an inner sum must telescope, so that the remainder has none.

    By parts, the constant in each antidifference is lost, and only one choice of it may let the
    next depth go on. Here all depths are one system, and G may be one deeper than the summand.
    """
    value = normal_form(summand, region)
    inner = [atom for atom in value.used() if is_nested_sum(atom) and index.name in atom.free]
    deeper = [
        monomial_tree(tuple(pair for pair in monomial if is_nested_sum(pair[0]))) * atom
        for monomial in terms_of(value)
        for atom in inner
        if depth(monomial) and any(is_hypergeometric(a, index, region) for a, _ in monomial)
    ]
    one = Ratio.of(1)
    values, candidates = _candidates([summand], one, index, region, 1, deeper)
    return _relation(values, one, candidates, index, 1)


def _relation(
    values: list[Ratio], scale: Ratio, candidates: list[Candidate], index: Sym, least: int
) -> Relation | None:
    found = solve_for([terms_of(value * scale) for value in values], candidates, index, least)
    if found is None:
        return None
    weights, polynomials = found
    pairs = [(c, x) for c, x in zip(candidates, polynomials, strict=True) if not x.is_zero()]
    now = total(value_of(candidate.now) * x for candidate, x in pairs) / scale
    if not least:
        return Relation(weights, now, Ratio.of(0))
    later = total(value_of(candidate.later) * moved(x, index, 1) for candidate, x in pairs) / scale
    combined = total(weight * value for weight, value in zip(weights, values, strict=True))
    return Relation(weights, now, combined - later + now)


@memo
def is_hypergeometric(atom: Node, index: Sym, region: Region) -> bool:
    is_product = isinstance(atom, Call) and atom.name in ("factorial", "rf")
    if index.name not in atom.free or not (is_product or isinstance(atom, Pow)):
        return False
    ratio = _ratio(atom, index, region)
    return not special_atoms(ratio) or (is_sign(atom) and ratio == -1)


@memo
def _ratio(atom: Node, index: Sym, region: Region) -> Ratio:
    return normal_form(_next(atom, index) / atom, region)


def _next(tree: Node, index: Sym) -> Node:
    return substitute(tree, {index.name: index + 1})


def _candidates(
    summands: Sequence[Node],
    scale: Ratio,
    index: Sym,
    region: Region,
    least: int,
    deeper: Sequence[Node] | None = None,
) -> tuple[list[Ratio], list[Candidate]]:
    """The monomials of the summands, closed under the shift as far as that is finite.

    With `deeper` those join them, as do the terms that the inner sums gain by a shift.
    """
    trees: list[Node] = []
    for rounds in range(_MOST_ROUNDS + 1):
        shifts = [_next(tree, index) for tree in trees]
        forms = _normal_forms((*summands, *trees, *shifts, *(deeper or ())), region)
        values, rest = forms[: len(summands)], [terms_of(form) for form in forms[len(summands) :]]
        rights = [terms_of(value * scale) for value in values]
        present = {atom for terms in rights for monomial in terms for atom, _ in monomial}
        wanted = dict.fromkeys(
            monomial_tree(monomial)
            for terms in (*rights, *rest)
            for monomial in terms
            if depth(monomial) >= least
            and all(
                atom in present
                or _has_finite_orbit(atom, index)
                or (deeper is not None and not is_nested_sum(atom))
                for atom, _ in monomial
            )
        )
        # Only the count settles: each shift of F(n - k) brings in an earlier basis.
        if not len(trees) < len(wanted) <= _MAX_CANDIDATES or rounds == _MOST_ROUNDS:
            break
        trees = list(wanted)
    shapes = _Shapes(rights, index, region)
    pairs = zip(rest[: len(trees)], rest[len(trees) : 2 * len(trees)], strict=True)
    return values, [shapes.candidate(now, later, deeper is not None) for now, later in pairs if now]


def _has_finite_orbit(atom: Node, index: Sym) -> bool:
    if isinstance(atom, Binder):
        return index.name not in atom.body.free - {atom.index}
    if is_nested_sum(atom) or sequences.is_recurrent(atom):
        is_linear = (place := plain(atom.children[0])) is not None and place.num.total_degree() < 2
        return is_linear and all(index.name not in argument.free for argument in atom.children[1:])
    return is_sign(atom)


class _Shapes:
    """The multiplier and the degree bound for each hypergeometric part."""

    def __init__(self, rights: list[Terms], index: Sym, region: Region) -> None:
        self._index, self._region = index, region
        self._coefficients: dict[Monomial, list[Ratio]] = defaultdict(list)
        self._known: dict[Monomial, tuple[Ratio, GosperForm, int]] = {}
        for terms in rights:
            for monomial, coefficient in terms.items():
                self._coefficients[self._hypergeometric(monomial)].append(coefficient)

    def _hypergeometric(self, monomial: Monomial) -> Monomial:
        return tuple(
            pair for pair in monomial if is_hypergeometric(pair[0], self._index, self._region)
        )

    def candidate(self, now: Terms, later: Terms, is_coupled: bool) -> Candidate:
        monomial, index = max(now, key=depth), self._index
        part = self._hypergeometric(monomial)
        if part not in self._known:
            self._known[part] = self._shape(part)
        multiplier, form, right_degree = self._known[part]
        degree = form.degree_bound(right_degree)
        if any(index.name in pair[0].free for pair in monomial if pair not in part):
            degree = max(degree, right_degree - form.degree + _SPARE_DEGREE, 0)
        if is_coupled:
            # The terms that a deeper monomial sheds need not have the factor that Gosper's has.
            multiplier, degree = multiplier / form.earlier_b, degree + form.earlier_b.degree(index)
        if degree > MAX_DEGREE:
            raise Unproved("the antidifference could have too high a degree")
        following = moved(multiplier, index, 1)
        return Candidate(
            {key: value * multiplier for key, value in now.items()},
            {key: value * following for key, value in later.items()},
            degree,
        )

    def _shape(self, part: Monomial) -> tuple[Ratio, GosperForm, int]:
        index, coefficients = self._index, self._coefficients[part]
        factors = common_denominator(coefficients).factors()[1]
        denominator = multiplied(f**power for f, power in factors if f.degree(index) > 0)
        ratio = multiplied(_ratio(atom, index, self._region) ** power for atom, power in part)
        form = GosperForm.of(ratio * denominator / moved(denominator, index, 1), index)
        degrees = ((value * denominator).degree(index) for value in coefficients)
        right_degree = max(degrees, default=0) + form.c.degree(index)
        return form.earlier_b / (form.c * denominator), form, right_degree


def solve_for(
    rights: list[Terms], candidates: list[Candidate], index: Sym | None, least: int | None
) -> tuple[list[Ratio], list[Ratio]] | None:
    """The weights, and each candidate's polynomial."""
    sides = [*rights, *(c.now for c in candidates), *(c.later for c in candidates)]
    cleared = _cleared(sides, least)
    atoms = ordered(a for side in cleared for v in side.values() for a in v.used() if a != index)
    numbers: dict[Monomial, int] = {}
    tables = [_by_power(side, index, atoms, numbers) for side in cleared]
    nows, laters = tables[len(rights) :][: len(candidates)], tables[len(rights) + len(candidates) :]
    columns: list[Column] = []
    unknowns = []
    for place, (candidate, now, later) in enumerate(zip(candidates, nows, laters, strict=True)):
        for power in range(candidate.degree + 1):
            columns.append(_minus(now, later))
            unknowns.append((place, power))
            now = _times_index(now)
            later = _minus(_times_index(later), {key: -entry for key, entry in later.items()})
    solution = first_dependence([*columns, *tables[: len(rights)]], len(columns), atoms)
    if solution is None:
        return None
    parts: list[list[Ratio]] = [[] for _ in candidates]
    for column, (place, power) in enumerate(unknowns):
        if column in solution and index is not None:
            parts[place].append(solution[column] * Ratio.atom(index) ** power)
    weights = [solution.get(len(columns) + place, Ratio.of(0)) for place in range(len(rights))]
    return weights, [total(part) for part in parts]


def _cleared(sides: list[Terms], least: int | None) -> list[Terms]:
    """Each monomial gives one equation. Scale it to coprime polynomials."""
    cleared: list[Terms] = [{} for _ in sides]
    for monomial in dict.fromkeys(monomial for side in sides for monomial in side):
        if least and depth(monomial) < least:
            continue
        values = {place: side[monomial] for place, side in enumerate(sides) if monomial in side}
        content = Ratio.of(0)
        for value in values.values():
            content = content if content == 1 else content.gcd(value)
        scale = common_denominator(values.values()) / content
        for place, value in values.items():
            cleared[place][monomial] = value * scale
    return cleared


_Table = dict[tuple[int, int], fmpq_mpoly]
"""By the number of a monomial, which is quicker to hash, and the power of the index."""


def _by_power(side: Terms, index: Sym | None, atoms: Atoms, numbers: dict[Monomial, int]) -> _Table:
    return {
        (numbers.setdefault(monomial, len(numbers)), power): part.over(atoms).num
        for monomial, value in side.items()
        for power, part in ({0: value} if index is None else value.coefficients(index)).items()
    }


def _times_index(table: _Table) -> _Table:
    return {(monomial, power + 1): entry for (monomial, power), entry in table.items()}


def _minus(left: _Table, right: _Table) -> _Table:
    spend(4 * (len(left) + len(right)))
    result = dict(left)
    for key, entry in right.items():
        result[key] = result[key] - entry if key in result else -entry
    return {key: entry for key, entry in result.items() if not entry.is_zero()}
