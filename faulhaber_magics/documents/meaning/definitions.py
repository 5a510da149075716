"""Learning the author's symbols from a sentence: by a formula, a recurrence, or a name.

A symbol that the author introduces in a way that cannot be read is recorded too, with no meaning,
so that it hides ours.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import chain

from faulhaber_magics.documents.meaning import cues
from faulhaber_magics.documents.meaning.cleaning import is_letter, spelt, unwrapped
from faulhaber_magics.documents.meaning.glance import seems_true
from faulhaber_magics.documents.meaning.links import (
    Side,
    has_sum,
    is_substantial,
    links_of,
    read_side,
)
from faulhaber_magics.documents.meaning.pieces import Piece, is_range, sign_of
from faulhaber_magics.documents.meaning.recurrences import first_values, has_cases, recurrence
from faulhaber_magics.documents.meaning.reintroductions import notice_new_uses
from faulhaber_magics.documents.meaning.sentences import Sentence
from faulhaber_magics.documents.meaning.shapes import (
    POWER,
    Shape,
    Tokens,
    Use,
    on_base,
    use_at,
    whole_use,
)
from faulhaber_magics.documents.meaning.sides import SideReader
from faulhaber_magics.documents.meaning.surroundings import (
    Binding,
    Extent,
    Meaning,
    Surroundings,
    meaning_of,
)
from faulhaber_magics.documents.meaning.usual_letters import DIFFERENCES, Usual
from faulhaber_magics.errors import FaulhaberError
from faulhaber_magics.reading.input_limits import check_size
from faulhaber_magics.syntax.claims import Chain, Statement, map_expressions
from faulhaber_magics.syntax.spelling import is_counting_letter, is_variable
from faulhaber_magics.syntax.substitution import substitute
from faulhaber_magics.syntax.tree import Defined, Definition, Node, Num, Sym

_VARIANT = re.compile(r"generali[sz]ed|modified|shifted|unsigned|signless|-(?:fibo|bern|cata|luca)")
_CASE = re.compile(r"(?:\b(?:for|if|when|at|case|since|because)|\()\W*$")
_EXCLUDED = re.compile(r"\b(?:unless|except|other than|apart from)(?: (?:for|when|if|at))?\W*$")
_BY_CASES = re.compile(r"\b(?:odd|even|otherwise|prime|else)\b(?! (?:numbers|integers|powers))")
_FORWARD_DIFFERENCE = re.compile(r"Delta(\w)([(_]\{?)(\w)[)}]?=\1[(_{]+\3\+1[)}]-\1\2\3[)}]?")
_ORDERS_OF_GROWTH = ("O", "o", "Theta")
_SENTENCES_TO_A_RECURRENCE = 3
"""How far apart a rule and its first values may stand."""
_LONGEST_KEY = 20_000
"""Definitions hold those that they use, so a chain of them could double at each step."""


@dataclass
class _Equation:
    """One that has a symbol alone on its left."""

    piece: Piece
    use: Use
    is_declared: bool
    is_concluded: bool
    is_qualified: bool
    """Whether it may be one case of several."""
    looks_back: bool
    """Whether it speaks of the formula before it too, as after "where" or "for"."""
    is_passing: bool
    """Whether it is a substitution, made for the next formula or two."""


@dataclass
class _Draft:
    """The parts of a recurrence, so far."""

    sentence: int
    rule: _Equation | None = None
    initial: dict[int, Node] = field(default_factory=dict)


class Learner:
    def __init__(self, surroundings: Surroundings) -> None:
        self._around = surroundings
        self._drafts: dict[Shape, _Draft] = {}

    def learn(self, sentence: Sentence) -> set[Piece]:
        """Gives the pieces whose first link is a definition, and so no claim."""
        named = self._around.hear(sentence.text)
        if not named:
            notice_new_uses(sentence, self._around)
        groups: dict[Shape, list[_Equation]] = {}
        defining: set[Piece] = set()
        for place, piece in enumerate(sentence.pieces):
            if not piece.is_related:
                self._mention(sentence, place, named)
            elif "claim" not in piece.directives and (found := self._equation(sentence, place)):
                if found.use.arguments:
                    groups.setdefault(found.use.shape, []).append(found)
                elif self._bind(found.use.head, found, place):
                    defining.add(piece)
            else:
                self._notice_difference(piece)
        for shape, equations in groups.items():
            defining.update(each.piece for each in self._define(shape, equations))
        return defining

    def _mention(self, sentence: Sentence, place: int, named: list[Usual]) -> None:
        """A symbol alone, as in "the Bell numbers B_n" or "let B_n be the overhang"."""
        use = whole_use(sentence.pieces[place].tokens)
        if use is None or not use.arguments or not _parameters(use := self._as_known(use)):
            return
        before, after = sentence.gaps[place : place + 2]
        is_named = bool(cues.NAMING.search(after) or cues.INTRODUCING.search(before))
        if not is_named and not cues.KINDS_OF_SYMBOL.search(before):
            return
        known = self._around.symbols.get(use.shape)
        near = [each for each in named if re.search(each.words, f"{before[-60:]} {after[:80]}")]
        own = [each for each in near if use.shape in each.shapes]
        alike = [u for u in near for shape in u.shapes if shape[1:] == use.shape[1:]]
        if known is not None and (known.is_pinned or known.definition is not None):
            if is_named and not near and "let" in before.split()[-1:]:
                self._around.disown(use.shape)
        elif len(own or alike) == 1 and not _VARIANT.search(before[-40:] + after[:60]):
            self._around.symbols[use.shape] = meaning_of((own or alike)[0], is_presumed=not own)
        elif is_named or known is None or known.is_presumed or near:
            self._around.disown(use.shape)

    def _notice_difference(self, piece: Piece) -> None:
        if _FORWARD_DIFFERENCE.fullmatch(spelt(piece.tokens)):
            self._around.differences.add("Delta")

    def _as_known(self, use: Use) -> Use:
        """The reading that has a meaning, or else the one that a definition would give it."""
        for each in use.readings():
            if each.end == use.end and each.exponent is None and self._around.meaning(each):
                return each
        if len(use.below) == 1 and len(use.below[0]) == 2 and all(map(is_letter, use.below[0])):
            return replace(use, below=[[letter] for letter in use.below[0]])
        return use

    def _equation(self, sentence: Sentence, place: int) -> _Equation | None:
        piece = sentence.pieces[place]
        sides, signs = piece.cut()
        if sign_of(signs[0]) not in ("=", ":=") or is_range(piece):
            return None
        if _EXCLUDED.search(sentence.gaps[place]):
            return None
        left = unwrapped(sides[0])
        if (use := whole_use(left)) is None or (use.head in DIFFERENCES and use.above):
            return None
        # O(n), and the E(X) or P(A) of probability, are no functions of a number.
        is_of_a_capital = use.head in "EPV" and spelt([*chain(*use.called)]).isupper()
        if (use.head in _ORDERS_OF_GROWTH or is_of_a_capital) and use.called and not use.below:
            return None
        if not use.below and not use.called and use.above:
            based = on_base(left, 0)
            if based is None:
                return None
            use = based
        use = self._as_known(use)
        if use.above == POWER and not self._around.meaning(use):
            is_power = self._around.meaning(use.unraised()) or not is_letter(use.raised[0])
            if is_power or len(use.raised) > 1 or not use.below:
                return None
        if use.called and not use.below and _is_product(use, sides):
            return None
        before = sentence.before(place)
        is_declared = sign_of(signs[0]) == ":=" or cues.is_governed_by(cues.DEFINING, before)
        is_concluded = bool(cues.CONCLUDING.search(before)) or self._around.is_asserting
        is_declared |= self._around.block.name in ("definition", "notation") and not is_concluded
        known = self._around.meaning(use)
        if "given by" in before and "defin" not in before and known is not None and known.is_firm:
            is_declared, is_concluded = False, True
        is_qualified = bool(_BY_CASES.search(sentence.text)) or _is_one_case(sentence, place)
        is_passing = bool(cues.SUBSTITUTING.search(before))
        leads_on = is_passing and any(each.is_main for each in sentence.pieces[place + 1 :])
        looks_back = (is_declared or bool(_CASE.search(sentence.gaps[place]))) and not leads_on
        return _Equation(
            piece, use, is_declared, is_concluded, is_qualified, looks_back, is_passing
        )

    def _bind(self, name: str, equation: _Equation, place: int) -> bool:
        """A letter's value. One that has a value already, and is not declared again, is a claim."""
        around, known = self._around, self._around.bindings.get(name)
        if not is_variable(name) or name == "pi" or name in around.directed:
            return name not in around.directed and name != "pi"
        is_firm = known is not None and known.is_declared and known.extent.is_open
        is_derived = equation.is_concluded and equation.piece.is_main and not equation.is_declared
        if is_firm and is_derived and known and not isinstance(known.value, Num):
            return False
        # A sum of unknown terms, such as a mean, may prove a formula but not refute one.
        sides = (s for s in self._right_sides(equation.piece) if not s.doubts or has_sum(s.tree))
        side = min(sides, key=lambda each: bool(each.doubts), default=None)
        if side is None or name in (value := side.tree).free:
            around.bindings.pop(name, None)
            return side is None or bool(side.doubts)
        is_passing = equation.is_passing or not value.children
        extent = around.paragraph if is_passing else around.innermost
        is_open = known is not None and known.extent.is_open and not equation.is_declared
        if known and is_open and value.free and _seem_equal(known.value, value):
            return False
        is_firm = equation.is_declared or (equation.piece.is_main and is_substantial(value))
        first = 0 if equation.looks_back else place
        around.bindings[name] = Binding(
            value, extent, around.sentences, is_firm and not side.doubts, first, not side.doubts
        )
        return True

    def _right_sides(self, piece: Piece) -> Iterator[Side]:
        sides, signs = piece.cut()
        reader = SideReader(self._around, [token for side in sides[1:] for token in side])
        for sign, tokens in zip(signs, sides[1:], strict=True):
            if sign_of(sign) not in ("=", ":="):
                return
            if isinstance(side := read_side(reader, tokens), Side):
                yield side

    def _define(self, shape: Shape, equations: list[_Equation]) -> list[_Equation]:
        around = self._around
        known = around.meaning(equations[0].use)
        if known is not None and known.is_known:
            if known is not around.symbols.get(shape) or self._is_upheld(shape, known, equations):
                return []
            if not any(self._may_redefine(e, known) for e in equations if not self._holds(e)):
                return []
            if not known.function:
                equations = [each for each in equations if self._may_redefine(each, known)]
        formulas = [each for each in equations if _parameters(each.use) and not _recurs(each)]
        if formulas:
            first = formulas[0]
            if self._is_circular(shape, first):
                return []
            # Against a name in the text, it may as well be a misprint as another meaning.
            self._by_formula(shape, first, bool(known and known.function and known.is_firm))
            others = (each for each in equations if each is not first and not _recurs(each))
            if (first.is_qualified and not has_cases(first.piece)) or any(map(self._fails, others)):
                around.disown(shape)
            return [first]
        return self._by_recurrence(shape, equations)

    def _is_upheld(self, shape: Shape, known: Meaning, equations: list[_Equation]) -> bool:
        """Whether the sentence agrees with the meaning that a symbol has."""
        draft = self._drafts.get(shape)
        if draft and self._around.sentences - draft.sentence <= _SENTENCES_TO_A_RECURRENCE:
            return False
        if not all(map(self._holds, equations)):
            return False
        if known.function and any(_parameters(e.use) and not _recurs(e) for e in equations):
            self._around.symbols[shape] = replace(known, is_presumed=False, is_pinned=True)
        elif known.function and len(equations) > 1:
            self._around.symbols[shape] = replace(known, is_presumed=False)
        elif known.definition and any(each.is_declared for each in equations):
            self._around.symbols[shape] = replace(known, extent=self._extent(shape, True))
        return True

    def _may_redefine(self, equation: _Equation, known: Meaning) -> bool:
        is_value = not any(map(is_letter, chain(*equation.use.arguments)))
        if is_value and known.function and not known.is_pinned:
            # F_0 = 1 is another convention, and F_20 = 6756 a misprint.
            return spelt(equation.use.arguments[0]) in ("0", "1", "2") or not known.is_firm
        if equation.is_declared:
            return not (is_value and known.definition is not None and not known.definition.initial)
        is_general = bool(_parameters(equation.use))
        return is_general and not (known.is_firm and (equation.is_concluded or known.function))

    def _holds(self, equation: _Equation) -> bool:
        readings = [link.reading for link in links_of(equation.piece, self._around)]
        if not isinstance(claim := readings[0], Chain):
            return False
        values = partial(substitute, values=self._constants(_parameters(equation.use)))
        return seems_true(Statement(map_expressions(claim, values)))

    def _constants(self, parameters: tuple[str, ...]) -> dict[str, Node]:
        values = self._around.bindings.items()
        return {n: b.value for n, b in values if n not in parameters and b.extent.is_open}

    def _fails(self, equation: _Equation) -> bool:
        """Whether it sets a case apart, as `p_0 = 1` does beside a formula for `p_n`."""
        if _parameters(equation.use):
            return not self._holds(equation)
        return not equation.is_concluded and not self._holds(equation)

    def _extent(self, shape: Shape, is_declared: bool) -> Extent | None:
        """Where a definition is firm: everywhere, unless its letter is likely to be used again."""
        block, is_common = self._around.block, len(shape.head) == 1 and shape.head.islower()
        if block.name in ("definition", "notation"):
            return None
        if is_common or not (block is self._around.section or self._around.is_asserting):
            return block
        return None if is_declared or not shape.head else self._around.section

    def _record(
        self, shape: Shape, definition: Definition, equation: _Equation, is_sure: bool
    ) -> None:
        check_size([Defined(definition, tuple(map(Sym, definition.parameters)))], None)
        if len(definition.key) > _LONGEST_KEY:
            return
        line = equation.piece.located(equation.piece.tokens)[0].line
        extent = self._extent(shape, equation.is_declared)
        self._around.symbols[shape] = Meaning(
            f"on line {line}", definition, extent=extent, is_presumed=not is_sure
        )

    def _is_circular(self, shape: Shape, equation: _Equation) -> bool:
        """An inversion formula gives f by g, which was defined by f."""
        return any(shape.head in side.tree.free for side in self._right_sides(equation.piece))

    def _by_formula(self, shape: Shape, equation: _Equation, is_disputed: bool) -> None:
        self._around.disown(shape)
        self._drafts.pop(shape, None)
        parameters = _parameters(equation.use)
        for side in self._right_sides(equation.piece):
            body = substitute(side.tree, self._constants(parameters))
            # "As f(L) = 0" and "so a_n = 1" speak of one place, and define nothing.
            if not equation.is_declared and body.free.isdisjoint(parameters):
                return
            is_sure = not side.doubts and all(each.is_firm for each in side.meanings.values())
            is_whole = equation.piece.is_main and body.free == set(parameters)
            is_sure &= not is_disputed and (equation.is_declared or is_whole)
            with suppress(FaulhaberError):
                self._record(shape, Definition(shape.name, parameters, body), equation, is_sure)
            return

    def _by_recurrence(self, shape: Shape, equations: list[_Equation]) -> list[_Equation]:
        around, draft = self._around, self._drafts.get(shape)
        if draft is None or around.sentences - draft.sentence > _SENTENCES_TO_A_RECURRENCE:
            draft = _Draft(around.sentences)
        taken: list[_Equation] = []
        for each in equations:
            if _recurs(each) and (draft.rule is None or each.is_declared):
                is_by_cases = draft.rule in taken or (
                    each.is_qualified and not has_cases(each.piece)
                )
                draft.rule = None if is_by_cases else each
                taken.append(each)
            elif values := dict(first_values(each.piece, shape, around)):
                draft.initial = (
                    draft.initial | values if each.is_declared else values | draft.initial
                )
                taken.append(each)
        if taken:
            self._drafts[shape], draft.sentence = draft, around.sentences
            around.disown(shape)
        if taken and (rule := draft.rule):
            with suppress(FaulhaberError):
                definition = recurrence(rule.piece, rule.use, draft.initial, around)
                self._record(shape, definition, rule, is_sure=True)
                del self._drafts[shape]
        return taken


def _parameters(use: Use) -> tuple[str, ...]:
    """Empty unless its arguments are different letters."""
    arguments = [unwrapped(argument, "{(") for argument in use.arguments]
    names = tuple(each[0].text for each in arguments if len(each) == 1 and is_letter(each[0]))
    return names if len(set(names)) == len(arguments) else ()


def _is_one_case(sentence: Sentence, place: int) -> bool:
    """Whether a condition beside it bounds a letter from above, as in "f(n, k) = 0 when n < k"."""
    sides, _ = sentence.pieces[place].cut()
    if any(map(is_letter, sides[1])):
        return False
    near = range(max(place - 2, 0), min(place + 2, len(sentence.pieces)))
    return any(
        _CASE.search(sentence.gaps[other]) and sign_of(sign) in ("<", "<=", ">", "!=")
        for other in near
        for sign in sentence.pieces[other].cut()[1]
    )


def _seem_equal(left: Node, right: Node) -> bool:
    return seems_true(Statement(Chain((left, right), ("=",))))


def _recurs(equation: _Equation) -> bool:
    """Whether the symbol stands on the right too, with a letter in its first argument."""
    right, use = equation.piece.cut()[0][1], equation.use
    others = (use_at(right, place) for place in range(len(right)))
    shapes = {each.shape for other in others if other is not None for each in other.readings()}
    return use.shape in shapes and any(map(is_letter, use.arguments[0]))


def _is_product(use: Use, sides: list[Tokens]) -> bool:
    """`n(n+1) = ...` defines nothing."""
    rest = [token.text for side in (*use.called, *sides[1:]) for token in side]
    is_bare = any(a == use.head and b != "(" for a, b in zip(rest, [*rest[1:], ""], strict=True))
    return is_bare or is_counting_letter(use.head)
