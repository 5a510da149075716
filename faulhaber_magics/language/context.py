"""What the names in one input mean."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

from faulhaber_magics.language.notation import Notation, by_head
from faulhaber_magics.language.signature import Scope, Signature
from faulhaber_magics.language.tree import Definition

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
}
ADJECTIVES = PREDICATES | {"positive", "nonnegative", "integer"}
CONDITION_WORDS = KEYWORDS | ADJECTIVES | SYNONYMS.keys() | {"only", "not"}
TRANSCENDENTAL = frozenset(["sin", "cos", "tan", "log", "ln", "sinh", "cosh", "tanh", "lim"])

_SHORTEST_CAPITALISED = 3


@dataclass(frozen=True)
class Context:
    vocabulary: Vocabulary
    scope: Scope
    being_defined: str = ""

    @cached_property
    def notations(self) -> dict[str, list[Notation]]:
        return by_head(self.vocabulary.values())

    def signature(self, word: str) -> Signature | None:
        """The OEIS and Mathematica capitalise: `Fibonacci(n)`, `Stirling2(n, k)`."""
        if word not in self.vocabulary and len(word) >= _SHORTEST_CAPITALISED:
            word = word[0].lower() + word[1:]
        return self.vocabulary.get(word)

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
