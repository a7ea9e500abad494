"""Tables as JSON, for recovery files and kept runs.

Columns and settings are stored by key, so what was stored still opens when the schema has grown.
"""

from __future__ import annotations

import datetime as dt
import json
import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from solver.language import Message
from solver.workbook.findings import Finding, Position, Severity
from solver.workbook.formats.cells import Bilingual, Unreadable, spoken
from solver.workbook.schema.fields import Name
from solver.workbook.schema.first_format import first_columns
from solver.workbook.schema.inputs import SETTINGS, SHEETS
from solver.workbook.tables import ADDED, Table, Tables

VERSION = 2


def tables_to_json(tables: Tables) -> str:
    sheets = {
        key: {
            "columns": [column.key for column in table.sheet.columns],
            "rows": [
                [{"unlimited": True} if cell == math.inf else cell for cell in row] for row in table.rows
            ],
            "items": table.items,
            "title": table.title,
            "origins": tuple(table.origins),
            "layouts": table.layouts,
            "header_row": table.header_row,
            "problem": table.problem,
            "revealed": sorted(table.revealed),
        }
        for key, table in tables.sheets.items()
    }
    stored = {
        "version": VERSION,
        "sheets": sheets,
        "remarks": tables.remarks,
        "has_formulas": tables.has_formulas,
        "has_extras": tables.has_extras,
    }
    return json.dumps(stored, default=_encode, separators=(",", ":"))


def tables_from_json(text: str) -> Tables:
    """Raises ValueError if the text is damaged or comes from a later release."""
    try:
        stored = json.loads(text, object_hook=_decode)
        if stored["version"] > VERSION:
            raise ValueError(f"tables of version {stored['version']}")
        if stored["version"] == 1:  # which did not name its columns
            for key, fields in stored["sheets"].items():
                fields["columns"] = first_columns(key)
        sheets = {key: _table(key, **fields) for key, fields in stored["sheets"].items()}
        return Tables(
            Tables.blank().sheets | sheets,
            tuple(stored["remarks"]),
            stored["has_formulas"],
            stored["has_extras"],
        )
    except (KeyError, TypeError, AttributeError) as error:
        raise ValueError("damaged tables") from error


def _table(key: str, columns: list[str], rows: list[list[Any]], origins: list[Any], **fields: Any) -> Table:
    """A column that the schema has gained is blank. One that it lacks comes from a later release."""
    table = Table(SHEETS[key], **{name: _tuples(value) for name, value in fields.items()})
    own, width = [column.key for column in table.sheet.columns], len(columns) + len(table.items)
    if len(origins) != len(rows) or {*map(len, (*rows, *table.layouts))} - {width} or {*columns} - {*own}:
        raise ValueError(f"damaged table {key}")
    places = [columns.index(name) if name in columns else None for name in own]
    places += range(len(columns), width)

    def rearranged(lines: Sequence[Sequence[Any]]) -> tuple[Any, ...]:
        if columns == own:
            return tuple(map(tuple, lines))
        return tuple(tuple(None if place is None else line[place] for place in places) for line in lines)

    table = replace(
        table,
        rows=rearranged(rows),
        origins=tuple(map(tuple, origins)),
        layouts=rearranged(table.layouts),
        revealed=frozenset(table.revealed),
    )
    return _with_every_setting(table) if key == "settings" else table


def _with_every_setting(table: Table) -> Table:
    stored = {row[0]: (row, origin) for row, origin in zip(table.rows, table.origins, strict=True)}
    if stored.keys() - SETTINGS.keys():
        raise ValueError("a setting of a later release")
    rows, origins = zip(*(stored.get(key, ((key, None), (0, ADDED))) for key in SETTINGS), strict=True)
    return replace(table, rows=rows, origins=origins)


def _tuples(value: Any) -> Any:
    return tuple(map(_tuples, value)) if isinstance(value, list) else value


def _encode(value: object) -> dict[str, Any]:
    if isinstance(value, dt.date):
        return {"day": value.isoformat()}
    if isinstance(value, Unreadable):
        return {"unreadable": [value.text, value.problem, value.cell]}
    if isinstance(value, Bilingual):
        return {"spoken": [[name.en, name.ru] for name in value.values["names"]]}
    if isinstance(value, Message):
        return {"message": [value.template, list(value.values.items())]}
    if isinstance(value, Finding):
        return {"finding": [value.severity, value.message, value.sheet, value.cell, value.position]}
    raise TypeError(type(value))


def _decode(stored: dict[str, Any]) -> Any:
    match stored:
        case {"day": day}:
            return dt.date.fromisoformat(day)
        case {"unlimited": True}:
            return math.inf
        case {"unreadable": fields}:
            return Unreadable(*fields)
        case {"spoken": names}:
            return spoken(*(Name(*name) for name in names))
        case {"message": [template, values]}:
            return Message(template, dict(values))
        case {"finding": [severity, message, sheet, cell, position]}:
            return Finding(Severity(severity), message, sheet, cell, position and Position(*position))
    return stored
