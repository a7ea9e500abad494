"""The block of cells that Excel puts on the clipboard."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterator
from decimal import Decimal
from xml.etree import ElementTree

from PySide6.QtCore import QMimeData

from solver.workbook.formats.cells import Shown, WithUnit

XML_SPREADSHEET = 'application/x-qt-windows-mime;value="XML Spreadsheet"'
_SS = "{urn:schemas-microsoft-com:office:spreadsheet}"

Pasted = str | float


def block_of(data: QMimeData | None) -> list[list[Pasted]]:
    """The text form has figures as they are displayed, 1.46 as 1.5; the XML form has their values."""
    if data is None:
        return []
    lines = csv.reader(io.StringIO(data.text(), newline=""), delimiter="\t")
    block: list[list[Pasted]] = [[*(line or [""])] for line in lines]
    try:
        rows = list(_rows(bytes(data.data(XML_SPREADSHEET).data()).rstrip(b"\0")))
    except (ElementTree.ParseError, ValueError):  # other programs offer only text
        return block
    if len(rows) > len(block):  # the text leaves out the rows that a filter hides
        rows = [(hidden, numbers) for hidden, numbers in rows if not hidden]
    if len(rows) > len(block) or any(
        max(numbers, default=0) >= len(line) or not all(str(line[at]).strip() for at in numbers)
        for line, (_, numbers) in zip(block, rows, strict=False)
    ):
        return block
    for line, (_, numbers) in zip(block, rows, strict=False):
        for at, number in numbers.items():
            line[at] = _exact(str(line[at]), number)
    return block


def _exact(shown: str, number: float) -> Pasted:
    """Letters may be a unit, and 007 a name, so a cell that shows those keeps its text."""
    if re.search(r"^0\d|(?!E[+-])[^\W\d]", shown):
        return shown
    return WithUnit(number, Shown("%", Decimal(100))) if "%" in shown else number


def _rows(xml: bytes) -> Iterator[tuple[bool, dict[int, float]]]:
    """Whether each row is hidden, and its numbers by column. Empty rows and cells are skipped by an index."""
    count = 0
    for row in ElementTree.fromstring(xml).iter(f"{_SS}Row"):
        skipped = int(row.get(f"{_SS}Index", count + 1)) - count - 1
        yield from [(False, {})] * skipped
        numbers, column = {}, 0
        for cell in row.iter(f"{_SS}Cell"):
            column = int(cell.get(f"{_SS}Index", column + 1))
            value = cell.find(f"{_SS}Data")
            if value is not None and value.get(f"{_SS}Type") == "Number":
                numbers[column - 1] = float(value.text or "")
            column += int(cell.get(f"{_SS}MergeAcross", 0))
        repeats = 1 + int(row.get(f"{_SS}Span", 0))
        yield from [(row.get(f"{_SS}Hidden") == "1", numbers)] * repeats
        count += skipped + repeats
