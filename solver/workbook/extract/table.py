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
from solver.workbook.extract.doubts import warn_of_marked_rows, warn_of_repeats
from solver.workbook.extract.groups import with_labels_repeated
from solver.workbook.extract.headers import Header, HeaderFinder, columns_found, lacking_columns
from solver.workbook.extract.item_rows import as_rows, in_columns
from solver.workbook.extract.other_sheets import warn_of_visible_copy
from solver.workbook.extract.outlines import Outline
from solver.workbook.extract.periods import monthly_rows, spread_months, with_days_meant
from solver.workbook.extract.shapes import by_month, is_headed_by_month, shape_of
from solver.workbook.extract.sheets import Voice, absent_table, refused_table, row_numbers, title_of
from solver.workbook.extract.translation import translated
from solver.workbook.extract.years import with_years_joined
from solver.workbook.findings import RefusedError, Report, Severity, refusal
from solver.workbook.formats.book import Book, Grid
from solver.workbook.formats.cells import Cell, Unreadable, address, plain_text, quoted, spoken
from solver.workbook.meanings import Meanings
from solver.workbook.schema.fields import Kind, Sheet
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
    end: dt.date | None = None,
    is_used: Callable[[str], bool] = lambda name: False,
    meanings: Meanings | None = None,
) -> Table:
    """`known` has the names that the sheet's columns refer to; `is_used` vouches for one such as "Total".

    Warnings and notes go to the report. Errors stay in the table, where `Rows` finds them.
    """
    try:
        title = title_of(book, sheet)
        if title is None:
            return absent_table(book, sheet)
        indexes = {key: NameIndex(names) for key, names in known.items()}
        voice = Voice(report, sheet, title)
        grid = prepared_grid(book, voice, meanings or Meanings(), indexes)
        grid = with_years_joined(grid) if sheet.key == "demand" else grid
        outline = _outline(grid, sheet, indexes)
        grid = outline.unfolded(voice) if outline else grid
        converter = Converter(book.epoch, currency_code(currency), start, months=sheet.key == "demand")
        shape = shape_of(grid, sheet, indexes)
        reader = _Reader(grid, replace(voice, sheet=shape), converter, indexes, is_used)
        table = reader.read_demand(end) if sheet.key == "demand" else reader.read()
    except RefusedError as error:
        return refused_table(sheet, error)
    table = outline.placed(table) if outline else table
    if sheet.items and len(shape.columns) > len(sheet.columns):
        return in_columns(table, sheet, indexes[sheet.items.refers], voice)
    return replace(table, sheet=sheet)


def prepared_grid(book: Book, voice: Voice, meanings: Meanings, known: Mapping[str, NameIndex]) -> Grid:
    """A sheet's cells, with what is put right or remarked on before its table is looked for."""
    warn_of_visible_copy(book, known, voice)
    voice.note_alphabets("", voice.title, voice.sheet.name)
    return with_days_meant(translated(book.grid(voice.title), meanings, known, voice), voice)


def _outline(grid: Grid, sheet: Sheet, known: Mapping[str, NameIndex]) -> Outline | None:
    """Looked for only where a column of names is lacking."""
    if not any(column.refers and column.required for column in (as_rows(sheet) or sheet).columns):
        return None
    if sheet.items and sheet.items.key not in columns_found(grid, sheet, known):
        sheet = as_rows(sheet) or sheet
    is_lacking = any(column.refers for column in lacking_columns(grid, sheet, known))
    return Outline.find(grid, sheet, known) if is_lacking else None


@dataclass(frozen=True)
class _Reader:
    grid: Grid
    voice: Voice
    converter: Converter
    known: dict[str, NameIndex]
    is_used: Callable[[str], bool]

    @property
    def sheet(self) -> Sheet:
        return self.voice.sheet

    def read_demand(self, end: dt.date | None) -> Table:
        """Only its dates tell whether its figures are a week's or a month's, so it may be read twice."""
        trial, is_headed = replace(self.voice, report=Report()), is_headed_by_month(self.sheet)
        table = replace(self, voice=trial).read()
        if monthly_rows(table, is_headed):
            table = replace(self, voice=replace(self.voice, sheet=by_month(self.sheet))).read()
        else:
            self.voice.report.extend(trial.report.findings())
        return spread_months(table, is_headed, self.converter.start, end, self.voice)

    def read(self) -> Table:
        header = HeaderFinder(self.grid, self.sheet, self.known).find()
        chooser = header and ColumnChooser(self.grid, header, self.known, self.voice, self.converter.currency)
        if not (header and chooser and chooser.taken):
            return self._without_header()
        whole = Body.under(header, self.grid, chooser.taken)
        self._warn_of_rows_above(header, whole.taken)
        # Totals are known by their figures, but must have no say in how the other figures are read.
        values, warnings = self._values(whole, [])
        body, captions = self._without_asides(Sorter(whole, values, self.known, self.is_used))
        captions = self._captions_around(header, chooser, whole) + captions
        if captions or body is not whole:
            values, warnings = self._values(body, captions)
        for cell, message in warnings:
            self.voice.say(Severity.WARNING, cell, message)
        table = assemble(body, values, self.sheet, self.known, self.converter)
        warn_of_marked_rows(self.grid, body.lines, chooser.taken_places, self.voice)
        warn_of_repeats(table, self.grid, chooser.unread, self.voice)
        return chooser.with_missing_columns(replace(table, header_row=header.bottom))

    def _without_asides(self, sorter: Sorter) -> tuple[Body, list[Caption]]:
        """The table's own rows with their labels filled in, and the units that the other rows state."""
        body, asides = sorter.body, list(sorter.asides())
        for aside in asides:
            self.voice.say(aside.severity, body.address(aside.row), aside.message)
        if sorter.fillers:
            rows = row_numbers(body.lines[row] for row in sorter.fillers)
            message = msg("Rows that name nothing and hold no figures were left out: {rows}.", rows=rows)
            self.voice.say(Severity.NOTE, body.address(min(sorter.fillers)), message)
        captions = [
            found for aside in asides for found in captions_in(aside.caption, body.address(aside.row))
        ]
        breaks = [body.lines[aside.row] for aside in asides if aside.caption]
        if gone := sorter.fillers | {aside.row for aside in asides}:
            body = body.keeping([row not in gone for row in range(len(body.lines))])
        return with_labels_repeated(body, breaks, self.voice), captions

    def _without_header(self) -> Table:
        counts = {
            line: sum(not is_blank(cell) for cell in cells) for line, cells in enumerate(self.grid.rows)
        }
        filled = [line for line, count in counts.items() if count]
        is_titled = len(filled) == sum(counts.values()) < 3
        if not self.sheet.required and (is_titled or (self.sheet.extra and self.grid.is_empty)):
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
