"""A change to the inputs that a page offers in one click."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from solver.workbook.findings import Position
from solver.workbook.tables import Tables


@dataclass(frozen=True)
class Edit:
    change: Callable[[Tables], Tables]  # of the inputs as they are then, which may be newer than the plan
    where: Position  # that Undo leads to
    then_run: bool = False
