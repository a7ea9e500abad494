"""Finds a sheet by its name, and speaks of its cells."""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterable
from dataclasses import dataclass, replace

from solver.language import Message, msg
from solver.workbook.extract.likeness import likely_name
from solver.workbook.findings import Finding, Position, RefusedError, Report, Severity, Unknown, refusal
from solver.workbook.formats.book import Book
from solver.workbook.formats.cells import listed, quoted, spoken
from solver.workbook.schema.fields import Name, Sheet
from solver.workbook.schema.inputs import SHEETS
from solver.workbook.tables import Table
from solver.workbook.text.names import mixes_alphabets, squeezed
from solver.workbook.text.units import is_unit


def titles_of(book: Book, sheet: Sheet) -> list[str]:
    """The titles that name a sheet, perhaps after a number or before a unit. Aliases come second."""
    if sheet.key in book.stand_ins:
        return [title for title in book.titles if title == book.stand_ins[sheet.key]]
    for spellings in (sheet.name.spellings[:2], sheet.name.aliases):
        wanted = {squeezed(spelling) for spelling in spellings}
        if found := [title for title in book.titles if _bare(title) in wanted]:
            return found
    return []


def title_of(book: Book, sheet: Sheet) -> str | None:
    titles = titles_of(book, sheet)
    if len(titles) > 1:
        message = msg(
            "More than one sheet stands for {sheet}: {titles}. Rename or delete all but one.",
            sheet=spoken(sheet.name),
            titles=listed(titles),
        )
        raise refusal(message, titles[0])
    return titles[0] if titles else None


def _bare(title: str) -> str:
    name, *rest = re.split(r"[,(]", re.sub(r"^\s*\d+[\s._)-]+", "", title), maxsplit=1)
    return squeezed(name if not rest or is_unit(rest[0]) else title)


def unknown_titles(book: Book) -> list[str]:
    ours = {title for sheet in SHEETS.values() for title in titles_of(book, sheet)}
    return [title for title in book.titles if title not in ours]


def absent_table(book: Book, sheet: Sheet) -> Table:
    if not sheet.required:
        return Table(sheet)
    name = spoken(sheet.name)
    message = msg("The sheet {sheet} is missing. Add it.", sheet=name)
    for title in unknown_titles(book):
        if likely := likely_name(title, [sheet.name]):
            message = msg(
                'The sheet {sheet} is missing. If "{title}" is meant, rename it to "{likely}".',
                sheet=name, title=title, likely=likely,
            )  # fmt: skip
    return Table(sheet, problem=Finding(Severity.ERROR, message, position=Position(sheet.key)))


def refused_table(sheet: Sheet, error: RefusedError) -> Table:
    finding = error.findings[0]
    return Table(sheet, title=finding.sheet, problem=replace(finding, position=Position(sheet.key)))


def row_numbers(lines: Iterable[int]) -> str:
    """As Excel numbers them: "2–5, 9"."""
    numbers = enumerate(sorted({line + 1 for line in lines}))
    runs = ([number for _, number in run] for _, run in itertools.groupby(numbers, lambda at: at[1] - at[0]))
    return listed((f"{run[0]}–{run[-1]}" if len(run) > 1 else run[0] for run in runs), most=20)


def unheaded_column(value: object) -> Message:
    return msg('A column with no header was left out; it has "{value}".', value=quoted(value))


def unread_column(header: object) -> Message:
    return msg('The column "{header}" is not part of the input and was left out.', header=quoted(header))


@dataclass(frozen=True)
class Voice:
    """Adds findings about one sheet of the file."""

    report: Report
    sheet: Sheet
    title: str

    def say(self, severity: Severity, cell: str, message: Message, unknown: Unknown | None = None) -> None:
        self.report.add(Finding(severity, message, self.title, cell, Position(self.sheet.key), unknown))

    def note_alphabets(self, cell: str, text: str, name: Name) -> None:
        if mixes_alphabets(text):
            message = msg(
                '"{text}" mixes Latin and Cyrillic letters. It was read as {name}.',
                text=quoted(text), name=spoken(name),
            )  # fmt: skip
            self.say(Severity.NOTE, cell, message)
