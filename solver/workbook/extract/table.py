"""From a sheet as it was typed to a table in the schema's shape and units."""

from __future__ import annotations

import datetime as dt
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from solver.language import Message, msg
from solver.workbook.extract.asides import Sorter
from solver.workbook.extract.assembly import assemble
from solver.workbook.extract.body import Body
from solver.workbook.extract.captions import Caption, captions_in, captions_of, row_captions, with_captions
from solver.workbook.extract.columns import ColumnChooser, Taken
from solver.workbook.extract.conversion import Converter, refused
from solver.workbook.extract.headers import Header, HeaderFinder
from solver.workbook.extract.sheets import Voice, absent_table, refused_table, title_of
from solver.workbook.findings import RefusedError, Report, Severity, refusal
from solver.workbook.formats.book import Book, Grid
from solver.workbook.formats.cells import Cell, Unreadable, address, plain_text, quoted, spoken
from solver.workbook.schema.fields import Column, Kind, Sheet
from solver.workbook.tables import Table
from solver.workbook.text.names import NameIndex
from solver.workbook.text.units import ROUBLE, currency_code
from solver.workbook.text.values import Parser, is_blank


def read_table(
    book: Book,
    sheet: Sheet,
    known: Mapping[str, Sequence[str]],
    report: Report,
    *,
    currency: str = ROUBLE,
    start: dt.date | None = None,
    is_used: Callable[[str], bool] = lambda name: False,
) -> Table:
    """`known` has the names that the sheet's columns refer to; `is_used` vouches for one such as "Total".

    Warnings and notes go to the report. Errors stay in the table, where `Rows` finds them.
    """
    if sheet.items and not known.get(sheet.items.refers) and sheet.key == "calendar":
        plain = replace(sheet, items=None)  # a mill with no machines has no columns for them
        table = read_table(book, plain, known, report, currency=currency, start=start, is_used=is_used)
        return replace(table, sheet=sheet)
    try:
        title = title_of(book, sheet)
        if title is None:
            return absent_table(book, sheet)
        indexes = {key: NameIndex(names) for key, names in known.items()}
        voice, converter = Voice(report, sheet, title), Converter(book.epoch, currency_code(currency), start)
        return _Reader(book.grid(title), sheet, voice, converter, indexes).read(is_used)
    except RefusedError as error:
        return refused_table(sheet, error)


def lacking_columns(grid: Grid, sheet: Sheet) -> list[Column]:
    """The required columns that a sheet has no header for."""
    header = HeaderFinder(grid, sheet, {}).find()
    keys = {heading.key for heading in header.headings} if header else set()
    return [column for column in sheet.columns if column.required and column.key not in keys]


@dataclass(frozen=True)
class _Reader:
    grid: Grid
    sheet: Sheet
    voice: Voice
    converter: Converter
    known: dict[str, NameIndex]

    def read(self, is_used: Callable[[str], bool]) -> Table:
        header = HeaderFinder(self.grid, self.sheet, self.known).find()
        chooser = header and ColumnChooser(self.grid, header, self.known, self.voice, self.converter.currency)
        if not (header and chooser and chooser.taken):
            return self._without_header()
        body = Body.under(header, self.grid, chooser.taken)
        self._warn_of_rows_above(header, body.taken)
        # Totals are known by their figures, but must have no say in how the other figures are read.
        values, warnings = self._values(body, [])
        captions, kept = self._captions_around(header, chooser, body), [True] * len(body.lines)
        for aside in Sorter(body, values, self.known, is_used).asides():
            self.voice.say(aside.severity, body.address(aside.row), aside.message)
            captions += captions_in(aside.caption, body.address(aside.row))
            kept[aside.row] = False
        if captions or not all(kept):
            body = body.keeping(kept)
            values, warnings = self._values(body, captions)
        for cell, message in warnings:
            self.voice.say(Severity.WARNING, cell, message)
        table = assemble(body, values, self.sheet, self.known, self.converter)
        return chooser.with_missing_columns(replace(table, header_row=header.bottom))

    def _without_header(self) -> Table:
        counts = {
            line: sum(not is_blank(cell) for cell in cells) for line, cells in enumerate(self.grid.rows)
        }
        filled = [line for line, count in counts.items() if count]
        if not self.sheet.required and len(filled) == sum(counts.values()) < 3:  # empty, but for a title
            return Table(self.sheet, title=self.grid.title)
        message = msg(
            "The sheet has no header row. Put these names above its columns: {columns}.",
            columns=spoken(*(column.name for column in self.sheet.columns)),
        )
        raise refusal(message, self.grid.title, address(filled[0] if filled else 0, 0))

    def _warn_of_rows_above(self, header: Header, taken: list[Taken]) -> None:
        """Sorting a table together with its header leaves rows above it."""
        needed = [column for column in taken if column.label.column.required and not column.heading.keys]
        needed = needed if len(needed) > 1 else [column for column in taken if not column.heading.keys][:2]
        if all(column.label.column.kind is Kind.NAME and not column.label.column.refers for column in needed):
            return
        for line, cells in enumerate(self.grid.rows[: header.bottom]):
            if all(self._fits(column, cells[column.heading.place]) for column in needed):
                message = msg(
                    'This row, with "{value}", stands above the header and was left out. '
                    "If it belongs to the table, move it below.",
                    value=quoted(cells[needed[0].heading.place]),
                )
                self.voice.say(Severity.WARNING, address(line, needed[0].heading.place), message)

    def _fits(self, column: Taken, cell: Any) -> bool:
        value = None if is_blank(cell) else self._convert(column, [cell])[0][0]
        if column.label.column.kind is Kind.NAME and (names := self.known.get(column.label.column.refers)):
            return isinstance(value, str) and names.find(value) is not None
        return value is not None and not isinstance(value, Unreadable)

    def _captions_around(self, header: Header, chooser: ColumnChooser, body: Body) -> list[Caption]:
        """The units in the sheet's name, in titles, in footnotes and in a column of units."""
        end = body.lines[-1] if body.lines else header.bottom
        found = captions_in(self.grid.title, "") + captions_of(self.grid, range(header.top))
        inner = sorted(chooser.taken_places)[1:-1]
        over_columns = {address(header.top - 1, place) for place in inner}
        found = [replace(caption, is_local=caption.cell in over_columns) for caption in found]
        found += captions_of(self.grid, range(end + 1, len(self.grid.rows)))
        for heading in chooser.unit_columns:
            texts = {plain_text(self.grid.rows[line][heading.place]): line for line in reversed(body.lines)}
            for text, line in texts.items():
                found += row_captions(text, address(line, heading.place))
        # A title of several cells passes for a tier of the header.
        for at, value in header.loose_cells(chooser.taken_places).items():
            found += captions_in(plain_text(value), address(*at))
        return found

    def _values(
        self, body: Body, captions: list[Caption]
    ) -> tuple[list[list[Cell]], list[tuple[str, Message]]]:
        labels, warnings = with_captions([column.label for column in body.taken], captions, self.sheet)
        # The columns of a grid are one column of figures, as far as their decimal mark goes.
        pooled = [
            cell for c, cells in zip(body.taken, body.cells, strict=True) if c.heading.keys for cell in cells
        ]
        shared = self.converter.parser(pooled)
        values = []
        for column, label, cells in zip(body.taken, labels, body.cells, strict=True):
            read, doubts = self._convert(
                replace(column, label=label), cells, shared if column.heading.keys else None
            )
            values.append(read)
            warnings += [(column.header_cell, doubt) for doubt in doubts]
        return values, warnings

    def _convert(
        self, column: Taken, cells: list[Any], parser: Parser | None = None
    ) -> tuple[list[Cell], list[Message]]:
        if column.problem:
            return refused(cells, column.problem, column.header_cell), []
        return self.converter.convert(cells, column.label, column.header_cell, parser)
