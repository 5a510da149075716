"""What a medium can draw. Brackets, signs and line breaks are decided elsewhere, once for all."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Literal

from faulhaber_magics.render.blocks import Tone
from faulhaber_magics.render.boxes import Box, Break, Item
from faulhaber_magics.render.symbols import Fence, Symbol

Rows = Sequence[Sequence[Box]]

_DIGIT_GROUP = 10
_ROOM_FOR_A_SIGN = 3


class Pen(ABC):
    medium: Literal["unicode", "ascii", "latex"]
    column_gap: int

    @abstractmethod
    def literal(self, text: str) -> Box:
        """Digits and punctuation, which every medium spells alike."""

    @abstractmethod
    def symbol(self, symbol: Symbol) -> Box: ...

    @abstractmethod
    def variable(self, name: str) -> Box: ...

    @abstractmethod
    def function(self, name: str) -> Box: ...

    @abstractmethod
    def words(self, text: str, tone: Tone | None = None) -> Box:
        """Printable text, as text."""

    @abstractmethod
    def space(self, columns: int) -> Box: ...

    @abstractmethod
    def operator_space(self) -> Box:
        """What stands on either side of `+` and `=`."""

    @abstractmethod
    def join(self, boxes: Sequence[Box]) -> Box:
        """Side by side, on one baseline."""

    @abstractmethod
    def fraction(self, top: Box, bottom: Box) -> Box: ...

    @abstractmethod
    def binomial(self, top: Box, bottom: Box) -> Box: ...

    @abstractmethod
    def raised(self, exponent: Box, base: Box, flat: bool) -> Box | None:
        """The exponent, to stand after its base. None if it cannot be raised."""

    @abstractmethod
    def lowered(self, subscript: Box) -> Box | None: ...

    @abstractmethod
    def with_limits(self, sign: Symbol, times: Box | None, below: Box, above: Box) -> Box: ...

    @abstractmethod
    def fences(self, fence: Fence, inside: Box, apart: bool) -> tuple[Box, Box]:
        """Brackets of the right height. If `apart`, they may fall on different lines."""

    @abstractmethod
    def coloured(self, box: Box, tone: Tone) -> Box: ...

    @abstractmethod
    def framed(self, box: Box, small: bool) -> Box: ...

    @abstractmethod
    def columns(self, rows: Rows, alignments: str) -> Box:
        """Each column is flush `l` or `r`. A row with no cells is a gap."""

    @abstractmethod
    def table(self, rows: Rows, alignments: str, heading: int) -> Box:
        """With rules under the first `heading` rows and beside the first column."""

    def row(self, items: Sequence[Item]) -> Box:
        boxes = [item.glue if isinstance(item, Break) else item for item in items]
        return boxes[0] if len(boxes) == 1 else self.join(boxes).opening_to(lambda: items)

    def fenced(self, fence: Fence, inside: Box) -> Box:
        def around(apart: bool) -> list[Box]:
            left, right = self.fences(fence, inside, apart)
            return [left, inside, right]

        return self.join(around(False)).opening_to(lambda: around(True))

    def digits(self, text: str) -> Box:
        return self.divisible(text, self.literal, _DIGIT_GROUP)

    def divisible(self, text: str, draw: Callable[[str], Box], group: int) -> Box:
        """Text that is cut after some multiple of `group` characters, if no line can hold it."""

        def pieces(room: float) -> list[Item]:
            size = max(int(room - _ROOM_FOR_A_SIGN) // group * group, group)
            if size >= len(text):
                size = max(len(text) // 2 // group * group, group)
            cuts = (text[start : start + size] for start in range(0, len(text), size))
            return [item for cut in cuts for item in (Break(), self.divisible(cut, draw, group))][
                1:
            ]

        box = draw(text)
        return Box(box.lines, box.width, opened=pieces, face=box.face) if len(text) > group else box

    def throughout(self, box: Box, change: Callable[[Box], Box]) -> Box:
        """Change a box, and likewise the pieces that it may open to."""

        def changed(item: Item) -> Item:
            return self.throughout(item, change) if isinstance(item, Box) else item

        opened = box.opened
        if opened is None:
            return replace(change(box), opened=None)
        return replace(change(box), opened=lambda room: list(map(changed, opened(room))))
