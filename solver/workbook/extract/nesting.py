"""Which rows of an outlined report stand under which."""

from __future__ import annotations

from collections.abc import Iterator, Sequence


def nesting(depths: Sequence[int]) -> Iterator[tuple[list[int], bool]]:
    """For each row, the rows from its outermost group down to itself, and whether it heads a group."""
    path: list[int] = []
    for row, depth in enumerate(depths):
        path = [*(above for above in path if depths[above] < depth), row]
        yield path, row + 1 < len(depths) and depths[row + 1] > depth
