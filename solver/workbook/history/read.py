"""From an export's cells to a table of Sales history, Lot history or Lots."""

from __future__ import annotations

import datetime as dt
import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from solver.language import Message, msg
from solver.workbook.extract.captions import captions_of, with_captions
from solver.workbook.extract.conversion import Converter
from solver.workbook.extract.labels import Label
from solver.workbook.extract.sheets import Voice, refused_table, title_of
from solver.workbook.findings import Finding, Position, RefusedError, Report, Severity
from solver.workbook.formats.book import Book, Grid
from solver.workbook.formats.cells import Cell, Month, address, listed, plain_text, spoken
from solver.workbook.history.body import records
from solver.workbook.history.layout import Field, Layout, find_layout, says_vat
from solver.workbook.history.months import stand_for_months
from solver.workbook.schema.fields import Column, Sheet
from solver.workbook.tables import Row, Spot, Table
from solver.workbook.text.names import fold
from solver.workbook.text.units import Stated
from solver.workbook.text.values import Parser

# A figure that can be read in one way only. Half a million of them can't wait for the full parser.
_PLAIN = re.compile(r"-?(?:\d{1,15}|\d{1,3}(?:[ \xa0]\d{3}){1,4})(?:[.,](?:\d\d?|\d{4,17}))?")
_TO_PYTHON = str.maketrans(",", ".", " \xa0")
_WITNESSES = 500

INCLUDES_VAT = msg(
    "These prices are said to include VAT, which the input's prices must not. Give the rate in the VAT box "
    "of the Forecast page, or with --vat."
)


@dataclass(frozen=True)
class Export:
    grid: Grid
    layout: Layout
    converter: Converter
    mark: str | None = None  # the decimal mark, where a column does not show it

    @property
    def includes_vat(self) -> bool | None:
        """As the headings of the money say, or else the title."""
        money = " ".join(field.text for field in self.layout.fields if field.key in ("price", "revenue"))
        title = " ".join(plain_text(cell) for row in self.grid.rows[: self.layout.top] for cell in row)
        return next((said for text in (money, title) if (said := says_vat(text)) is not None), None)


def lacking(layout: Layout, sheet: Sheet) -> list[Column]:
    keys = layout.keys | ({"date"} if "month" in layout.keys else set())
    return [c for c in sheet.columns if (c.required or c.key == "date") and c.key not in keys]


def read_history_sheet(
    book: Book, sheet: Sheet, known: Mapping[str, Sequence[str]], report: Report, currency: str
) -> Table:
    """An input's own sheet, which may be a report pasted as it came."""
    try:
        if (title := title_of(book, sheet)) is None:
            return Table(sheet)
        grid = book.grid(title)
        export = Export(grid, find_layout(grid, sheet, {}), Converter(book.epoch, currency))
        if export.includes_vat:
            Voice(report, sheet, title).say(Severity.WARNING, "", INCLUDES_VAT)
        names = {fold(name) for each in known.values() for name in each}
        return (
            read_export(export, sheet, names, report) if export.layout.fields else Table(sheet, title=title)
        )
    except RefusedError as error:
        return refused_table(sheet, error)


def read_export(export: Export, sheet: Sheet, known: Collection[str], report: Report) -> Table:
    """Faults stay in the table, as in any other. `known` has the input's names, folded."""
    grid, layout, voice = export.grid, export.layout, Voice(report, sheet, export.grid.title)
    if missing := lacking(layout, sheet):
        message = msg(
            "No column was found for {columns}. Head each with that name, or choose it on the Forecast page.",
            columns=spoken(*(column.name for column in missing)),
        )
        problem = Finding(Severity.ERROR, message, grid.title, address(layout.top, 0), Position(sheet.key))
        return Table(sheet, title=grid.title, problem=problem)
    lines, stubs = records(grid, layout, known)
    fields = [field for field in layout.fields if field.label]
    labels = {field.key: field.label for field in fields if field.label}
    captions = [each for each in captions_of(grid, range(layout.top)) if each.unit.scale != 1]
    scaled, warnings = with_captions(list(labels.values()), captions, sheet)
    values: dict[Field, list[Cell]] = {}
    for label in scaled:
        same = [field for field in fields if field.key == label.column.key]
        cells = stubs.pop(label.column.key, None) or [grid.rows[n][f.place] for f in same for n in lines]
        header = address(same[0].line, same[0].place)
        read, said = _convert(export, cells, label, header)
        values |= {field: read[at * len(lines) : (at + 1) * len(lines)] for at, field in enumerate(same)}
        warnings += [(header, warning) for warning in said]
    table = _with_months(_assembled(export, sheet, lines, values))
    for cell, warning in warnings:
        voice.say(Severity.WARNING, cell, warning)
    if unread := dict.fromkeys(field.text for field in layout.fields if not field.label):
        voice.say(Severity.NOTE, "", msg("These columns were not read: {names}.", names=listed(unread)))
    return table


def _convert(export: Export, cells: list[Any], label: Label, header: str) -> tuple[list[Cell], list[Message]]:
    texts = [cell for cell in dict.fromkeys(cells) if isinstance(cell, str)]
    plain: dict[str, float] = {}
    if label.column.numeric:
        plain = {text: float(text.translate(_TO_PYTHON)) for text in texts if _PLAIN.fullmatch(text)}
    witnesses = [text for text in plain if not text.isdigit()][:_WITNESSES]
    others = [text for text in texts if text not in plain]
    parser = Parser(others + witnesses, export.converter.epoch, export.mark, months=True)
    return export.converter.convert([plain.get(cell, cell) for cell in cells], label, header, parser)


def _assembled(export: Export, sheet: Sheet, lines: list[int], values: dict[Field, list[Cell]]) -> Table:
    """A row for each line, or for each period of a line that has a figure in it."""
    periods = list(dict.fromkeys(field.period for field in values if field.period))
    date = Label(sheet.columns[sheet.index("date")], Stated())
    dates = _convert(export, [export.grid.rows[line][place] for line, place in periods], date, "")[0]
    dated: list[tuple[tuple[int, int] | None, Cell]] = list(zip(periods, dates, strict=True))
    rows: list[Row] = []
    origins: list[tuple[int, int]] = []
    layouts: list[tuple[Spot | None, ...]] = []
    for period, day in dated or [(None, None)]:
        columns: list[Sequence[Cell]] = [[None] * len(lines)] * len(sheet.columns)
        spots: list[Spot | None] = [None] * len(sheet.columns)
        for field in (field for field in values if field.period in (None, period)):
            columns[sheet.index(field.key)], spots[sheet.index(field.key)] = (
                values[field],
                (None, field.place),
            )
        if period:
            columns[sheet.index("date")], spots[sheet.index("date")] = [day] * len(lines), period
        own = [sheet.index(field.key) for field in values if period and field.period == period]
        for line, row in zip(lines, zip(*columns, strict=True), strict=True):
            if not period or any(row[place] for place in own):
                rows.append(row)
                origins.append((line + 1, len(layouts)))
        layouts.append(tuple(spots))
    return Table(
        sheet, tuple(rows), (), export.grid.title, tuple(origins), tuple(layouts), export.layout.bottom
    )


def _with_months(table: Table) -> Table:
    """Each sale has either a Date or a Month, whichever its column was called."""
    if table.sheet.key != "sales_history":
        return table
    dates = {row[0] for row in table.rows if isinstance(row[0], dt.date)}
    monthly = stand_for_months(dates)

    def settled(row: Row) -> Row:
        day = row[1] if row[0] is None else row[0]
        if isinstance(day, dt.date) and (monthly or row[0] is None or isinstance(day, Month)):
            return (None, dt.date(day.year, day.month, 1), *row[2:])
        return row if row[0] is None or row[1] is None else (row[0], None, *row[2:])

    return replace(table, rows=tuple(map(settled, table.rows)))
