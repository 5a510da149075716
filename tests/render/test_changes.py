import pytest
from render.reading import shown, statement

from faulhaber_magics.render.blocks import Prose
from faulhaber_magics.render.changes import mark_changes
from faulhaber_magics.render.output import to_latex, to_unicode


def marked(before, after):
    return mark_changes(statement(before), statement(after))


@pytest.mark.parametrize(
    ("before", "after", "expected"),
    [
        ("y = n(n-1)/2", "y = n(n+1)/2", "y = n(n ⟦+ 1⟧)/2"),
        ("y = a + b", "y = a - b", "y = a ⟦- b⟧"),
        ("y = -x^2", "y = x^2", "y = ⟦x²⟧"),
        ("y = x^2", "y = x^3", "y = x^⟦3⟧"),
        ("y = sum(k, k=1..n)", "y = sum(k, k=0..n)", "y = ∑(k, k=⟦0⟧..n)"),
        ("y = F(n) + 1", "y = L(n) + 1", "y = ⟦Lₙ⟧ + 1"),
        ("y = n(n+1)", "y = 2n(n+1)", "y = ⟦2⟧n(n + 1)"),
        ("y = n", "y = n + 1", "y = n ⟦+ 1⟧"),
        ("y = 3 n (n+1)", "y = 3 n", "y = ⟦3n⟧"),
        ("y = x(n+1)^2 + x", "y = x n^2 + x", "y = x ⟦n⟧² + x"),
        ("y = n^2", "y = (n+1)^2", "y = (n ⟦+ 1⟧)²"),
        ("y = C(n,k)", "y = C(k,n)", "y = ⟦C(k, n)⟧"),
        ("y < x", "y <= x", "⟦y ≤ x⟧"),
        ("y = x mod 4", "y = x mod 2", "y ≡ x (mod ⟦2⟧)"),
        ("y = x for n >= 0", "y = x for n >= 0, odd(n)", "y = x for n ≥ 0, ⟦n odd⟧"),
    ],
)
def test_the_smallest_changed_part_is_framed(before, after, expected):
    assert to_unicode(marked(before, after)) == expected


def test_a_mark_needs_no_colour_in_any_medium():
    part = marked("y = 2x", "y = 3x")
    assert shown(Prose(part), "ascii") == "y = [[3]]*x"
    assert to_latex(part) == r"y = \fbox{\(\displaystyle 3\)}x"
