"""Reads a file of past sales or lots, or pasted text, as rows of one of the input's sheets."""

from __future__ import annotations

import itertools
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path

from solver.forecast.choices import Choices
from solver.forecast.merging import renumbered
from solver.language import msg
from solver.workbook.extract.conversion import Converter
from solver.workbook.extract.sheets import titles_of
from solver.workbook.findings import Finding, RefusedError, Report, Severity
from solver.workbook.formats.book import book_of, read_file
from solver.workbook.formats.cells import Cell, plain_text, quoted
from solver.workbook.history.delimited import read_delimited
from solver.workbook.history.layout import Layout, find_layout
from solver.workbook.history.read import INCLUDES_VAT, Export, lacking, read_export
from solver.workbook.read_input import without_collection
from solver.workbook.schema.fields import Kind, Sheet
from solver.workbook.schema.inputs import SHEETS
from solver.workbook.tables import Table, Tables
from solver.workbook.text.dates import EPOCH_1900
from solver.workbook.text.names import NameIndex, fold
from solver.workbook.text.units import currency_code
from solver.workbook.validate.cell_rules import check_row_limit
from solver.workbook.validate.history import as_warnings, sound_rows

SALES, LOTS = HISTORIES = "sales_history", "lot_history"
HOMES = {"retailer": "nodes", "product": "products", "region": "regions", "timber": "timber"}
_MOST_MB = 200  # text takes more room than a packed workbook
_MOST_FAULTY = 0.02  # of the rows; more suggests that a column is misread


@dataclass(frozen=True)
class Heading:
    text: str
    key: str  # of the column that it was taken for; empty if none
    example: str


@dataclass(frozen=True, eq=False)
class Reading:
    table: Table  # the sound rows, without VAT and under the input's names
    findings: tuple[Finding, ...]
    headings: tuple[Heading, ...] = ()
    includes_vat: bool | None = None  # as the file says

    @property
    def refused(self) -> bool:
        return any(finding.severity is Severity.ERROR for finding in self.findings)


def try_reading(source: Path | str, choices: Mapping[str, Choices], tables: Tables) -> Reading:
    """As the sheet, of those with choices, that fits best. Errors are among the findings; VAT stays in."""
    names = [name for home in HOMES.values() for name in tables.names(home)]
    report = Report()
    try:
        with without_collection():
            sheet, export, others = _best_export(source, choices, tables, names)
            headings = _headings(export)
            table = read_export(export, sheet, set(map(fold, names)), report)
            includes_vat = export.includes_vat
            del export
            check_row_limit(table)
            table, faults = _sound(table)
    except RefusedError as error:
        return Reading(Table(SHEETS[next(iter(choices))]), error.findings)
    table = with_names(table, choices[sheet.key], tables)[0]
    return Reading(table, (*faults, *report.findings(), *others), headings, includes_vat)


def _best_export(
    source: Path | str, choices: Mapping[str, Choices], tables: Tables, names: list[str]
) -> tuple[Sheet, Export, list[Finding]]:
    sheets = [SHEETS[key] for key in choices]
    data = source.encode(errors="replace") if isinstance(source, str) else read_file(source, _MOST_MB)
    currency, mark = currency_code(plain_text(tables.setting("currency"))), None
    if book := book_of(data):
        titles = [title for sheet in sheets for title in titles_of(book, sheet)] or [
            t for t in book.titles if t not in book.hidden
        ]
        grids = [book.grid(title) for title in titles]
    else:
        spellings = [text for sheet in sheets for column in sheet.columns for text in column.name.spellings]
        grid, mark = read_delimited(data, "" if isinstance(source, str) else source.name, names + spellings)
        grids = [grid]
    converter = Converter(book.epoch if book else EPOCH_1900, currency)
    found = [
        (sheet, Export(grid, find_layout(grid, sheet, choices[sheet.key].columns), converter, mark))
        for grid, sheet in itertools.product(grids, sheets)
    ]
    sheet, export = max(found, key=lambda pair: (*_fit(pair[1].layout, pair[0]), len(pair[1].grid.rows)))
    message = msg('This sheet was left out: only "{title}" was read.', title=export.grid.title)
    return sheet, export, [
        Finding(Severity.WARNING, message, other.grid.title)
        for each, other in found
        if each is sheet and other is not export and not lacking(other.layout, sheet)
    ]  # fmt: skip


def _fit(layout: Layout, sheet: Sheet) -> tuple[bool, int]:
    return not lacking(layout, sheet), sum(c.key in layout.keys for c in sheet.columns if c.kind is Kind.NAME)


def _headings(export: Export) -> tuple[Heading, ...]:
    below = export.grid.rows[export.layout.bottom + 1 :][:20]
    found: dict[str, Heading] = {}
    for field in export.layout.fields:
        level = [other for other in export.layout.fields if other.place == field.place].index(field)
        examples = (quoted(row[field.place]) for row in below[level:] if row[field.place] != "")
        found.setdefault(fold(field.text), Heading(field.text, field.key, next(examples, "")))
    return tuple(found.values())


def _sound(table: Table) -> tuple[Table, list[Finding]]:
    """Without its faulty rows, if they are few."""
    rows, sound, errors = sound_rows(table)
    if not len(rows) and not errors:
        errors = (Finding(Severity.ERROR, msg("There are no rows under the header."), table.title),)
    if not len(rows) or (~sound).sum() > max(1, _MOST_FAULTY * len(rows)) or not sound.any():
        return Table(table.sheet), list(errors)
    filled = (row for row in table.rows if row.count(None) < len(row))
    return renumbered(table, list(itertools.compress(filled, sound))), as_warnings(errors)


def with_names(table: Table, choices: Choices, tables: Tables) -> tuple[Table, tuple[tuple[str, str], ...]]:
    """With each name that the input lacks replaced by the one chosen for it; and those names, by key."""
    renamed: list[tuple[str, str]] = []
    for place, column in enumerate(table.sheet.columns):
        if chosen := choices.names.get(column.key):
            index = NameIndex(tables.names(HOMES[column.key]))
            new: dict[Cell, str] = {
                name: meant
                for name in {row[place] for row in table.rows}
                if isinstance(name, str)
                and index.find(name) is None
                and index.find(meant := chosen.get(fold(name), "")) is not None
            }
            if new:
                rows = (
                    (*row[:place], new.get(row[place], row[place]), *row[place + 1 :]) for row in table.rows
                )
                table = replace(table, rows=tuple(rows))
            renamed += [(column.key, str(name)) for name in new]
    return table, tuple(renamed)


def net_of_vat(reading: Reading, vat: float) -> Reading:
    """With that share taken off the prices, or with a warning if the file says that one should be."""
    table, findings = reading.table, list(reading.findings)
    if vat:
        money = [column.key in ("price", "revenue") for column in table.sheet.columns]

        def net(cell: Cell, is_money: bool) -> Cell:
            return round(cell / (1 + vat), 4) if is_money and isinstance(cell, float) else cell

        rows = (tuple(map(net, row, money)) for row in table.rows)
        table = replace(table, rows=tuple(rows))
        message = msg("VAT of {rate:.4g}% was taken off the prices.", rate=100 * vat)
        if reading.includes_vat is False:
            message = msg("{done} But the file says that they are without VAT: check that.", done=message)
        severity = Severity.WARNING if reading.includes_vat is False else Severity.NOTE
        findings.append(Finding(severity, message, table.title))
    elif reading.includes_vat:
        findings.append(Finding(Severity.WARNING, INCLUDES_VAT, table.title))
    return replace(reading, table=table, findings=tuple(findings))
