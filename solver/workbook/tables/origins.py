"""The origins of a long table's rows, in a twelfth of the memory that a tuple of them takes."""

from __future__ import annotations

from array import array
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from operator import eq
from typing import Any

Origin = tuple[int, int]  # a row's number in Excel and the index of its layout


class Origins(Sequence[Origin]):
    """Equal to the tuple of the same origins. A slice is such a tuple."""

    def __init__(self, origins: Iterable[Origin]) -> None:
        flat = array("i", chain.from_iterable(origins))
        self._numbers, self._layouts = flat[::2], flat[1::2]

    def __len__(self) -> int:
        return len(self._numbers)

    def __iter__(self) -> Iterator[Origin]:
        return zip(self._numbers, self._layouts, strict=True)

    def __getitem__(self, at: Any) -> Any:
        found = self._numbers[at], self._layouts[at]
        return tuple(zip(*found, strict=True)) if isinstance(at, slice) else found

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sequence) and len(self) == len(other) and all(map(eq, self, other))
