"""A finding that knows the figures which would settle it."""

from __future__ import annotations

from dataclasses import dataclass

from solver.language import Message
from solver.workbook.findings import Finding
from solver.workbook.tables import Tables, edits


@dataclass(frozen=True, kw_only=True)
class Proposal(Finding):
    action: Message  # what its button says
    cells: tuple[tuple[int, int, float], ...]  # the row's number, the column and the value

    def applied(self, tables: Tables) -> Tables:
        """Rows may have come or gone since the check, but they keep their numbers."""
        assert self.position
        rows = {number: row for row, (number, _) in enumerate(tables[self.position.sheet].origins)}
        values = {(rows[number], column): value for number, column, value in self.cells if number in rows}
        return edits.set_cells(tables, self.position.sheet, values)
