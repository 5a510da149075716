"""Linear forms that are read off a tree, against the evaluator."""

import random

from flint import fmpq

from faulhaber_magics.algebra.evaluate import evaluate
from faulhaber_magics.algebra.ratio import Ratio, ordered
from faulhaber_magics.domains.polynomials import as_linear, evident_form, linear, plain
from faulhaber_magics.domains.region import Region
from faulhaber_magics.syntax.tree import Add, Mul, Neg, Num, Sym

LEAVES = [*map(Sym, "knx"), *(Num(fmpq(n)) for n in (0, 1, -1, 3, 2**70)), Num(fmpq(1, 2))]


def random_tree(chooser, depth):
    if not depth or chooser.random() < 0.3:
        return chooser.choice(LEAVES)
    parts = tuple(random_tree(chooser, depth - 1) for _ in range(chooser.randint(2, 3)))
    return chooser.choice([Add(parts), Add(parts), Mul(parts), Neg(parts[0])])


def test_a_form_has_the_value_of_its_tree():
    chooser, region, evident = random.Random(1), Region(frozenset("kn")), 0
    for _ in range(500):
        tree = random_tree(chooser, 3)
        value = Ratio.of(evaluate(tree))
        assert plain(tree) == value
        assert linear(tree, region) == as_linear(value, region)
        evident += bool(tree.children) and evident_form(tree) is not None
    assert evident > 50


def test_unused_atoms_change_neither_a_value_nor_its_hash():
    chooser, atoms = random.Random(2), ordered(map(Sym, "aklnxz"))
    for _ in range(200):
        top, bottom = (Ratio.of(evaluate(random_tree(chooser, 2))) for _ in range(2))
        value = top if bottom.is_zero() else top / bottom
        wide = value.over(atoms)
        assert wide == value and hash(wide) == hash(value) and wide.used() == value.used()
