"""Reads the Settings sheet, where each row has a kind and a unit of its own."""

from __future__ import annotations

from collections import Counter
from dataclasses import replace
from typing import Any

from solver.language import msg
from solver.workbook.extract.captions import Caption, captions_in, captions_of, units_in_prose, with_captions
from solver.workbook.extract.conversion import Converter
from solver.workbook.extract.doubts import warn_of_marked_rows
from solver.workbook.extract.labels import Label, heads_units, match_label
from solver.workbook.extract.likeness import likely_name
from solver.workbook.extract.sheets import (
    Voice,
    absent_table,
    refused_table,
    title_of,
    unheaded_column,
    unread_column,
)
from solver.workbook.extract.table import prepared_grid
from solver.workbook.findings import RefusedError, Report, Severity, Unknown, refusal
from solver.workbook.formats.book import Book, Grid
from solver.workbook.formats.cells import Cell, Unreadable, address, plain_text, quoted, spoken
from solver.workbook.meanings import Meanings
from solver.workbook.schema.inputs import SETTINGS, SHEETS
from solver.workbook.schema.settings import NOTES
from solver.workbook.tables import ADDED, Table, Tables
from solver.workbook.text.names import with_suggestion, words
from solver.workbook.text.units import ROUBLE, Stated, parse_unit
from solver.workbook.text.values import is_blank, is_figure

_SHEET = SHEETS["settings"]
_ROWS_SEARCHED = 2_000


def read_settings(book: Book, report: Report, currency: str, meanings: Meanings) -> Table:
    blank = Tables.blank()["settings"]
    try:
        title = title_of(book, _SHEET)
        if title is None:
            return replace(blank, problem=absent_table(book, _SHEET).problem)
        voice = Voice(report, _SHEET, title)
        return _Reader(
            prepared_grid(book, voice, meanings, {}), voice, Converter(book.epoch, currency)
        ).read()
    except RefusedError as error:
        refused = refused_table(_SHEET, error)
        return replace(blank, title=refused.title, problem=refused.problem)


def named_currency(book: Book, meanings: Meanings) -> str:
    """The Currency setting, which has to be known before any amount is read."""
    label = Tables({"settings": read_settings(book, Report(), ROUBLE, meanings)}).setting("currency")
    return label if isinstance(label, str) else ""


class _Reader:
    def __init__(self, grid: Grid, voice: Voice, converter: Converter) -> None:
        self._grid, self._voice, self._converter = grid, voice, converter
        self._rows = [[*cells, ""] for cells in grid.rows[:_ROWS_SEARCHED]]  # so the names have a neighbour
        for merge in grid.merges:
            if is_figure(value := grid.rows[merge.top][merge.left]):
                for cells in self._rows[merge.top : merge.bottom + 1]:
                    cells[merge.left] = value
        self._names, self._labels = self._find_names()
        self._header, self._values = self._find_values()
        # "Currency: RUB thousand" over the header is a title.
        self._labels = {line: label for line, label in self._labels.items() if line > (self._header or -1)}

    def _find_names(self) -> tuple[int, dict[int, Label]]:
        """The column that names the most settings, and the setting of each of its rows."""
        found = {
            (line, place): label
            for line, cells in enumerate(self._rows)
            for place, cell in enumerate(cells)
            if cell and isinstance(cell, str) and (label := match_label(cell, SETTINGS.values()))
        }
        if not found:
            names = spoken(*(setting.name for setting in SETTINGS.values() if setting.required))
            message = msg(
                "No setting was found. Give each a row, with its name and its value: {names}.", names=names
            )
            raise refusal(message, self._grid.title, "A1")
        column = Counter(place for _, place in found).most_common(1)[0][0]
        labels = {line: label for (line, place), label in found.items() if place == column}
        given = {label.column.key for label in labels.values()}
        for at, label in found.items():
            if label.column.key not in given and label.column.key != "currency":
                message = msg(
                    "{setting} stands apart from the other settings and was left out. Move it to them.",
                    setting=spoken(label.column.name),
                )
                self._voice.say(Severity.WARNING, address(*at), message)
        return column, labels

    def _filled_columns(self) -> list[int]:
        filled = {place for line in self._labels for place, cell in enumerate(self._rows[line]) if cell != ""}
        return sorted(filled - {self._names})

    def _find_values(self) -> tuple[int | None, int]:
        """The header's row and the column under "Value"; with no header, the first filled column."""
        filled = self._filled_columns()
        lines = [line for line, label in self._labels.items() if label.column.key != "currency"]
        for line in reversed(range(min(lines or self._labels))):
            cells = enumerate(self._rows[line])
            if places := [
                place for place, c in cells if c and match_label(plain_text(c), _SHEET.columns[1:])
            ]:
                return line, next((place for place in places if place in filled), places[0])
        return None, next((place for place in filled if place > self._names), self._names + 1)

    def _heading(self, place: int) -> str:
        return "" if self._header is None else plain_text(self._rows[self._header][place]).strip()

    def read(self) -> Table:
        others = [place for place in self._filled_columns() if place != self._values]
        beside = [place for place in others if not self._heading(place) or heads_units(self._heading(place))]
        for place in others:
            if place not in beside and not match_label(self._heading(place), [NOTES]):
                self._voice.say(
                    Severity.NOTE, address(self._header or 0, place), unread_column(self._heading(place))
                )
        labels = [self._with_unit(line, beside) for line in self._labels]
        labels, warnings = with_captions(labels, self._captions(), _SHEET)
        for cell, message in warnings:
            self._voice.say(Severity.WARNING, cell, message)
        found = self._read_values(labels)
        warn_of_marked_rows(self._grid, self._labels, (self._names, self._values), self._voice)
        line, currency = found.get("currency", (0, None))
        if any(unit.scale != 1 for unit in units_in_prose(plain_text(currency))):
            message = msg(
                'Currency is only a label, so "{text}" multiplies nothing. Give every amount in that unit, '
                "with no unit in its header.",
                text=quoted(currency),
            )
            self._voice.say(Severity.WARNING, address(line, self._values), message)
        return Table(
            _SHEET,
            rows=tuple((key, found[key][1] if key in found else None) for key in SETTINGS),
            title=self._grid.title,
            origins=tuple((found[key][0] + 1, 0) if key in found else (0, ADDED) for key in SETTINGS),
            layouts=(((None, self._names), (None, self._values)),),
            header_row=self._header or 0,
        )

    def _captions(self) -> list[Caption]:
        """The units that titles, the header and other rows give. Those other rows are reported on the way."""
        first = 0 if self._header is None else self._header + 1
        found = captions_in(self._grid.title, "") + captions_of(self._grid, range(self._header or 0))
        found += captions_in(self._heading(self._values), address(self._header or 0, self._values))
        for line, cells in enumerate(self._rows[first:], first):
            name, value = cells[self._names], cells[self._values]
            if line not in self._labels and not (is_blank(name) and is_blank(value)):
                self._report_unknown(line, name, value)
                if is_blank(name) or is_blank(value):
                    found += captions_of(self._grid, range(line, line + 1))
        return found

    def _report_unknown(self, line: int, name: Any, value: Any) -> None:
        given = {label.column.key for label in self._labels.values()}
        absent = [setting.name for setting in SETTINGS.values() if setting.key not in given]
        likely = likely_name(plain_text(name), absent)
        message = msg('"{name}" is not a setting and was left out.', name=quoted(name or value))
        # Whatever it is called, a value may be meant for a setting that is left to its default.
        has_defaults = any(not SETTINGS[key].extra for key in SETTINGS.keys() - given)
        is_suspect = not is_blank(value) and (likely or (has_defaults and is_figure(value)))
        severity = Severity.WARNING if is_suspect else Severity.NOTE
        meant = next((key for key, setting in SETTINGS.items() if likely in setting.name.spellings), "")
        unknown = None if is_blank(name) or is_blank(value) else Unknown(_SHEET.key, plain_text(name), meant)
        self._voice.say(severity, address(line, self._names), with_suggestion(message, likely), unknown)

    def _with_unit(self, line: int, beside: list[int]) -> Label:
        """A setting's label, with the unit that stands beside its value."""
        label = self._labels[line]
        for place in beside:
            text = plain_text(self._rows[line][place])
            if is_figure(text) and place > self._names:
                self._voice.say(Severity.WARNING, address(line, place), unheaded_column(text))
            if is_blank(text) or not label.column.numeric:
                continue
            unit = parse_unit(words(text))
            if unit is None and not self._heading(place):  # a comment
                unit = next(iter(units_in_prose(text)), Stated())
            if unit != Stated():
                agrees = not label.states_size or (unit and label.unit and unit.scale == label.unit.scale)
                return label.given(unit if agrees else None, text)
        return label

    def _read_values(self, labels: list[Label]) -> dict[str, tuple[int, Cell]]:
        """Each setting's row and value."""
        cells = [self._rows[line][self._values] for line in self._labels]
        parser, found = self._converter.parser(cells), dict[str, tuple[int, Cell]]()
        for line, label, cell in zip(self._labels, labels, cells, strict=True):
            name = plain_text(self._rows[line][self._names])
            self._voice.note_alphabets(address(line, self._names), name, label.column.name)
            (value,), warnings = self._converter.convert([cell], label, address(line, self._names), parser)
            for message in warnings:
                self._voice.say(Severity.WARNING, address(line, self._values), message)
            earlier_line, earlier = found.get(label.column.key, (line, None))
            if value is not None and earlier not in (None, value):
                problem = msg(
                    "{setting} is given twice, here and in {other}. Delete one of the rows.",
                    setting=spoken(label.column.name), other=address(earlier_line, self._values),
                )  # fmt: skip
                value = Unreadable(plain_text(value), problem)
            if value is not None or earlier is None:
                found[label.column.key] = (line, value)
        return found
