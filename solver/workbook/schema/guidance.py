"""The Excel validations that guide whoever fills in a workbook."""

from __future__ import annotations

from typing import Any

from openpyxl.utils import get_column_letter
from openpyxl.worksheet.datavalidation import DataValidation

from solver.language import Language
from solver.workbook.schema.fields import Column, Kind
from solver.workbook.schema.inputs import SHEETS
from solver.workbook.schema.notes import full_note
from solver.workbook.size_limits import MAX_ROWS
from solver.workbook.tables import Table
from solver.workbook.text.dates import FIRST_YEAR

_LAST_ROW = 1_048_576
_LONGEST_TITLE, _LONGEST_PROMPT = 32, 255  # Excel calls a file with longer ones damaged


def add_validations(worksheet: Any, table: Table, language: Language, with_items: bool) -> None:
    sheet = table.sheet
    columns = [sheet.columns[place] for place in table.columns_in_sight if place < len(sheet.columns)]
    own = len(columns)
    if sheet.key == "settings":
        ranges = [(f"B{line}", table.column_at(row, 1)) for line, row in enumerate(table.rows_in_sight, 2)]
        ranges.append((f"A2:A{len(ranges) + 1}", sheet.columns[0]))
    else:
        letters = map(get_column_letter, range(1, own + 1))
        ranges = [(f"{at}2:{at}{_LAST_ROW}", column) for at, column in zip(letters, columns, strict=True)]
    if sheet.items and with_items:
        first, last = get_column_letter(own + 1), get_column_letter(own + MAX_ROWS[sheet.items.refers])
        ranges.append((f"{first}2:{last}{_LAST_ROW}", sheet.items))
        heading = Column(
            "", SHEETS[sheet.items.refers].columns[0].name, Kind.NAME, sheet.note, refers=sheet.items.refers
        )
        ranges.append((f"{first}1:{last}1", heading))
    for cells, column in ranges:
        validation = _validation(column, language)
        validation.add(cells)
        worksheet.data_validations.append(validation)


def _validation(column: Column, language: Language) -> DataValidation:
    rule: dict[str, Any]
    if column.numeric:
        kind = "whole" if column.kind is Kind.WHOLE else "decimal"
        rule = {
            "type": kind,
            "operator": "between",
            "formula1": f"{column.least:.16g}",
            "formula2": f"{column.high:.16g}",
        }
    elif column.kind is Kind.DATE:
        rule = {"type": "date", "operator": "greaterThanOrEqual", "formula1": f"DATE({FIRST_YEAR},1,1)"}
    elif column.refers:
        home = f"'{SHEETS[column.refers].name.text(language)}'!"
        # Counted from the header, since a reference to row 2 breaks when that row is deleted.
        rule = {"type": "list", "formula1": f"OFFSET({home}$A$1,1,0,MAX(1,COUNTA({home}$A:$A)-1),1)"}
    elif column.choices and column.key != "setting":
        rule = {
            "type": "list",
            "formula1": '"' + ",".join(c.name.text(language) for c in column.choices) + '"',
        }
    else:
        rule = {"type": "textLength", "operator": "between", "formula1": "1", "formula2": "255"}
    title, note = column.name.text(language)[:_LONGEST_TITLE], full_note(column, language)[:_LONGEST_PROMPT]
    # Only a warning where a word such as "unlimited", or a name not listed yet, may be meant.
    is_strict = not (column.may_be_unlimited or column.refers)
    return DataValidation(
        **rule, allow_blank=True, errorStyle="stop" if is_strict else "warning",
        showInputMessage=True, promptTitle=title, prompt=note,
        showErrorMessage=True, errorTitle=title, error=note,
    )  # fmt: skip
