"""Whether a link that fails would be the author's mistake, or only our misreading.

Every link that can be read is judged, since one that holds is true whatever it was for. Its role
decides only what a failure means: an alarm, an alarm if a small repair mends it, or a skip.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

from faulhaber_magics.documents.meaning import cues, reasons
from faulhaber_magics.documents.meaning.links import Link, has_sum, is_substantial
from faulhaber_magics.documents.meaning.pieces import Piece
from faulhaber_magics.documents.meaning.sentences import Sentence
from faulhaber_magics.documents.meaning.surroundings import Surroundings
from faulhaber_magics.documents.rulings import Skip
from faulhaber_magics.domains.variables import free_in, in_integer_places
from faulhaber_magics.syntax.claims import Chain, Statement
from faulhaber_magics.syntax.spelling import GREEK
from faulhaber_magics.syntax.substitution import inline
from faulhaber_magics.syntax.tree import Binder, Call, Defined, Div, Neg, Node, Num, walk

_FEWEST_NODES_OF_A_STEP = 12
"""Plain algebra that is any shorter is more often an equation than a step."""
_DIFFERENTIAL = re.compile(r"(?<![A-Za-z\\])d\}?\s*[xyztuv]\b")
_CONSTANT_LETTERS = frozenset("eiIfg")
"""Standing alone, these are more often a constant or a function than a variable."""
_OPERATORS = {"D": ("xzt", "C"), "E": ("XYZ", "F"), "V": ("XYZ", "U")}
"""What each may act on, and a letter that would show it to be one of a run of constants."""
_DIFFERENCE = re.compile(r"\\Delta\s*(?:[\^({a-zA-Z]|\\(?:left|[bB]ig|[dt]?frac))")
_BY_CONVENTION = re.compile(r"\\log(?!\s*_)|\\(?:sin|cos|tan|cot)[\s({]*\d\d")
_BRACKETED_FRACTION = re.compile(r"\(\s*\\[dt]?frac")
_TRAILING_DOTS = re.compile(r"(?:\\[lc]?dots[bc]?|\.\.\.|…|⋯)[\s&]*(?:$|[=)]|\\right|\\\\)")
_TRIANGLES = frozenset(["stirling1", "stirling2", "eulerian", "lah"])
_PARTICULAR = frozenset(
    ["totient", "mobius", "divisor_sigma", "gcd", "lcm", "mod", "is_divisor", "gamma"]
)


def stated_role(sentence: Sentence, place: int, around: Surroundings) -> Skip | None:
    """What the words make of a piece, if not a claim."""
    before, after = sentence.before(place), sentence.gaps[place + 1]
    if found := cues.DENYING.search(sentence.text):
        return Skip(reasons.HYPOTHESIS, f'its sentence says "{found[0]}"')
    if "?" in sentence.text or any(
        e.is_questioned or cues.DOUBTED_ENVIRONMENTS.search(e.name) for e in around.extents
    ):
        return Skip(reasons.HYPOTHESIS, "it stands in a question")
    if found := cues.SOLVING.search(sentence.text):
        return Skip(reasons.EQUATION, f'its sentence says "{found[0]}"')
    if sentence.pieces[place].is_in_a_system:
        return Skip(reasons.EQUATION, "it is one of a system")
    clause = sentence.gaps[place]
    is_supposed = cues.is_governed_by(cues.SUPPOSING, before) and (
        not sentence.pieces[place].is_main or cues.leads_into_a_hypothesis(clause)
    )
    if is_supposed or after.lstrip(" ,").startswith("implies"):
        return Skip(reasons.HYPOTHESIS)
    return None


def unless_of_numbers(link: Link, around: Surroundings) -> Link:
    """AB = BA is true of numbers, and must not be called proved of matrices."""
    if isinstance(link.reading, Chain) and around.section.may_not_commute:
        capitals = sorted(
            name for name in free_in(link.reading) if name[0].isupper() and name != "N"
        )
        if capitals:
            skip = Skip(reasons.UNKNOWN_SYMBOL, f"{capitals[0]} may be a matrix or an operator")
            return replace(link, reading=skip)
    return link


def unless_of_operators(link: Link, around: Surroundings) -> Link:
    """E(X + Y) = EX + EY and xD(f + g) = xDf + xDg hold of a factor too, but are not about one."""
    if isinstance(link.reading, Chain):
        free = free_in(link.reading) - around.bindings.keys()
        for name, (operands, company) in _OPERATORS.items():
            if name in free and not free.isdisjoint(operands) and company not in free:
                skip = Skip(reasons.UNKNOWN_SYMBOL, f"{name} may be an operator")
                return replace(link, reading=skip)
        if "Delta" in free and _DIFFERENCE.search(link.source):
            return replace(link, reading=Skip(reasons.UNKNOWN_SYMBOL, "Delta may be an operator"))
        if "d" in free and around.has_integrals and _DIFFERENTIAL.search(link.source):
            return replace(link, reading=Skip(reasons.UNSURE, "d may be a differential"))
    return link


def unless_of_ordinary_binomials(link: Link) -> Link:
    """Where a text has spoken of another kind, its binomial sign may stand for that."""
    if isinstance(link.reading, Chain):
        parts = (part for side in link.reading.sides for part in walk(side))
        if any(isinstance(part, Call) and part.name == "binomial" for part in parts):
            skip = Skip(reasons.UNSURE, "the text speaks of another kind of binomial coefficient")
            return replace(link, reading=skip)
    return link


@dataclass(frozen=True)
class Setting:
    """A link, with the statement of which it would be accused."""

    link: Link
    statement: Statement
    piece: Piece
    sentence: Sentence
    around: Surroundings
    has_true_neighbour: bool

    @property
    def claim(self) -> Chain:
        assert isinstance(self.statement.claim, Chain)
        return self.statement.claim

    @property
    def is_plain(self) -> bool:
        return not any(map(is_substantial, self.claim.sides))

    def doubts(self) -> Iterator[Skip]:
        """Reasons to raise no alarm."""
        link, free = self.link, free_in(self.claim)
        yield from (doubt for side in link.sides for doubt in side.doubts)
        for shape, meaning in link.meanings.items():
            if not meaning.is_firm:
                yield Skip(reasons.UNKNOWN_SYMBOL, f"it is not sure what {shape} means here")
        for extent in self.around.extents:
            yield from (
                extent.constraints[name] for name in sorted(free & extent.constraints.keys())
            )
        for name in sorted(self._one_sided & self.around.bindings.keys()):
            if (binding := self.around.bindings[name]).is_declared and binding.value.children:
                yield Skip(reasons.UNDER_HYPOTHESIS, f"{name} may still have its earlier value")
        around = self.around
        is_modular = around.paragraph.is_modular or (around.section.is_modular and self.is_plain)
        if is_modular and self.claim.modulus is None and self.claim.operators == ("=",):
            yield Skip(reasons.UNSURE, "it may be meant modulo a number, or in another base")
        if around.section.is_modular and _BRACKETED_FRACTION.search(link.source):
            yield Skip(reasons.UNSURE, "a fraction in brackets may be a Legendre symbol")
        is_classical = self.piece.is_display and has_sum(*self.claim.sides) and not self._one_sided
        if around.is_foreign and not (
            is_classical and all(m.function for m in link.meanings.values())
        ):
            yield Skip(reasons.UNSURE, "its conditions may be in the prose, which is not English")
        if _BY_CONVENTION.search(link.source):
            yield Skip(
                reasons.UNSURE, "the base of a logarithm, or the unit of an angle, is not said"
            )
        if free and _TRAILING_DOTS.search(link.source):
            yield Skip(reasons.UNSURE, "the terms after the dots may follow another rule")
        if any(map(_has_negative_index, self.claim.sides)):
            yield Skip(reasons.UNSURE, "books differ on these numbers at negative indices")
        if isinstance(self.claim.sides[0], Defined) and not self.piece.is_main:
            yield Skip(reasons.DEFINITION, "it may give the symbol a new value")
        if "d" in free and _DIFFERENTIAL.search(link.source):
            yield Skip(reasons.UNSURE, "d may be a differential")
        if self.piece.is_cut_unsurely:
            yield Skip(reasons.UNSURE, "it is not clear where the formula starts or ends")
        if any(not note.minor for side in link.sides for note in side.notes):
            yield Skip(reasons.UNSURE, "its notation has another reading")
        if found := cues.RESTRICTING.search(self.sentence.text):
            yield Skip(reasons.UNDER_HYPOTHESIS, f'its sentence says "{found[0]}"')
        if _excepts_a_value(self.sentence):
            yield Skip(reasons.UNDER_HYPOTHESIS, 'its sentence says "except"')
        if link.sign in (":=", "?=") or (link.sign == "≡" and self.claim.modulus is None):
            yield Skip(reasons.DEFINITION if link.sign == ":=" else reasons.UNSURE)
        if not self.piece.is_main and (self.is_plain or self.piece.is_display):
            yield Skip(reasons.FRAGMENT)
        if any(
            "." in _typed(part)
            for side in link.sides
            for part in walk(side.tree)
            if _is_number(part)
        ):
            yield Skip(reasons.INEXACT, "a decimal may be rounded")
        if names := free & _CONSTANT_LETTERS - self._known_letters:
            yield Skip(reasons.UNKNOWN_SYMBOL, f"{min(names)} may be a constant or a function")
        yield from self._doubts_by_kind()

    @property
    def _known_letters(self) -> frozenset[str]:
        return free_in(*self.statement.conditions) | in_integer_places(self.claim)

    @property
    def _is_asserted(self) -> bool:
        return self.around.is_asserting or bool(cues.QUANTIFYING.search(self.sentence.text))

    def _doubts_by_kind(self) -> Iterator[Skip]:
        claim, free = self.claim, free_in(self.claim)
        is_general = self._is_asserted and free <= free_in(*self.statement.conditions)
        trees = [side.tree for side in self.link.sides]
        is_bound = claim.operators != ("=",) and not any(tree.children for tree in trees)
        if (claim.operators == ("!=",) and free) or (is_bound and any(t.free for t in trees)):
            yield Skip(reasons.HYPOTHESIS)
        elif claim.operators != ("=",) or claim.modulus is not None or _needs_conditions(claim):
            if free and not is_general:
                yield Skip(reasons.UNDER_HYPOTHESIS, "the text does not say for which values")
        elif _is_only_a_value(claim) and not is_general:
            yield Skip(reasons.UNDER_HYPOTHESIS, "the text does not say for which values")
        elif self.is_plain and free and not is_general and not self.has_true_neighbour:
            size = sum(1 for side in claim.sides for _ in walk(inline(side)))
            if size < _FEWEST_NODES_OF_A_STEP or self._one_sided:
                yield Skip(reasons.EQUATION)

    @property
    def _one_sided(self) -> frozenset[str]:
        left, right = self.claim.sides
        if any(
            not side.free and is_substantial(other)
            for side, other in ((left, right), (right, left))
        ):
            return frozenset()
        return left.free ^ right.free

    def doubt_unless_repaired(self) -> Skip | None:
        """A near miss is likelier a misprint than a hypothesis."""
        free = free_in(self.claim)
        if names := self._one_sided:
            return Skip(reasons.UNDER_HYPOTHESIS, f"{min(names)} stands on one side only")
        if names := free.intersection(GREEK) - self._known_letters:
            return Skip(reasons.UNKNOWN_SYMBOL, f"{min(names)} may be a constant")
        if isinstance(self.claim.sides[0], Defined) and not self.claim.sides[0].args:
            return Skip(reasons.DEFINITION, "it may give the letter a new value")
        if self.link.is_continued and not self.has_true_neighbour:
            return Skip(reasons.UNSURE, "it may not go on from the display before it")
        has_other_reading = any(side.notes for side in self.link.sides) and not self._is_asserted
        if self.around.is_foreign or (
            has_other_reading and _BRACKETED_FRACTION.search(self.link.source)
        ):
            return Skip(reasons.UNSURE, "no small change mends it, so it may have been misread")
        if not free or self.has_true_neighbour or (self._is_asserted and not self.is_plain):
            return None
        # An equation to solve has one unknown, and seldom a sum or a sequence.
        is_rich = (
            has_sum(*self.claim.sides)
            or self.link.meanings
            or (len(free) > 1 and not self.is_plain)
        )
        is_identity = is_rich and all(side.free for side in self.claim.sides)
        return None if is_identity else Skip(reasons.EQUATION)


def _excepts_a_value(sentence: Sentence) -> bool:
    """`except n = 5` narrows a claim, while `except a_0 = 1` only completes a definition."""
    pairs = zip(sentence.gaps, sentence.pieces, strict=False)
    return any(gap.endswith("except ") and len(piece.cut()[0][0]) == 1 for gap, piece in pairs)


def _is_only_a_value(claim: Chain) -> bool:
    """Such as `C(r, t) = 0`, which is said of some r and t."""
    left, right = claim.sides
    return isinstance(left, Call | Defined) and len(left.free) > 1 and isinstance(right, Num)


def _has_negative_index(side: Node) -> bool:
    calls = (part for part in walk(side) if isinstance(part, Call) and part.name in _TRIANGLES)
    return any(isinstance(each.args[0], Neg) for each in calls)


def _needs_conditions(claim: Chain) -> bool:
    """It so often needs primes, or coprime or positive letters, that these must be known."""
    for part in (part for side in claim.sides for part in walk(inline(side))):
        if isinstance(part, Call) and part.name in _PARTICULAR and part.free:
            return True
        rounded = part.children if isinstance(part, Call) and part.name in ("floor", "ceil") else ()
        limits = part.children[1:] if isinstance(part, Binder) else ()
        quotients = (p for each in (*rounded, *limits) for p in walk(each) if isinstance(p, Div))
        if any(each.bottom.free or "p" in each.free for each in quotients):
            return True
    return False


def _is_number(tree: Node) -> bool:
    return not tree.children and not tree.free


def _typed(tree: Node) -> str:
    return "" if tree.span is None else tree.span.source[tree.span.start : tree.span.end]
