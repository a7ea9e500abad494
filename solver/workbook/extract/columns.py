"""Decides which columns of a sheet are read, and says why the others are not."""

from __future__ import annotations

import datetime as dt
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from solver.language import Message, msg
from solver.workbook.extract.grid_keys import GRID_KEYS
from solver.workbook.extract.headers import Header
from solver.workbook.extract.headings import Heading
from solver.workbook.extract.labels import Label, heads_serials, heads_units, match_label, says_total
from solver.workbook.extract.likeness import likely_name
from solver.workbook.extract.sheets import Voice, unheaded_column, unread_column
from solver.workbook.findings import Severity, Unknown
from solver.workbook.formats.book import Grid
from solver.workbook.formats.cells import Unreadable, address, quoted, spoken
from solver.workbook.schema.fields import Column
from solver.workbook.tables import Table
from solver.workbook.text.names import NameIndex, with_suggestion
from solver.workbook.text.units import Stated
from solver.workbook.text.values import is_blank, is_figure

_SUMS_MONTHS = re.compile(r"q[1-4]|h[12]|кв\b|квартал|quarter|полугод|^(за )?год$|^year$", re.IGNORECASE)
_GRID_HINT = msg('In a grid, head each column with a week such as "Week 1", a date or a month, or a product.')


@dataclass
class Taken:
    """A column that is read."""

    heading: Heading
    label: Label
    header_cell: str
    problem: Message | None = None  # why none of its cells can be trusted


class ColumnChooser:
    def __init__(
        self, grid: Grid, header: Header, known: Mapping[str, NameIndex], voice: Voice, currency: str
    ) -> None:
        self._currency = currency
        self._header, self._known, self._voice, self._sheet = header, known, voice, voice.sheet
        self._body = grid.rows[header.bottom + 1 :]
        self._grid_keys = {key for heading in header.headings for key in heading.keys}
        rivals: dict[object, list[Taken]] = {}
        for heading in header.headings:
            if heading.label and (heading.keys or not self._grid_keys or heading.key != "demand"):
                whose = tuple(heading.tiers[at] for at in heading.keys.values())
                taken = Taken(heading, heading.label, self._address(heading))
                rivals.setdefault((heading.key, heading.item, whose), []).append(taken)
        self.taken = [self._best(group) for group in rivals.values()]
        places = self.taken_places
        others = [heading for heading in header.headings if heading.place not in places]
        self.unit_columns = [heading for heading in others if heads_units(heading.own_text)]
        self.unread: list[Heading] = []  # those that may tell rows apart
        for taken in self.taken:
            if not (taken.heading.item or taken.heading.keys):
                voice.note_alphabets(taken.header_cell, taken.heading.text, taken.label.column.name)
        for heading in others if self.taken else ():
            if filled := self._filled(heading):
                self._consider(heading, filled)

    @property
    def taken_places(self) -> set[int]:
        return {taken.heading.place for taken in self.taken}

    def _address(self, heading: Heading) -> str:
        line = next(reversed(heading.tiers), (self._header.bottom,))[0]
        return address(line, heading.place)

    def _cells(self, heading: Heading) -> list[Any]:
        return [cells[heading.place] for cells in self._body]

    def _filled(self, heading: Heading) -> list[Any]:
        return [cell for cell in self._cells(heading) if cell != "" and not is_blank(cell)]

    def _best(self, group: list[Taken]) -> Taken:
        """Of the columns with one meaning, that with data, a usable unit and the schema's own name."""

        def rank(taken: Taken) -> tuple[bool, ...]:
            label = taken.label
            is_usable = label.unit is not None and label.unit.factor(label.column.unit) is not None
            is_usable &= label.unit is not None and label.unit.currency in ("", self._currency)
            is_bare = label.unit != Stated() or not label.unit_text  # "Price" beats "Price with VAT"
            # Under one week, "Quantity" beats "Revenue".
            is_named = not taken.heading.keys or any(
                match_label(t, [label.column]) for t in taken.heading.texts
            )
            return bool(self._filled(taken.heading)), is_named, is_usable, is_bare, not label.by_alias

        best = max(group, key=rank) if len(group) > 1 else group[0]
        for other in (other for other in group if other is not best and rank(other) == rank(best)):
            if other.label.unit != best.label.unit or self._cells(other.heading) != self._cells(best.heading):
                best.problem = msg(
                    'The column "{header}" is here twice: see also {other}. Delete or rename one of them.',
                    header=quoted(best.heading.text),
                    other=other.header_cell,
                )
        return best

    @cached_property
    def _absent(self) -> list[Column]:
        """The columns that are not there, or are wholly blank."""
        given = {taken.label.column.key for taken in self.taken if self._filled(taken.heading)}
        return [column for column in self._sheet.columns if column.key not in given | self._grid_keys]

    def _likely(self, heading: Heading) -> str | None:
        """The name of the absent column that an unread header may be meant for."""
        absent = [] if heading.label else [column.name for column in self._absent]
        return likely_name(heading.text, absent) or likely_name(heading.own_text, absent)

    def _consider(self, heading: Heading, filled: list[Any]) -> None:
        """A column with data that is not ours by name: it may still be one that was meant for us."""
        text, cell, likely = heading.own_text, self._address(heading), self._likely(heading)
        fault = next((value for value in heading.tiers.values() if isinstance(value, Unreadable)), None)
        has_figures = any(map(is_figure, filled))
        may_be_item = has_figures and not (says_total(text) or heads_serials(text))
        if _SUMS_MONTHS.search(text) and any(taken.heading.is_month for taken in self.taken):
            may_be_item = False
        if fault:  # nobody can tell which column it is, so the table is refused through its first one
            self.taken[0] = replace(self.taken[0], problem=fault.problem, header_cell=cell)
        elif may_be_item and text and self._sheet.items and not likely:
            self.taken.append(Taken(replace(heading, item=text), Label(self._sheet.items, Stated()), cell))
        elif (
            may_be_item and self._grid_keys and not heading.keys and (problem := self._grid_problem(heading))
        ):
            self.taken.append(Taken(heading, Label(self._sheet.columns[-1], Stated()), cell, problem))
        elif self._sheet.key == "calendar" and any(isinstance(value, dt.date) for value in filled):
            message = msg(
                "{left_out} Each row is one day: give every day of a longer stop a row.",
                left_out=unread_column(text),
            )
            self._voice.say(Severity.WARNING, cell, message)
        elif heading.tiers:
            self._leave_out(heading, likely, may_be_item)
        else:
            self.unread.append(heading)
            is_suspect = has_figures and self._adjoins(heading)
            self._voice.say(
                Severity.WARNING if is_suspect else Severity.NOTE, cell, unheaded_column(filled[0])
            )

    def _leave_out(self, heading: Heading, likely: str | None, has_figures: bool) -> None:
        text, message = heading.own_text, with_suggestion(unread_column(heading.text), likely)
        if heading.keys and any(other.own_text == text for other in self.unread):
            return  # said once for all the weeks
        if not heads_serials(text) and not says_total(text):
            self.unread.append(heading)
        # Whatever it is called, a column of figures may be meant for one that is left to its default.
        defaults = [c.name for c in self._absent if c.numeric and c.default is not None and not c.extra]
        is_stray = has_figures and bool(defaults) and not (likely or heading.label)
        if is_stray:
            message = msg(
                "{left_out} If it is one of these, which take their defaults, rename it: {columns}.",
                left_out=message, columns=spoken(*defaults),
            )  # fmt: skip
        is_suspect = likely or heading.label or is_stray or (has_figures and self._grid_keys)
        meant = next((column.key for column in self._absent if likely in column.name.spellings), "")
        unknown = None if heading.keys else Unknown(self._sheet.key, text, meant)
        self._voice.say(
            Severity.WARNING if is_suspect else Severity.NOTE, self._address(heading), message, unknown
        )

    def _adjoins(self, heading: Heading) -> bool:
        return min(self.taken_places) < heading.place <= max(self.taken_places) + 1

    def _grid_problem(self, heading: Heading) -> Message | None:
        """Figures in a demand grid are refused unless they are clearly no week's and no product's."""
        used = {text for taken in self.taken for text in taken.heading.texts}
        homes = [self._known[home] for key, home in GRID_KEYS.items() if home and key in self._grid_keys]
        names = NameIndex(name for home in homes for name in home.names)
        unknown = [text for text in heading.texts if names.find(text) is None and text not in used]
        likely = names.suggest(unknown[-1]) if unknown else None
        if not heading.tiers and not self._adjoins(heading):
            return None
        if unknown and not likely and not any(map(str.isdigit, unknown[-1])) and self._is_last(heading):
            return None
        message = msg(
            '"{header}" does not say which week, date, product or retailer this column is for. '
            "Correct the header, or delete the column.",
            header=quoted(heading.text),
        )
        return with_suggestion(message, likely)

    def _is_last(self, heading: Heading) -> bool:
        """Whether it stands outside the run of the grid's own columns."""
        places = [taken.heading.place for taken in self.taken if taken.heading.keys]
        return not min(places) < heading.place < max(places)

    def with_missing_columns(self, table: Table) -> Table:
        """A required column that is not there gives one finding, not one for each of its cells."""
        rows = table.rows
        for place, column in enumerate(self._sheet.columns):
            if column.required and not any(layout[place] for layout in table.layouts):
                fault = self._missing(column)
                rows = tuple((*row[:place], fault, *row[place + 1 :]) for row in rows)
        return replace(table, rows=rows)

    def _missing(self, column: Column) -> Unreadable:
        name = spoken(column.name)
        for heading in self._header.headings:
            if heading.tiers and (likely := self._likely(heading)) in column.name.spellings:
                message = msg(
                    'The column {column} is missing, and "{header}" is not known.',
                    column=name,
                    header=quoted(heading.text),
                )
                return Unreadable("", with_suggestion(message, likely), self._address(heading))
        note = _GRID_HINT if column.key == "demand" else column.note or ""
        message = msg("The column {column} is missing. Add it. {note}", column=name, note=note)
        return Unreadable("", message, address(self._header.bottom, min(self.taken_places)))
