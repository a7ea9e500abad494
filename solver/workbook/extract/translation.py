"""Puts our names in place of the planner's own, where they have said what those mean."""

from __future__ import annotations

import contextlib
from collections.abc import Mapping
from dataclasses import replace

from solver.language import Message, msg
from solver.workbook.extract.labels import unit_after
from solver.workbook.extract.sheets import Voice, titles_of, unknown_titles
from solver.workbook.findings import NAMES, SHEET_NAMES, Finding, RefusedError, Report, Severity, Unknown
from solver.workbook.formats.book import Book, Grid
from solver.workbook.formats.cells import address, quoted, spoken
from solver.workbook.meanings import NAME_LISTS, Meanings
from solver.workbook.schema.inputs import SETTINGS, SHEETS
from solver.workbook.text.names import NameIndex


def translate_titles(book: Book, meanings: Meanings, report: Report) -> None:
    """A sheet under our own name still comes first, unless it is hidden or empty."""
    for title in unknown_titles(book):
        if sheet := SHEETS.get(meanings.of(SHEET_NAMES, title) or ""):
            ours = titles_of(book, sheet)
            with contextlib.suppress(RefusedError):
                if all(other in book.hidden or book.grid(other).is_empty for other in ours):
                    book.stand_ins[sheet.key] = title
                    unknown = Unknown(SHEET_NAMES, title, sheet.key)
                    report.add(
                        Finding(Severity.NOTE, _read_as(title, spoken(sheet.name)), title, unknown=unknown)
                    )


def translated(grid: Grid, meanings: Meanings, known: Mapping[str, NameIndex], voice: Voice) -> Grid:
    """With headers, settings and names in our words. A name that the book lists means itself."""
    sheet = voice.sheet
    has_names = NAMES in meanings.said and sheet.key not in NAME_LISTS
    if not (has_names or sheet.key in meanings.said):
        return grid
    columns = SETTINGS if sheet.key == "settings" else {column.key: column for column in sheet.columns}

    def is_listed(name: str) -> bool:
        return any(names.find(name) is not None for names in known.values())

    ours: dict[str, tuple[str, Unknown, Message | str]] = {}
    for text in {cell for cells in grid.rows for cell in cells if cell and isinstance(cell, str)}:
        if column := columns.get(meanings.of(sheet.key, text) or ""):
            header = f"{column.name.en}, {unit_after(text)}".removesuffix(", ")
            ours[text] = (header, Unknown(sheet.key, text, column.key), spoken(column.name))
        elif has_names and (name := meanings.of(NAMES, text)) and is_listed(name) and not is_listed(text):
            ours[text] = (name, Unknown(NAMES, text, name), quoted(name))
    if not ours:
        return grid
    rows, said = [list(cells) for cells in grid.rows], set()
    for line, cells in enumerate(rows):
        for place, cell in enumerate(cells):
            if cell in ours:
                cells[place], unknown, meaning = ours[cell]
                if cell not in said:
                    said.add(cell)
                    voice.say(Severity.NOTE, address(line, place), _read_as(cell, meaning), unknown)
    return replace(grid, rows=rows)


def _read_as(text: str, meaning: Message | str) -> Message:
    return msg('"{text}" was read as "{meaning}", as you have said.', text=quoted(text), meaning=meaning)
