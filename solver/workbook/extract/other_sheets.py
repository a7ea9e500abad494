"""The sheets that are left out, and what to say of each."""

from __future__ import annotations

import contextlib
from collections.abc import Mapping

from solver.language import msg
from solver.workbook.extract.headers import columns_found, lacking_columns
from solver.workbook.extract.likeness import likely_name
from solver.workbook.extract.sheets import Voice, titles_of, unknown_titles
from solver.workbook.findings import SHEET_NAMES, Finding, Position, RefusedError, Report, Severity, Unknown
from solver.workbook.formats.book import Book, Grid
from solver.workbook.formats.cells import quoted, spoken
from solver.workbook.meanings import NAME_LISTS
from solver.workbook.schema.fields import Sheet
from solver.workbook.schema.inputs import SHEETS
from solver.workbook.size_limits import MEGABYTE
from solver.workbook.tables import Tables
from solver.workbook.text.names import NameIndex, squeezed, with_suggestion

# In a larger file, loading the planner's own sheets would take longer than reading the input.
_LOOKED_INTO = 2 * MEGABYTE


def set_aside_namesakes(book: Book, report: Report) -> None:
    """A planner may have had a sheet called Orders before the input had one."""
    for sheet in (sheet for sheet in SHEETS.values() if sheet.extra and not sheet.history):
        for title in titles_of(book, sheet):
            try:
                grid = book.grid(title)
            except RefusedError as error:
                reason = error.findings[0].message
            else:
                if not (lacking := lacking_columns(grid, sheet, {})) or grid.is_empty:
                    continue
                reason = msg(
                    "To be read as {sheet}, it needs these columns: {columns}.",
                    sheet=spoken(sheet.name), columns=spoken(*(column.name for column in lacking)),
                )  # fmt: skip
            message = msg("This sheet was left out. {reason}", reason=reason)
            report.add(Finding(Severity.WARNING, message, title, position=Position(sheet.key)))
            book.set_aside(title)


def report_other_sheets(book: Book, tables: Tables, report: Report) -> None:
    """With a warning where one may be meant for a sheet that gave no rows, or may go on with one that did."""
    known = {home: NameIndex(tables.names(home)) for home in NAME_LISTS}
    used = [table for table in tables.sheets.values() if table.rows and table.title not in book.hidden]
    unused = [table.sheet for table in tables.sheets.values() if not table.rows and not table.sheet.history]
    for title in unknown_titles(book):
        message = msg("This sheet is not part of the input and was left out.")
        if (grid := _glance(book, title)) and grid.is_empty:
            report.add(Finding(Severity.NOTE, message, title))
            continue
        shown = None if title in book.hidden else grid
        severity, position, unknown = Severity.WARNING, None, Unknown(SHEET_NAMES, title)
        if twins := [
            t.title for t in used if _is_named_after(title, t.title) and _fit(shown, t.sheet, known)
        ]:
            message = msg(
                '{left_out} If its rows should count, move them to "{title}".',
                left_out=message,
                title=twins[0],
            )
        elif meant := _likely_sheet(title, shown, unused, known):
            message = with_suggestion(message, meant.name.en if title.isascii() else meant.name.ru)
            position, unknown = Position(meant.key), Unknown(SHEET_NAMES, title, meant.key)
        else:
            severity = Severity.NOTE
        report.add(Finding(severity, message, title, position=position, unknown=unknown))


def _likely_sheet(
    title: str, grid: Grid | None, sheets: list[Sheet], known: Mapping[str, NameIndex]
) -> Sheet | None:
    """By its name, or else by its columns."""
    if likely := likely_name(title, [sheet.name for sheet in sheets]):
        return next(sheet for sheet in sheets if likely in sheet.name.spellings)
    fits = [_fit(grid, sheet, known) for sheet in sheets]
    return sheets[fits.index(max(fits))] if any(fits) else None


def warn_of_visible_copy(book: Book, known: Mapping[str, NameIndex], voice: Voice) -> None:
    """The planner sees the copy, and takes it for the sheet that is read."""
    if voice.title not in book.hidden:
        return
    for other in (other for other in unknown_titles(book) if other not in book.hidden):
        if _is_named_after(other, voice.title) or _fit(_glance(book, other), voice.sheet, known):
            message = msg(
                'This sheet is hidden, but it is the one that was read, not the visible "{title}". '
                "If that one is meant, delete this sheet and give that one its name.",
                title=quoted(other),
            )
            voice.say(Severity.WARNING, "", message, Unknown(SHEET_NAMES, other, voice.sheet.key))
            return


def _glance(book: Book, title: str) -> Grid | None:
    if book.size < _LOOKED_INTO:
        with contextlib.suppress(RefusedError):
            return book.grid(title)
    return None


def _is_named_after(title: str, other: str) -> bool:
    return squeezed(other) in squeezed(title)


def _fit(grid: Grid | None, sheet: Sheet, known: Mapping[str, NameIndex]) -> int:
    """How many of a sheet's columns a grid has; 0 if they are too few for it to be read as that sheet."""
    found = columns_found(grid, sheet, known) if grid else set()
    is_enough = len(found) > 1 and all(column.key in found for column in sheet.columns if column.required)
    return len(found) if is_enough else 0
