"""Tables as JSON, for recovery files and kept runs."""

from __future__ import annotations

import datetime as dt
import json
import math
from typing import Any

from solver.language import Message
from solver.workbook.findings import Finding, Position, Severity
from solver.workbook.formats.cells import Bilingual, Unreadable, spoken
from solver.workbook.schema.fields import Name
from solver.workbook.schema.inputs import SHEETS
from solver.workbook.tables import Table, Tables

VERSION = 1


def tables_to_json(tables: Tables) -> str:
    sheets = {
        key: {
            "rows": [
                [{"unlimited": True} if cell == math.inf else cell for cell in row] for row in table.rows
            ],
            "items": table.items,
            "title": table.title,
            "origins": table.origins,
            "layouts": table.layouts,
            "header_row": table.header_row,
            "problem": table.problem,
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
        sheets = {key: _table(key, fields) for key, fields in stored["sheets"].items()}
        return Tables(
            Tables.blank().sheets | sheets,
            tuple(stored["remarks"]),
            stored["has_formulas"],
            stored["has_extras"],
        )
    except (KeyError, TypeError, AttributeError) as error:
        raise ValueError("damaged tables") from error


def _table(key: str, fields: dict[str, Any]) -> Table:
    table = Table(SHEETS[key], **{name: _tuples(value) for name, value in fields.items()})
    if len(table.origins) != len(table.rows) or any(len(row) != table.width for row in table.rows):
        raise ValueError(f"damaged table {key}")
    return table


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
