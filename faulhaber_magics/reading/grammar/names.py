"""Reading a word: a variable, a definition, a call, or the head of some notation."""

from __future__ import annotations

from typing import TYPE_CHECKING

from faulhaber_magics.errors import FaulhaberError
from faulhaber_magics.reading.advice import advice_on, is_product_of_letters
from faulhaber_magics.reading.context import KEYWORDS, PREDICATES, RESERVED
from faulhaber_magics.reading.grammar import (
    function_signs,
    operator_names,
    sequence_names,
    subscripts,
)
from faulhaber_magics.reading.latex.stream import typed
from faulhaber_magics.reading.other_names import SAME_MEANING, tree_of
from faulhaber_magics.reading.tokens import Gap, Token, Type
from faulhaber_magics.syntax.signature import Kind, Signature
from faulhaber_magics.syntax.spelling import GREEK, is_variable, misspelt, shortened
from faulhaber_magics.syntax.substitution import fresh_name
from faulhaber_magics.syntax.tree import ZERO, Defined, Infinity, Items, Node, Product, Series, Sym

if TYPE_CHECKING:
    from faulhaber_magics.reading.grammar.reader import Reader

INFINITIES = frozenset(["oo", "inf", "infinity", "Infinity", "infty", "Inf", r"\infty"])


def read(reader: Reader) -> Node:
    word = reader.advance()
    if sequence_names.is_sequence(word, reader.context):
        return sequence_names.read_term(reader, word)
    if (operator := operator_names.read(reader, word)) is not None:
        return operator
    if (
        reader.at("_")
        and (name := f"{word.text}_{reader.peek(1).text}") in reader.context.constants
    ):
        reader.place += 2
        return Sym(name, span=reader.span_from(word))
    if reader.at("_") and word.text != "lim":
        return subscripts.read(reader, word)
    definition = reader.context.scope.definitions.get(word.text)
    if definition is not None:
        return subscripts.use_definition(reader, word, definition)
    signature = reader.context.signature(word.text)
    if word.text == "gamma" and typed(word) in (r"\gamma", "γ"):  # Only the capital is Euler's.
        signature = None
    if subscripts.at_arguments(reader):
        if signature is not None and not _is_factor(reader, word, signature):
            return _call(reader, word, signature)
        if not _may_multiply(reader, word) and (tree := function_signs.lettered_call(reader, word)):
            return tree
        _refuse_unknown_function(reader, word)
    elif signature is not None and not is_variable(word.text):
        if signature.variadic and reader.at(r"\{"):  # \min\{a, b\}
            return _call(reader, word, signature)
        if not reader.latex or not signature.accepts(1) or not reader.at_factor():
            raise word.error(f"{word.text} is a function; write {signature}")
        braced = reader.at("{")
        call = tree_of(signature, (reader.script(),), reader.span_from(word))
        if not braced and (reader.at_factor() or reader.at("^", "!", "/", "_")):
            raise word.error(f"it is unclear how far {word.text} reaches; write {signature}")
        return call
    return variable(reader, word)


def lone_word(reader: Reader) -> Node:
    """A script that is one word: the n of `x^n(x+1)` takes no arguments."""
    word = reader.peek()
    definition = reader.context.scope.definitions.get(word.text)
    if definition is not None and not definition.parameters:
        return Defined(definition, span=reader.advance().span)
    return variable(reader, reader.advance()) if is_variable(word.text) else reader.atom()


def variable(reader: Reader, word: Token) -> Sym:
    if not is_variable(word.text) and word.text not in reader.context.constants:
        raise unknown_word(reader, word)
    return Sym(word.text, span=word.span)


def index_name(reader: Reader) -> str:
    """The variable that a sum, a range or a definition binds."""
    if reader.peek().type is not Type.WORD or reader.peek().text in KEYWORDS:
        raise reader.unexpected("a variable")
    word = reader.advance()
    name = subscripts.take_subscripted_name(reader, word) if reader.at("_") else word.text
    if name is None or not is_variable(name):
        raise word.error(f"{shortened(word.text)} cannot be a variable; use one letter")
    return name


def _is_factor(reader: Reader, word: Token, signature: Signature) -> bool:
    """`s(s+1)` is a product, since the function s takes two arguments."""
    if not is_variable(word.text) or reader.inside(reader.place, ","):
        return False
    if word.text in GREEK:  # gamma (gamma + 1)
        return typed(word) != r"\operatorname" and _may_multiply(reader, word)
    if signature.accepts(1):
        return reader.peek().gap is Gap.WIDE
    return _may_multiply(reader, word)


def _may_multiply(reader: Reader, word: Token) -> bool:
    spaced = reader.peek().gap >= (Gap.WIDE if reader.latex else Gap.SPACE)
    return spaced or word.text in reader.variables


def _refuse_unknown_function(reader: Reader, word: Token) -> None:
    several = reader.inside(reader.place, ",")
    if is_variable(word.text) and (several or not _may_multiply(reader, word)):
        product = "" if several else f", or write {word.text}*(...) for a product"
        raise word.error(f"{word.text} is not a known function; define it with let{product}")


def _call(reader: Reader, word: Token, signature: Signature) -> Node:
    places = iter(range(len(reader.tokens)))

    def argument() -> Node:
        place = next(places)
        if (signature.name, place) == ("qpochhammer", 2) and reader.at(*INFINITIES):
            return Infinity(span=reader.advance().span)
        if signature.kind(place) is not Kind.LIST:
            return reader.expression()
        first = reader.peek()
        if not reader.at("[", "(", "{", r"\{"):
            raise reader.unexpected(f"a list in square brackets, as {signature} takes")
        items = reader.listed(reader.expression, first.text)
        return Items(tuple(items), span=reader.span_from(first))

    arguments = tuple(reader.listed(argument, reader.peek().text))
    span = reader.span_from(word)
    if not signature.accepts(len(arguments)):
        raise subscripts.wrong_count(str(signature), arguments, span)
    if arguments and isinstance(arguments[-1], Infinity):
        a, q, _ = arguments
        index = fresh_name("k", a.free | q.free)
        return Series(Product, 1 - a * q ** Sym(index), index, ZERO, span=span)
    for place, given in enumerate(arguments):
        if signature.kind(place) is Kind.VARIABLE and not isinstance(given, Sym):
            name = signature.parameters[place][0]
            raise FaulhaberError(f"in {signature}, {name} must be a variable", given.span)
    tree = tree_of(signature, arguments, span)
    function_signs.check_multinomial(tree)
    return tree


def unknown_word(reader: Reader, word: Token) -> FaulhaberError:
    text = shortened(word.text)
    if text in INFINITIES:
        return word.error(f"{text} is not a number; it can only end a range, as in k=1..oo")
    if text == "lim":
        return word.error("limits are not taken; write a series as sum(e, k=1..oo)")
    if text.startswith("\\"):
        return word.error(f"{text} is not known notation without its subscript")
    if text in PREDICATES:
        return word.error(f"{text}(...) is a condition, and cannot stand in an expression")
    if text in reader.context.scope.values:
        return word.error(f"unknown name {text}; write ${text} for the Python variable")
    if advice := advice_on(text):
        return word.error(f"unknown name {text}; {advice}")
    context, is_called = reader.context, reader.at("(", "[")
    ours = [*context.vocabulary, *context.scope.definitions, *RESERVED, *GREEK]
    meant = misspelt(text, ours) or misspelt(text, SAME_MEANING)
    if not word.latex and not reader.at("(") and is_product_of_letters(text):
        meant = " ".join(text)
    if meant is not None and meant != text:
        return word.error(f"unknown name {text}; did you mean {meant}?")
    if is_called:
        advice = "%faulhaber functions lists the functions, and let defines a new one"
    elif word.latex:
        return word.error(f"the word {text} is not read; write conditions as in for n >= 1")
    else:
        advice = "a variable is one letter or a Greek name, and a product needs a space or *"
    return word.error(f"unknown name {text}; {advice}")
