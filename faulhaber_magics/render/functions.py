"""Setting functions, sums and products in their usual notation."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from faulhaber_magics.algebra.catalogue import VOCABULARY
from faulhaber_magics.render.boxes import EMPTY, Box, Break, Item
from faulhaber_magics.render.conditions import Setter, piecewise
from faulhaber_magics.render.latex_pen import command, source
from faulhaber_magics.render.style import Binding, Edge, Phrase, Style
from faulhaber_magics.render.symbols import ANGLES, BARS, CEILING, FLOOR, FOLD, PRODUCT, ROUND, SUM
from faulhaber_magics.syntax.arbitrary import is_term
from faulhaber_magics.syntax.notation import Notation, notations
from faulhaber_magics.syntax.spelling import is_variable
from faulhaber_magics.syntax.tree import (
    Binder,
    Call,
    Defined,
    Div,
    Fold,
    Items,
    Mul,
    Node,
    Num,
    Product,
    Sym,
    add,
)

_FENCED = {"floor": FLOOR, "ceil": CEILING, "abs": BARS}
_FACTORIAL_POWERS = {"ff": r"\underline", "gff": r"\underline", "rf": r"\overline"}
_FACTORIAL_SIGNS = {"factorial": "!", "double_factorial": "!!"}
_LETTERS_IN_LATEX = {"phi": "varphi"}
_IN_UNICODE = {"log": "log", "gamma": "Γ", "zeta": "ζ", "digamma": "ψ"}
_SHOWN_AS = {"polynomial_gcd": "gcd"}


def applied(tree: Call | Defined | Binder, style: Style, phrase: Setter) -> Phrase:
    setting = _Setting(style, phrase)
    if isinstance(tree, Binder):
        return setting.binder(tree)
    if isinstance(tree, Defined):
        return setting.defined(tree)
    if is_term(tree):
        return setting.called(setting.box(tree.args[0]), [*map(setting.box, tree.args[1:])])
    if tree.name == "euler_gamma" and style.latex:  # As an operator it is told from a variable.
        return Phrase(source(r"\operatorname{\gamma}", 1.2), Binding.ATOM, Edge.LETTER, Edge.LETTER)
    if not tree.args:
        return setting.letter(tree.name)
    if (found := piecewise(tree, style, phrase)) is not None:
        return found
    return setting.special(tree) or setting.subscripted(tree) or setting.by_name(tree)


def raised(base: Phrase, exponent: Phrase, style: Style) -> Phrase:
    pen = style.pen
    script = pen.raised(exponent.box, base.box, style.flat)

    def with_caret() -> list[Item]:
        caret = source(r"\mathbin{{}^{\wedge}}", 2) if style.latex else pen.literal("^")
        return [caret, style.at_least(Binding.ATOM, exponent).box]

    if script is None:
        box = pen.row([base.box, *with_caret()])
        return Phrase(box, Binding.POWER, base.starts, Edge.CROWDED)
    if exponent.box.opened:
        script = script.opening_to(with_caret)
    return Phrase(pen.row([base.box, script]), Binding.POWER, base.starts, Edge.OTHER)


@dataclass(frozen=True)
class _Setting:
    style: Style
    phrase: Setter

    def box(self, tree: Node) -> Box:
        return self.phrase(tree, self.style).box

    def script(self, tree: Node) -> Box:
        return self.phrase(tree, self.style.script).box

    def called(self, head: Box, arguments: Sequence[Box], could_multiply: bool = False) -> Phrase:
        pen, inside = self.style.pen, self.style.listed(list(arguments))
        bracket = pen.fenced(ROUND, inside)
        if self.style.latex and (inside.tall or could_multiply):
            # \! takes back the gap before \left, and tells a parser that this is no product.
            head = pen.join([head, source(r"\!", 0)])
            bracket = replace(bracket, lines=(rf"\left({inside.lines[0]}\right)",))
        return Phrase(pen.row([head, bracket]), ends=Edge.SEQUENCE)

    def by_name(self, tree: Call) -> Phrase:
        name = tree.name
        if not self.style.ascii:
            name = _SHOWN_AS.get(name, name)
        if self.style.pen.medium == "unicode" and name in VOCABULARY:
            name = _IN_UNICODE.get(name) or min(VOCABULARY[name].names, key=len)
        return self.called(self.style.pen.function(name), [*map(self.box, tree.args)])

    def or_by_name(self, tree: Call, box: Box) -> Box:
        """A form that cannot be broken gives way to the plain call."""
        return box.opening_to(lambda: [self.by_name(tree).box])

    def defined(self, tree: Defined) -> Phrase:
        name, pen = tree.definition.name, self.style.pen
        if tree.args:
            return self.called(pen.variable(name), [*map(self.box, tree.args)])
        return self.letter(name)

    def letter(self, name: str) -> Phrase:
        pen = self.style.pen
        if is_variable(name):
            return Phrase(pen.variable(name), Binding.ATOM, Edge.LETTER, Edge.LETTER)
        return Phrase(pen.variable(name), ends=Edge.CROWDED)

    def special(self, tree: Call) -> Phrase | None:
        style, pen, name = self.style, self.style.pen, tree.name
        if name in _FENCED:
            # Textbooks keep floor(n/2) on the line.
            inside = self.phrase(tree.args[0], style.flattened)
            if inside.box.width > len("(2n + 1)/2") + 2 and not style.flat:
                inside = self.phrase(tree.args[0], style)
            return Phrase(pen.fenced(_FENCED[name], inside.box))
        if name in _FACTORIAL_SIGNS:
            base = style.closed(Binding.ATOM, self.phrase(operand := tree.args[0], style))
            if isinstance(operand, Call) and operand.name == "log":  # log(n)! is read as log(n!).
                base = style.bracketed(base.box)
            box = pen.row([base.box, pen.literal(_FACTORIAL_SIGNS[name])])
            return Phrase(box, Binding.POWER, base.starts, Edge.CROWDED)
        if name == "binomial" and not style.one_line:
            rows = (self.phrase(argument, style.flattened).box for argument in tree.args)
            return Phrase(self.or_by_name(tree, pen.binomial(*rows)))
        if style.latex:
            return self.special_in_latex(tree)
        if name == "sqrt" and not style.ascii:
            inside = style.at_least(Binding.ATOM, self.phrase(tree.args[0], style))
            if inside.starts is Edge.OTHER:
                inside = style.bracketed(inside.box)
            box = pen.row([pen.literal("√"), inside.box])
            return Phrase(box, Binding.POWER, Edge.LETTER, Edge.CROWDED)
        return None

    def special_in_latex(self, tree: Call) -> Phrase | None:
        style, pen, name = self.style, self.style.pen, tree.name
        binding, starts, ends = Binding.POWER, Edge.OTHER, Edge.OTHER
        if name == "sqrt":
            inside = self.box(tree.args[0])
            box = command(r"\sqrt", inside, width=inside.width + 2, tall=inside.tall)
            ends = Edge.CROWDED
        elif name == "exp":
            exponent = self.phrase(tree.args[0], style.script)
            box = raised(Phrase(source(r"\mathrm{e}", 1)), exponent, style).box
        elif name in _FACTORIAL_POWERS:
            base = self.phrase(tree.args[0], style)
            if name == "gff":
                base = Phrase(pen.fenced(ANGLES, base.box))
            base, length = style.closed(Binding.ATOM, base), self.script(tree.args[1])
            exponent = Phrase(command(_FACTORIAL_POWERS[name], length, width=length.width))
            box, starts = raised(base, exponent, style).box, base.starts
        elif name == "eulerian":
            top, bottom = map(self.box, tree.args)
            width = max(top.width, bottom.width) + 3
            box = command(r"\genfrac{\langle}{\rangle}{0pt}{}", top, bottom, width=width, tall=True)
            binding = Binding.ATOM
        elif name == "multinomial":
            total = self.box(add(tree.args))
            box = pen.binomial(total, style.listed([*map(self.box, tree.args)]))
            binding = Binding.ATOM
        elif name in ("qbinomial", "qpochhammer"):
            box, ends = self.with_base(tree), Edge.SEQUENCE
        elif name == "polylog":
            order = pen.lowered(self.script(tree.args[0])) or EMPTY
            box = self.called(pen.join([pen.function("Li"), order]), [self.box(tree.args[1])]).box
            binding, ends = Binding.ATOM, Edge.SEQUENCE
        elif name in VOCABULARY and (letter := VOCABULARY[name].letter):
            # As an operator it is told from a variable of the same letter.
            head = source(rf"\operatorname{{\{_LETTERS_IN_LATEX.get(letter, letter)}}}", 1.2)
            arguments, below = (tree.args, ()) if name == "zeta" else (tree.args[:1], tree.args[1:])
            head = pen.join([head, *(pen.lowered(self.script(r)) or EMPTY for r in below)])
            box, binding, ends = (
                self.called(head, [*map(self.box, arguments)]).box,
                Binding.ATOM,
                Edge.SEQUENCE,
            )
        elif name == "hyper" and all(isinstance(row, Items) for row in tree.args[:2]):
            box, binding, ends = self.hypergeometric(tree), Binding.ATOM, Edge.SEQUENCE
        else:
            return None
        return Phrase(self.or_by_name(tree, box), binding, starts, ends)

    def with_base(self, tree: Call) -> Box:
        """The q-binomial coefficient or the q-Pochhammer symbol, in LaTeX."""
        pen, rows = self.style.pen, [*map(self.box, tree.args[:2])]
        if tree.name == "qbinomial":
            width = max(row.width for row in rows) + 3
            head = command(r"\genfrac{[}{]}{0pt}{}", *rows, width=width, tall=True)
        else:
            head = pen.fenced(ROUND, self.style.listed(rows, ";"))
        return pen.join([head, pen.lowered(self.script(tree.args[2])) or EMPTY])

    def hypergeometric(self, tree: Call) -> Box:
        upper, lower, argument = tree.args
        head = source(f"{{}}_{{{len(upper.children)}}}F_{{{len(lower.children)}}}", 3)
        rows = [self.style.listed([*map(self.box, row.children)]) for row in (upper, lower)]
        return self.called(head, [self.style.listed([*rows, self.box(argument)], ";")]).box

    def subscripted(self, tree: Call) -> Phrase | None:
        """The catalogue's notation, such as B_n(x), where the medium can show it."""
        known = notations(VOCABULARY[tree.name]) if tree.name in VOCABULARY else ()
        notation = next((each for each in known if len(each.places) == len(tree.args)), None)
        head = None if notation is None else self.scripts(notation, tree.args)
        if notation is None or head is None:
            return None
        if not notation.bracketed:
            binding = Binding.ATOM if notation.above is None else Binding.POWER
            return Phrase(self.or_by_name(tree, head), binding, Edge.LETTER, Edge.SEQUENCE)
        arguments = [self.box(tree.args[place]) for place in notation.bracketed]
        could_multiply = any(len(each.places) < len(tree.args) for each in known)
        called = self.called(head, arguments, could_multiply and not isinstance(tree.args[-1], Sym))
        return called._replace(box=self.or_by_name(tree, called.box), starts=Edge.LETTER)

    def scripts(self, notation: Notation, arguments: Sequence[Node]) -> Box | None:
        pen = self.style.pen
        if self.style.latex:
            head = source(re.split(r"[_^(]", notation.template)[0], 1.6 * len(notation.head[-2:]))
        elif notation.head in notation.signature.names and not notation.mark:
            head = pen.literal(notation.head)
        else:
            return None
        scripts: list[Box | None] = []
        if notation.below is not None:
            scripts.append(pen.lowered(self.script(arguments[notation.below])))
        if notation.above is not None:
            order = pen.fenced(ROUND, self.script(arguments[notation.above]))
            scripts.append(pen.raised(order, head, flat=True))
        if notation.mark:
            scripts.append(source(rf"^{{\mathrm{{{notation.mark}}}}}", 2))
        found = [script for script in scripts if script is not None]
        return pen.join([head, *found]) if len(found) == len(scripts) else None

    def binder(self, tree: Binder) -> Phrase:
        style, pen = self.style, self.style.pen
        times = tree.times if isinstance(tree, Fold) else None
        once = isinstance(times, Num) and times.value == 1
        body = self.phrase(tree.body, style)
        if times is not None and _is_knuths(tree) and not style.ascii:
            sign = Phrase(pen.symbol(FOLD))
            head = sign if once else raised(sign, self.phrase(times, style.script), style)
            return self.over(head.box, tree, body)
        if style.one_line:
            return self.binder_as_call(tree, body)
        below = pen.join([pen.variable(tree.index), pen.literal("="), self.script(tree.low)])
        order = None if times is None or once else self.script(times)
        symbol = PRODUCT if isinstance(tree, Product) else SUM
        operator = pen.with_limits(symbol, order, below, self.script(tree.high))
        whole = self.over(operator, tree, body)

        def pieces(room: float) -> Sequence[Item]:
            if operator.width > room / 2 or whole.box.opened is None:
                return [self.binder_as_call(tree, body).box]
            return whole.box.opened(room)

        return whole._replace(box=replace(whole.box, opened=pieces))

    def over(self, operator: Box, tree: Binder, body: Phrase) -> Phrase:
        style = self.style
        # Two product signs side by side are read as two factors.
        is_unclear = isinstance(tree, Product) and isinstance(tree.body, Mul | Div)
        body = (style.closed if is_unclear else style.at_least)(Binding.QUOTIENT, body)
        box = style.pen.row([style.pen.join([operator, style.pen.operator_space()]), body.box])
        return Phrase(box, min(body.binding, Binding.PRODUCT), Edge.OTHER, Edge.OPEN)

    def binder_as_call(self, tree: Binder, body: Phrase) -> Phrase:
        pen = self.style.pen
        low, high = self.script(tree.low), self.script(tree.high)
        start = pen.join([pen.variable(tree.index), pen.literal("=")])
        limits = pen.row([start, low, Break(), pen.literal(".."), high])
        symbol = FOLD if isinstance(tree, Fold) else PRODUCT if isinstance(tree, Product) else SUM
        head = pen.function(symbol.ascii) if self.style.latex else pen.symbol(symbol)
        times = [self.box(tree.times)] if isinstance(tree, Fold) else []
        return self.called(head, [*times, body.box, limits])


def _is_knuths(tree: Binder) -> bool:
    """In `Σ^r n^m` the index is n and runs from 1 to n."""
    from_one = isinstance(tree.low, Num) and tree.low.value == 1
    up_to_n = isinstance(tree.high, Sym) and tree.high.name == tree.index == "n"
    return from_one and up_to_n and "n" in tree.body.free
