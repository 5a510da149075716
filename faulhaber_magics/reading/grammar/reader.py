"""The grammar of expressions, by recursive descent.

Plain text and LaTeX share it: they differ in their tokens, and in how far a script reaches.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import count, islice

from faulhaber_magics.errors import FaulhaberError, Span
from faulhaber_magics.reading.context import ADJECTIVES, KEYWORDS, Context
from faulhaber_magics.reading.grammar import (
    binders,
    brackets,
    function_signs,
    lookalikes,
    names,
    piecewise_notation,
    remainder_signs,
)
from faulhaber_magics.reading.grammar.cursor import Cursor
from faulhaber_magics.reading.input_limits import MAX_DEPTH, check_size, number_value
from faulhaber_magics.reading.school_notation import COUNT_CLOSER, COUNT_OPENER, is_point
from faulhaber_magics.reading.tokens import BRACKETS, RELATIONS, Gap, Token, Type
from faulhaber_magics.syntax.claims import Claim
from faulhaber_magics.syntax.notes import note
from faulhaber_magics.syntax.spelling import shortened, suggestion
from faulhaber_magics.syntax.tree import (
    Add,
    Call,
    Div,
    Infinity,
    Mul,
    Neg,
    Node,
    Num,
    Pow,
    Product,
    Sum,
    Sym,
)

_FACTORIAL_POWERS = {r"\underline": "ff", r"\overline": "rf"}
_NUMERICAL_FRACTION = re.compile(r"(\{ \d+ \}|\d) (\{ \d+ \}|\d)")
_DIFFERENTIAL = re.compile("d[a-z]")
_USUAL_VARIABLES = ("n", "k")
_BEFORE_A_SUM = frozenset([*BRACKETS, *RELATIONS, *brackets.INFIXES, "+", ",", "|", "mod", "iff"])
_ENDS_RUN = frozenset([*RELATIONS, "+", "-", ",", "..."])
_FARTHEST_DOTS = 300
"""Symbols to look ahead, so that a long product is read in linear time."""
_OPENERS = frozenset([*BRACKETS, *brackets.COMMANDS, *binders.SIGNS, r"\infty"])


class Reader(Cursor):
    def __init__(self, tokens: list[Token], end: Span, context: Context) -> None:
        super().__init__(tokens, end)
        self.context = context
        self.in_limit = False
        self.closing_bar: int | None = None
        self.implied: list[Claim] = []
        """What the last terms of its dots say, such as that n is odd."""
        self.side_start: int | None = None
        """Where the side of a relation starts that a `mod` would end, making a congruence."""

    @property
    def latex(self) -> bool:
        return self.peek().latex

    @cached_property
    def variables(self) -> set[str]:
        """The words that stand somewhere as neither a function nor a subscript."""
        texts = ["", "", *(token.text for token in self.tokens)]
        return set(_USUAL_VARIABLES) | {
            token.text
            for place, token in enumerate(self.tokens, start=2)
            if token.type is Type.WORD
            and texts[place + 1] not in ("(", "_")
            and texts[place - 1] != "_"
            and (texts[place - 2], texts[place - 1], texts[place + 1]) != ("_", "{", "}")
        }

    @cached_property
    def places(self) -> dict[str, list[int]]:
        """Where each word stands."""
        found: dict[str, list[int]] = {}
        for place, token in enumerate(self.tokens):
            if token.type is Type.WORD:
                found.setdefault(token.text, []).append(place)
        return found

    @cached_property
    def delta(self) -> lookalikes.Delta:
        return lookalikes.use_of_delta(self)

    def whole_expression(self) -> Node:
        """An expression that is no part of another, checked against the limits on size."""
        first = self.peek()
        tree = self.expression()
        check_size([tree], self.span_from(first))
        return tree

    def expression(self) -> Node:
        first = self.peek()
        terms: list[Node] = []
        gaps: list[int] = []
        while not (terms or gaps) or self.at("+", "-"):
            sign = self.accept("+", "-")
            if self.accept("..."):
                gaps.append(len(terms))
            elif sign is None or sign.text == "+":
                terms.append(self.term(follows_term=bool(terms)))
            elif terms or gaps:
                terms.append(Neg(self.term(follows_term=True), span=self.span_from(sign)))
            else:
                terms.append(self.term(minus=sign))
        if gaps == [len(terms)] and self.accept(COUNT_OPENER):
            return self._counted(terms, first)
        return self._joined(Add, terms, gaps, first)

    def _counted(self, terms: list[Node], first: Token) -> Node:
        from faulhaber_magics.reading.dots import first_terms

        with self.nested():
            length = self.expression()
        self.expect(COUNT_CLOSER, "the word terms")
        check_size([*terms, length], self.span_from(first))
        return first_terms(terms, length, self.span_from(first))

    def term(self, minus: Token | None = None, follows_term: bool = False) -> Node:
        """`minus` is a sign before it, which belongs to a dividend: -1 mod 5 is 4."""
        start, first = self.place, self.peek()
        factors = [self._signed(self.power)]
        gaps: list[int] = []
        piece = 0  # Where the factors after the last times sign or dots start.
        while True:
            if self.next_are("/", "/") and self.peek(1).gap is Gap.NONE:  # As in Python.
                self.place += 2
                divided = self._joined(Mul, factors, gaps, first)
                divided = divided if minus is None else Neg(divided)
                quotient = self._quotient(divided, first)
                factors, gaps, minus = [Call("floor", (quotient,), span=quotient.span)], [], None
                check_size(factors, self.span_from(first))
                piece = 0
            elif self.at("/") and self._divides_one_factor(factors, gaps, piece):
                self.advance()
                divided = self._joined(Mul, factors[piece:], [], first)
                factors[piece:] = [self._quotient(divided, first)]
            elif self.accept("/"):
                divided = self._joined(Mul, factors, gaps, first)
                factors, gaps, piece = [self._quotient(divided, first)], [], 0
                lookalikes.check_quotient(self, start, factors[0])
            elif self.next_are("*", "...") or self.at("..."):
                self.accept("*")
                self.advance()
                gaps.append(piece := len(factors))
            elif self.accept("*"):
                piece = len(factors)
                factors.append(self._signed(self.power))
            elif self.at_factor():
                self._refuse_split_number()
                following = self.place
                factors.append(self.power())
                lookalikes.check_neighbours(self, following, factors)
            else:
                tree = self._joined(Mul, factors, gaps, first)
                tree = tree if minus is None else Neg(tree, span=self.span_from(minus))
                if not remainder_signs.at_sign(self):
                    return tree
                tree = remainder_signs.read(self, tree, minus or first, follows_term)
                check_size([tree], self.span_from(first))
                factors, gaps, minus, piece = [tree], [], None, 0

    def _divides_one_factor(self, factors: list[Node], gaps: list[int], piece: int) -> bool:
        """At a slash in `1/2 * 3/4 * ... * 9/10`, but not in `n(n-1)...(n-k+1)/k!`."""
        if gaps:
            is_pending = piece < len(factors) and not isinstance(factors[-1], Div)
            return is_pending and isinstance(factors[gaps[0] - 1], Div)
        ahead = (self.tokens[p].text for p in islice(self.level(self.place), _FARTHEST_DOTS))
        return piece > 0 and next((text for text in ahead if text in _ENDS_RUN), "") == "..."

    def _joined(
        self, kind: type[Add | Mul], items: list[Node], gaps: list[int], first: Token
    ) -> Node:
        span = self.span_from(first)
        if not gaps:
            return items[0] if len(items) == 1 else kind(tuple(items), span=span)
        check_size(items, span)
        from faulhaber_magics.reading.dots import fill_in  # Most input has none.

        tree, implied = fill_in(Sum if kind is Add else Product, items, gaps, span)
        self.implied += implied
        return tree

    def _quotient(self, top: Node, first: Token) -> Node:
        left = shortened(first.span.source[first.span.start : self.peek(-1).span.start])
        start = self.peek()
        if (
            top == Sym("d")
            and _DIFFERENTIAL.fullmatch(start.text)
            and not self.context.is_name(start.text)
        ):
            raise start.error("write a derivative as diff(e, x)")
        quotient = Div(top, self._divisor(), span=self.span_from(first))
        if self.at_factor():
            if top == quotient.bottom == Sym("d"):
                raise FaulhaberError("write a derivative as diff(e, x)", quotient.span)
            divisor, following = self.text_from(start), self.peek()
            self.power()
            factor = self.text_from(following)
            readings = f"({left}/{divisor})*{factor} or {left}/({divisor}*{factor})"
            raise FaulhaberError(f"this is ambiguous; write {readings}", self.span_from(first))
        return quotient

    def _divisor(self) -> Node:
        """Points join the divisor of `1/1.2.3` and `1/n.(n+1)`, but `n/3.(n+1)` is a third."""
        first = self.peek()
        factors = [self._signed(self.power)]
        if not is_point(self.peek()):
            return factors[0]
        if not isinstance(factors[0], Num) or self.peek(1).type is Type.NUMBER:
            while is_point(self.peek()):
                self.advance()
                factors.append(self.power())
        divisor = self._joined(Mul, factors, [], first)
        if divisor.free or not factors[1:]:
            note(first.span, "the divisor is read as ", divisor, minor=True)
        return divisor

    def _refuse_split_number(self) -> None:
        """`1 000` is no product, though `2^3 4` and `3 2^k` are."""
        previous, token = self.tokens[self.place - 1], self.peek()
        raised = self.tokens[self.place - 2].text in ("^", "_") or self.peek(1).text in ("^", "!")
        if previous.type is token.type is Type.NUMBER and (not raised or token.gap is Gap.NONE):
            raise token.error("two numbers stand side by side; join them, or put * between them")
        fraction = (
            [self.peek(ahead).text for ahead in range(1, 7)] if token.text == r"\frac" else []
        )
        is_numeral = previous.type is Type.NUMBER and self.peek(-2).text not in ("^", "_", r"\frac")
        if is_numeral and _NUMERICAL_FRACTION.match(" ".join(fraction)):
            raise token.error(r"this may be a mixed number; put + or \cdot before the fraction")

    def at_factor(self) -> bool:
        token = self.peek()
        if token.type is Type.WORD:
            if token.text in ADJECTIVES or token.text in piecewise_notation.JOINING_WORDS:
                return token.text in self.context.scope.definitions
            return token.text not in KEYWORDS or remainder_signs.at_call(self)
        if token.text == "|":
            return brackets.bar_opens(self)
        if self.next_are("(", "mod"):
            return remainder_signs.at_bracketed_call(self)
        return token.type in (Type.NUMBER, Type.VALUE) or token.text in _OPENERS

    def _signed(self, read: Callable[[], Node]) -> Node:
        sign = self.accept("+", "-")
        if sign is None:
            return read()
        with self.nested():
            operand = self._signed(read)
        return Neg(operand, span=self.span_from(sign)) if sign.text == "-" else operand

    def power(self) -> Node:
        first = self.peek()
        with self.nested():
            start = self.place
            tree = self.atom()
            if first.text in (r"\frac", "{"):
                lookalikes.check_quotient(self, start, tree)
            if first.latex and first.text == "{" and isinstance(tree, Add):
                self._refuse_invisible_brackets(start)
            for _ in range(MAX_DEPTH):
                if self.at("!"):
                    tree = function_signs.factorial(self, tree, first)
                elif self.at("^"):
                    tree = self.raised(tree, first)
                elif self.at("_") and (gaussian := function_signs.with_base(self, tree, start)):
                    tree = gaussian
                elif self.at("_"):
                    raise self.peek().error(
                        "a subscript cannot stand here; since (x)_k rises in some books and falls "
                        "in others, write rf(x, k) or ff(x, k)"
                    )
                else:
                    break
        return tree

    def _refuse_invisible_brackets(self, start: int) -> None:
        """`2{a+b}` is printed as 2a + b."""
        before, brace = self.tokens[start - 1], self.tokens[start]
        inner = not self.inside(start, ("+", "-"))
        is_free = before.type is Type.END or before.text in _BEFORE_A_SUM
        if not inner and (not is_free or self.at_factor() or self.at("^", "!", "*", "/")):
            raise brace.error("LaTeX does not print these braces; write ( ) if they group")

    def raised(self, base: Node, first: Token) -> Node:
        caret = self.expect("^")
        lookalikes.check_exponent(self, base, caret)
        braces = next(ahead for ahead in count() if self.peek(ahead).text != "{")
        if name := _FACTORIAL_POWERS.get(self.peek(braces).text, ""):
            self.place += braces + 1
            length = self.script()
            for _ in range(braces):
                self.expect("}")
            return Call(name, (base, length), span=self.span_from(first))
        # As in LaTeX, braces end an exponent: x^{2}! and x²! are factorials of a power.
        exponent = self.script() if caret.latex or self.at("{") else self._signed(self.power)
        if self.at("^"):
            raise self.peek().error("two exponents in a row are ambiguous; use brackets")
        return Pow(base, exponent, span=self.span_from(first))

    def script(self) -> Node:
        """An exponent, a subscript or a command's argument: one symbol, or a group."""
        with self.nested():
            token = self.peek()
            if token.type is Type.NUMBER and self.latex and len(token.text) > 1:
                digits = shortened(token.text)
                raise token.error(f"LaTeX takes one digit here; write {{{digits}}}, or add a space")
            if token.type is Type.WORD:
                return names.lone_word(self)
            return self._signed(self.script) if self.at("+", "-") else self.atom()

    def atom(self) -> Node:
        token = self.peek()
        if token.type is Type.NUMBER:
            return Num(number_value(self.advance()), span=token.span)
        if token.type is Type.VALUE:
            return self._python_value(self.advance())
        if self.in_limit and token.text not in self.context.scope.definitions:
            if token.text in names.INFINITIES:
                return Infinity(span=self.advance().span)
            if token.text == "minf":  # Maxima's
                return Neg(Infinity(), span=self.advance().span)
        if binders.at_binder(self):
            return binders.read(self)
        if (piecewise := piecewise_notation.read(self)) is not None:
            return piecewise
        if token.type is Type.WORD and (token.text not in KEYWORDS or self.next_are("mod", "(")):
            return names.read(self)
        if token.text in BRACKETS or token.text in brackets.COMMANDS or token.text == "|":
            return brackets.read(self)
        if token.text == "!":
            return function_signs.subfactorial(self)
        raise self.unexpected("an expression")

    def _python_value(self, token: Token) -> Node:
        values, name = self.context.scope.values, token.text[1:]
        if name not in values:
            advice = suggestion(name, values)
            raise token.error(f"there is no Python variable named {shortened(name)}{advice}")
        return replace(values[name], span=token.span)

    def listed(self, read: Callable[[], Node], opener: str = "(") -> Sequence[Node]:
        """Items in brackets, set apart by commas."""
        self.expect(opener)
        items: list[Node] = []
        while not self.at(BRACKETS[opener]) and (not items or self.accept(",")):
            items.append(read())
        self.expect(BRACKETS[opener])
        return items
