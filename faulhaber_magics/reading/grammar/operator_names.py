r"""Functions that books write as operators: `\sin 2x`, `\sin^2 x`, `\log_2 n`, `Li_2(x)`.

An argument without brackets runs over numbers, letters, fractions and roots, up to the next
function, sum or wide space. Wherever it could have stopped elsewhere, a note says how it was read.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from faulhaber_magics.reading.context import OPERATOR_NAMES
from faulhaber_magics.reading.grammar import function_signs
from faulhaber_magics.reading.other_names import tree_of
from faulhaber_magics.reading.tokens import Gap, Token, Type
from faulhaber_magics.syntax.notes import note
from faulhaber_magics.syntax.spelling import is_counting_letter, is_variable
from faulhaber_magics.syntax.tree import ONE, Add, Call, Div, Mul, Neg, Node, Num, Pow, Sym, walk

if TYPE_CHECKING:
    from faulhaber_magics.reading.grammar.reader import Reader

_OF_ANGLES = ("sin", "cos", "tan", "cot", "sec", "csc", "sinh", "cosh", "tanh", "coth")
_LOGARITHMS = ("ln", "log")
_POWERED_LETTERS = ("zeta", "Gamma")
_BRACKETS = ("(", "[", r"\{")


def read(reader: Reader, word: Token) -> Node | None:
    """The reader stands after the word, and stays there on None."""
    if word.text in reader.context.scope.definitions:
        return None
    if word.text == "Li" and reader.accept("_"):
        order = reader.script()
        return _powered(reader, word, lambda x: Call("polylog", (order, x)))
    if word.text in _POWERED_LETTERS and _at_powered_call(reader, word):
        name = word.text.lower()
        return _powered(reader, word, lambda x: Call(name, (x,)))
    signature = reader.context.signature(word.text)
    if word.text not in OPERATOR_NAMES or signature is None:
        return None
    base = reader.script() if word.text == "log" and reader.accept("_") else None

    def applied(argument: Node) -> Node:
        span = reader.span_from(word)
        tree = tree_of(signature, (argument,), span)
        if base is None or base == Sym("e"):
            return tree
        return Div(tree, Call("log", (base,), span=base.span), span=span)

    return _powered(reader, word, applied)


def _at_powered_call(reader: Reader, word: Token) -> bool:
    r"""`\zeta^2(3)` and `\Gamma^2(1/4)`, where the letter stands nowhere as a variable."""
    if not word.latex or not reader.at("^"):
        return False
    for place in reader.places[word.text]:
        after = place + 1
        if reader.tokens[after].text == "^":
            after = reader.partners.get(after + 1, after + 1) + 1
        if after not in reader.partners or reader.tokens[after].text != "(":
            return False
    return True


def _powered(reader: Reader, word: Token, applied: Callable[[Node], Node]) -> Node:
    exponent = None
    if caret := reader.accept("^"):
        is_bracketed = caret.latex and reader.next_are("{", "(")
        exponent = reader.script()
        is_inverse = exponent == Neg(ONE)
        if is_inverse and word.text in ("sin", "tan"):
            arguments = (_argument(reader, word),)
            tree: Node = Call(f"a{word.text}", arguments, span=reader.span_from(word))
            note(word.span, f"{word.text} to the power -1 is read as the inverse, ", tree)
            return tree
        if is_bracketed or is_inverse:
            raise caret.error(
                f"this exponent may mean an inverse or an iterate; write {word.text}(x)^k "
                "for a power"
            )
    tree = applied(_argument(reader, word))
    return tree if exponent is None else Pow(tree, exponent, span=reader.span_from(word))


def _argument(reader: Reader, word: Token) -> Node:
    if not reader.at_factor() and not reader.at("-"):
        raise word.error(f"{word.text} is a function; write {word.text}(x)")
    first, takes_angle = reader.peek(), word.text in _OF_ANGLES
    if reader.at("(") and reader.inside(reader.place, (",",)):
        advice = "; systems differ on the place of a base, so write log(x)/log(b)"
        raise word.error(f"{word.text} takes one argument{advice * (word.text == 'log')}")
    if reader.at(*_BRACKETS, "{"):
        factors = [reader.listed(reader.expression, first.text)[0]] if _is_plain(reader) else []
        factors = factors or [reader.atom()]
        if word.latex and word.text in _LOGARITHMS and reader.at("!", "^", "("):
            return _before_script(reader, word, first, factors[0])
        # In \sin(n+1)x the bracket is only the start of the angle.
        is_count = isinstance(factors[0], Add) and _is_count(factors[0])
        if not (takes_angle and word.latex and is_count and _at_angle(reader)):
            return factors[0]
    elif reader.accept("-"):
        raise first.error(f"put brackets round the argument of {word.text}")
    else:
        factors = [reader.power()]
    while _continues(reader, factors, takes_angle):
        factors.append(reader.power())
    argument = (
        factors[0] if len(factors) == 1 else Mul(tuple(factors), span=reader.span_from(first))
    )
    if takes_angle and reader.at("/") and _may_divide_angle(reader, argument):
        raise word.error(f"it is unclear how far {word.text} reaches; write {word.text}(...)")
    if len(factors) > 1 or reader.at("/", "(") or isinstance(argument, Pow):
        is_usual = not any(isinstance(f, Pow) and f.exponent.free for f in factors[1:])
        note(word.span, f"the argument of {word.text} is read as ", argument, minor=is_usual)
    return argument


def _before_script(reader: Reader, word: Token, opener: Token, inside: Node) -> Node:
    r"""`\ln (2n)!` is the logarithm of a factorial, but `\ln (2n)^k` may be either power."""
    if reader.at("!"):
        inside = function_signs.factorial(reader, inside, opener)
    advice = ", without the exponent" * reader.at("^")
    note(word.span, f"the argument of {word.text} is read as ", inside, advice, minor=True)
    return inside


def _is_plain(reader: Reader) -> bool:
    """Round or square brackets that hold something."""
    return reader.at("(", "[") and reader.partners.get(reader.place) != reader.place + 1


def _is_count(tree: Node) -> bool:
    return all(map(is_counting_letter, tree.free)) and not any(
        isinstance(part, Call) or part == Sym("pi") for part in walk(tree)
    )


def _at_letter(reader: Reader) -> bool:
    """A variable, and not the head of a function or a sequence."""
    token, following = reader.peek(), reader.peek(1)
    if token.type is not Type.WORD or not is_variable(token.text):
        return False
    if following.text == "_":
        return token.text not in reader.context.notations
    definition = reader.context.scope.definitions.get(token.text)
    if definition is not None:
        return not definition.parameters
    return following.text != "(" or token.text in reader.variables or token.text == "pi"


def _at_angle(reader: Reader) -> bool:
    if reader.peek().gap is Gap.WIDE:
        return False
    is_angle = _at_letter(reader) and not is_counting_letter(reader.peek().text)
    return reader.at(r"\frac") or (is_angle and reader.peek(1).text != "^")


def _continues(reader: Reader, factors: list[Node], takes_angle: bool) -> bool:
    if not reader.at_factor() or reader.peek().gap is Gap.WIDE:
        return False
    if _at_letter(reader):
        return True
    # Only a coefficient, as in \cos 2(k+1)x or \sin \pi\sqrt{2}, waits for more.
    is_coefficient = all(_is_count(f) or f == Sym("pi") for f in factors)
    return takes_angle and is_coefficient and reader.at("(", r"\frac", r"\sqrt")


def _may_divide_angle(reader: Reader, argument: Node) -> bool:
    r"""`\sin x/2` and `\sin \pi/n` may, but not `\sin x/x` or `\sin x/\cos x`."""
    divisor = reader.peek(1).text
    is_multiple_of_pi = "pi" in argument.free or isinstance(argument, Num)
    return divisor not in OPERATOR_NAMES and (is_multiple_of_pi or divisor not in argument.free)
