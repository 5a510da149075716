"""Choosing between the engines for series and the ordinary ones. The former load on first use."""

from __future__ import annotations

from typing import TYPE_CHECKING

from faulhaber_magics.domains.deciding import Decider, decider
from faulhaber_magics.domains.domain import Domain
from faulhaber_magics.domains.variables import Names
from faulhaber_magics.syntax.claims import Claim, expressions
from faulhaber_magics.syntax.substitution import inline
from faulhaber_magics.syntax.tree import Call, has_series, walk
from faulhaber_magics.verdicts.counterexamples import Search
from faulhaber_magics.verdicts.effort import Effort

if TYPE_CHECKING:
    from faulhaber_magics.series.generating.ground import SeriesProof


def is_about_series(claim: Claim) -> bool:
    return any(has_series(inline(tree)) for tree in expressions(claim))


def search_for(claim: Claim, domain: Domain, effort: Effort) -> Search:
    if not is_about_series(claim):
        return Search(claim, domain, effort)
    from faulhaber_magics.verdicts.series.series_search import SeriesSearch

    return SeriesSearch(claim, domain, effort)


def decider_for(claim: Claim, indeterminates: Names) -> Decider:
    """For series, an outcome that holds is only evidence."""
    if not is_about_series(claim):
        return decider(claim, indeterminates)
    from faulhaber_magics.verdicts.series.comparing import series_decider

    return series_decider(claim, indeterminates)


def series_proof(claim: Claim, domain: Domain) -> SeriesProof | None:
    """None at once for a claim with no series, and no coefficient with a symbolic index."""
    parts = (part for tree in expressions(claim) for part in walk(inline(tree)))
    is_general = any(isinstance(p, Call) and p.name == "coeff" and p.args[2].free for p in parts)
    if not (is_general or is_about_series(claim)):
        return None
    from faulhaber_magics.verdicts.series.series_proofs import prove_series

    return prove_series(claim, domain)
