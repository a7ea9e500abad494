"""An analysis's table as columns for the window."""

from __future__ import annotations

import datetime as dt
import math
from collections.abc import Sequence
from numbers import Real
from typing import Any

from gui.tables.model import ArrayColumn, copy_figure
from solver.language import Message
from solver.model.report import DECIMALS, Entry, Figure, Kind, Table, format_cell, spec_of, unwrap


def columns_of(table: Table) -> list[ArrayColumn]:
    return [
        _column(str(column.title), column.kind, [row[number] for row in table.rows])
        for number, column in enumerate(table.columns)
    ]


def _column(title: str, kind: Kind, cells: Sequence[Any]) -> ArrayColumn:
    types = set(map(type, cells)) - {type(None)}
    if kind in DECIMALS and all(issubclass(each, Real) for each in types):
        return ArrayColumn(title, [math.nan if cell is None else cell for cell in cells], spec_of(kind))
    # Long tables repeat a few dates and reasons, and each is written out only once.
    keys = [_identity(cell) for cell in cells]
    distinct = dict(zip(keys, cells, strict=True))
    is_text = all(issubclass(each, str | Message) for each in types)
    order = list(distinct) if is_text else sorted(distinct, key=lambda key: _rank(distinct[key], kind))
    place = {key: number for number, key in enumerate(order)}
    return ArrayColumn(
        title,
        [place[key] for key in keys],
        names=[format_cell(distinct[key], kind) for key in order],
        copies=None if is_text else [_copied(distinct[key], kind) for key in order],
        right_aligned=kind in DECIMALS or Figure in types,
    )


def _identity(cell: Entry) -> Any:
    return (cell.template, *map(_identity, cell.values.values())) if isinstance(cell, Message) else cell


def _rank(cell: Entry, kind: Kind) -> tuple[int, Any]:
    value, _ = unwrap(cell, kind)
    if isinstance(value, dt.date):
        return 1, value
    return (0, value) if isinstance(value, Real) else (2, format_cell(cell, kind))


def _copied(cell: Entry, kind: Kind) -> str:
    value, own_kind = unwrap(cell, kind)
    if isinstance(value, Real):
        return copy_figure(float(value), spec_of(own_kind))
    return str(value) if isinstance(value, dt.date) else format_cell(cell, kind)
