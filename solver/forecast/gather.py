"""The input's own history and the files that add to it, made ready for a forecast."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from solver.forecast.choices import Choices
from solver.forecast.files import HISTORIES, Reading, net_of_vat, with_names
from solver.forecast.merging import merged
from solver.forecast.run import Prepared, prepare
from solver.language import msg
from solver.workbook.findings import Finding, RefusedError, Severity
from solver.workbook.history.read import INCLUDES_VAT
from solver.workbook.tables import Tables
from solver.workbook.tables.edits import with_table


@dataclass(frozen=True, eq=False)
class Gathered:
    tables: Tables
    prepared: Prepared | None  # None if there is an error among the findings
    findings: tuple[Finding, ...]
    renamed: Mapping[str, tuple[tuple[str, str], ...]]  # by sheet, as `with_names` gives them


def gather(tables: Tables, readings: Sequence[Reading], choices: Mapping[str, Choices]) -> Gathered:
    """`choices` are by sheet. Their VAT comes off the files of that sheet or, with none, off its own rows."""
    findings: list[Finding] = []
    renamed = {}
    try:
        for key in HISTORIES:
            files, vat = [each for each in readings if each.table.sheet.key == key], choices[key].vat
            if vat and not files and tables[key].rows:
                own = net_of_vat(Reading(tables[key], ()), vat)
                remarks = tuple(each for each in tables.remarks if not _is_of_vat(each, key))
                tables = replace(with_table(tables, own.table), remarks=remarks)
                findings += own.findings
            for reading in (net_of_vat(each, vat) for each in files):
                count = len(tables[key].rows) + len(reading.table.rows)
                tables = merged(tables, reading.table)
                findings += reading.findings
                if gone := count - len(tables[key].rows):
                    message = msg("It replaces the earlier rows of the same dates: {count:,}.", count=gone)
                    findings.append(Finding(Severity.NOTE, message, reading.table.title))
            table, renamed[key] = with_names(tables[key], choices[key], tables)
            tables = with_table(tables, table)
        findings += [each for each in tables.remarks if each.position and each.position.sheet in HISTORIES]
        return Gathered(tables, prepare(tables), tuple(findings), renamed)
    except RefusedError as error:
        return Gathered(tables, None, (*error.findings, *findings), renamed)


def includes_vat(tables: Tables, key: str) -> bool:
    """Whether one of the input's own sheets says so."""
    return any(_is_of_vat(remark, key) for remark in tables.remarks)


def _is_of_vat(remark: Finding, key: str) -> bool:
    return remark.message == INCLUDES_VAT and remark.position is not None and remark.position.sheet == key
