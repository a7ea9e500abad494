"""Chooses the columns to look for, where a sheet may come in more than one shape."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from solver.workbook.extract.headers import columns_found
from solver.workbook.extract.item_rows import as_rows
from solver.workbook.formats.book import Grid
from solver.workbook.schema.fields import Measure, Sheet, Unit, named
from solver.workbook.text.names import NameIndex

_MONTH = named(
    "Month|Месяц|Months|Мес|Month start|Year month|Год месяц|Месяц поставки|Месяц отгрузки|Месяц продажи"
)
_PERIOD = named("Period|Период")


def shape_of(grid: Grid, sheet: Sheet, known: Mapping[str, NameIndex]) -> Sheet:
    if sheet.key == "calendar" and not known["machines"].names:
        return replace(sheet, items=None)
    if sheet.items and (long := as_rows(sheet)) and sheet.items.key not in columns_found(grid, sheet, known):
        return long if "whose" in columns_found(grid, long, known) else sheet
    if sheet.key == "demand" and not {"week", "date"} & columns_found(grid, sheet, known):
        for shape in (_changed(sheet, "date", name=name) for name in (_MONTH, _PERIOD)):
            if "date" in columns_found(grid, shape, known):
                return shape
    return sheet


def is_headed_by_month(demand: Sheet) -> bool:
    return demand.columns[demand.index("date")].name == _MONTH


def by_month(demand: Sheet) -> Sheet:
    """So that "a month" fits its figures, and "a week" is refused."""
    return _changed(demand, "demand", unit=Unit(Measure.GOODS, (Measure.MONTH,)))


def _changed(sheet: Sheet, key: str, **changes: object) -> Sheet:
    columns = (replace(column, **changes) if column.key == key else column for column in sheet.columns)  # type: ignore[arg-type]
    return replace(sheet, columns=tuple(columns))
