"""The one inexact thing in a tree: a rounded coefficient, which reads back as its decimal."""

from __future__ import annotations

from faulhaber_magics.syntax.tree import Num, node_class


@node_class
class Rounded(Num):
    digits: str
    """The digits to show, as Python writes them: `-0.25`, `1.5e-7`."""
