"""Sales history and Lot history. No plan depends on them, so their faults are only warnings."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from solver.language import msg
from solver.model.case import Flags
from solver.workbook.findings import Finding, Report, Severity
from solver.workbook.tables import Table, Tables
from solver.workbook.validate.rows import Rows


def check_history(tables: Tables) -> tuple[Finding, ...]:
    return tuple(each for table in tables.histories.values() for each in as_warnings(sound_rows(table)[2]))


def sound_rows(table: Table) -> tuple[Rows, Flags, tuple[Finding, ...]]:
    """The rows, which of them have no fault, and an error for each fault."""
    report = Report()
    rows = Rows(table, report)
    rows.check()
    sound = np.ones(len(rows), dtype=bool)
    for place, column in enumerate(table.sheet.columns if not rows.clean else ()):
        read = np.array([value is not None for value in rows.values(place)], dtype=bool)
        sound &= read if column.required else read | ~rows.given(place)
    if table.sheet.key == "sales_history":
        undated = ~rows.given("date") & ~rows.given("month")
        for i in np.flatnonzero(undated):
            rows.error(i, "date", msg("Neither a date nor a month is given. Fill in one of them."))
        sound &= ~undated
    return rows, sound, report.findings()


def as_warnings(errors: tuple[Finding, ...]) -> list[Finding]:
    return [
        replace(
            error,
            severity=Severity.WARNING,
            message=msg("{problem} The forecast leaves this out.", problem=error.message),
        )
        for error in errors
    ]
