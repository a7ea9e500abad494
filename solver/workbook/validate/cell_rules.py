"""What a value must be on its own, and how many rows a sheet may have."""

from __future__ import annotations

import math

from solver.language import Message, msg
from solver.workbook.findings import Finding, Position, RefusedError, Severity
from solver.workbook.formats.cells import Cell, Unreadable, figure, spoken
from solver.workbook.schema.fields import Column, Kind
from solver.workbook.size_limits import MAX_ROWS
from solver.workbook.tables import Table


def cell_problem(value: Cell, column: Column) -> Message | None:
    if isinstance(value, float):
        return None if _is_allowed(value, column) else _number_problem(value, column)
    if isinstance(value, Unreadable):
        return value.problem
    if value is None and column.required and not column.may_be_blank:
        name = spoken(column.name)
        return msg("{column} is blank. Fill it in. {note}", column=name, note=column.note or "")
    return None


def _is_allowed(value: float, column: Column) -> bool:
    if not column.least <= value <= column.high:
        return value == math.inf and column.may_be_unlimited
    return column.kind is not Kind.WHOLE or (math.isfinite(value) and abs(value - round(value)) < 1e-9)


def _number_problem(value: float, column: Column) -> Message:
    found = {"column": spoken(column.name), "value": figure(value)}
    if value < 0 <= column.least:
        return msg("{column} is {value}, but can't be negative. Correct it.", **found)
    if value < column.least:
        return msg(
            "{column} is {value}, which is too small. Type {low} or more.", **found, low=figure(column.least)
        )
    if value > column.high:
        return msg(
            "{column} is {value}, over the limit of {high}. Type a smaller value. {note}",
            **found, high=figure(column.high), note=column.note or "",
        )  # fmt: skip
    return msg("{column} is {value}, but must be a whole number. Round it.", **found)


def over_limit(table: Table, message: Message) -> RefusedError:
    return RefusedError(
        Finding(Severity.ERROR, message, table.shown_title, position=Position(table.sheet.key))
    )


def check_row_limit(table: Table) -> None:
    limit = MAX_ROWS.get(table.sheet.key, math.inf)
    if len(table.rows) > limit and (count := sum(row.count(None) < len(row) for row in table.rows)) > limit:
        message = msg(
            "The sheet has {count:,} rows, over the limit of {limit:,}. Remove some.",
            count=count,
            limit=limit,
        )
        raise over_limit(table, message)
