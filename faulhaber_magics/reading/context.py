"""What the names in one input mean."""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

from faulhaber_magics.reading.advice import ADVICE
from faulhaber_magics.reading.other_names import REWRITTEN_SIGNATURES, SAME_MEANING
from faulhaber_magics.syntax.notation import Notation, by_head
from faulhaber_magics.syntax.signature import Scope, Signature
from faulhaber_magics.syntax.substitution import substitute
from faulhaber_magics.syntax.tree import Call, Definition, Node, Sym, walk

Vocabulary = Mapping[str, Signature]

KEYWORDS = frozenset(["for", "let", "iff", "mod", "in", "and", "is", "all", "where", "with"])
PREDICATES = frozenset(["odd", "even", "prime"])
SUM_WORDS = frozenset(["sum", "Sum", "summation"])
PRODUCT_WORDS = frozenset(["product", "Product", "prod", "Prod"])
RESERVED = KEYWORDS | PREDICATES | SUM_WORDS | PRODUCT_WORDS | {"Sigma"}
SYNONYMS = {
    **dict.fromkeys(["if", "when", "whenever", "provided"], "for"),
    **dict.fromkeys(["any", "each", "every"], "all"),
    "modulo": "mod",
    "primes": "prime",
    "integers": "integer",
    "reals": "real",
}
ADJECTIVES = PREDICATES | {"positive", "nonnegative", "integer", "real"}
CONDITION_WORDS = KEYWORDS | ADJECTIVES | SYNONYMS.keys() | {"only", "not"}
TRANSCENDENTAL = frozenset(["sin", "cos", "tan", "log", "ln", "sinh", "cosh", "tanh", "lim"])
"""In LaTeX these are whole words even with no backslash."""
OPERATOR_NAMES = (TRANSCENDENTAL - {"lim"}) | set(
    re.findall(r"\w+", "cot sec csc coth asin acos atan arcsin arccos arctan")
)
"""The functions whose argument needs no brackets."""

_SHORTEST_CAPITALISED = 3


def _is_capital_pi(tree: Node) -> bool:
    """The Greek capital is a variable, although Maple and Mathematica spell the constant so."""
    if not isinstance(tree, Sym) or tree.name != "Pi" or tree.span is None:
        return False
    return tree.span.source[tree.span.start : tree.span.end] != "Pi"


@dataclass(frozen=True)
class Context:
    vocabulary: Vocabulary
    scope: Scope
    being_defined: str = ""

    @cached_property
    def notations(self) -> dict[str, list[Notation]]:
        return by_head(self.vocabulary.values())

    @cached_property
    def constants(self) -> dict[str, Node]:
        named = self.vocabulary.items()
        return {word: Call(each.name, ()) for word, each in named if not each.parameters}

    @cached_property
    def lettered(self) -> dict[str, Signature]:
        """The functions that a Greek letter may stand for."""
        return {each.letter: each for each in self.vocabulary.values() if each.letter}

    def with_constants(self, tree: Node, hidden: Collection[str] = ()) -> Node:
        """A constant's name is read as a variable until it is known that nothing binds it."""
        names = tree.free.intersection(self.constants).difference(hidden)
        if "Pi" in names and any(map(_is_capital_pi, walk(tree))):
            names -= {"Pi"}
        return substitute(tree, {name: self.constants[name] for name in names})

    def signature(self, word: str) -> Signature | None:
        """The OEIS and Mathematica capitalise: `Fibonacci(n)`, `Stirling2(n, k)`."""
        found = self._spelt(word)
        if found is None and len(word) >= _SHORTEST_CAPITALISED and word not in ADVICE:
            found = self._spelt(word[0].lower() + word[1:])
        return found if found is not None and found.parameters else None

    def _spelt(self, word: str) -> Signature | None:
        ours = word if word in self.vocabulary else SAME_MEANING.get(word, word)
        return self.vocabulary.get(ours) or REWRITTEN_SIGNATURES.get(word)

    def is_name(self, word: str) -> bool:
        return word in RESERVED or word in self.scope.definitions or bool(self.signature(word))

    def with_definition(self, definition: Definition) -> Context:
        definitions = {**self.scope.definitions, definition.name: definition}
        return Context(self.vocabulary, replace(self.scope, definitions=definitions))

    def without(self, names: tuple[str, ...]) -> Context:
        """Parameters hide definitions of the same name."""
        kept = {
            name: meaning for name, meaning in self.scope.definitions.items() if name not in names
        }
        return Context(self.vocabulary, replace(self.scope, definitions=kept))
