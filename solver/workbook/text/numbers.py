"""Numbers typed as text: "1 500,5", "1,500.50 ₽", "(12)", "0,6%"."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass

from solver.workbook.text.names import tidy, words
from solver.workbook.text.units import LOADS, Stated, parse_unit

_PARTS = re.compile(
    r"(?P<sign>[-+]?) ?(?P<before>[^\d\s.,+-][^\d+-]*?)? ?(?P<inner>-?)"
    r"(?P<digits>[.,]?\d(?:[\d.,' ]*\d)?(?:[.,](?!\d))?)(?P<exponent>[eе][-+]?\d{1,3})? ?(?P<after>[^\d].*)?",
    re.IGNORECASE,
)
_SIGNS = str.maketrans("−–—‐‑’`", "-----''")
_OTHER_MARK = {",": ".", ".": ","}
_SHAPES = {
    mark: re.compile(
        rf"(?:\d*|[1-9]\d{{0,2}}([ '{other}])\d{{3}}(?:\1\d{{3}})*)(?:[{mark}]\d*)?",
    )
    for mark, other in _OTHER_MARK.items()
}


@dataclass(frozen=True)
class TypedNumber:
    readings: dict[str, float]  # by the decimal mark under which the text is a number
    unit: Stated | None  # None if it has none
    spaced: bool  # its thousands are set off by spaces

    @property
    def ambiguous(self) -> bool:
        return len(set(self.readings.values())) > 1


def parse_number(text: str) -> TypedNumber | None:
    text = tidy(text).translate(_SIGNS).removeprefix("'")
    if text.startswith("(") and text.endswith(")"):
        text = f"-{text[1:-1]}"  # as accountants write a negative
    parts = _PARTS.fullmatch(text) if len(text) < 80 else None
    if parts is None:
        return None
    around = f"{parts['before'] or ''} {parts['after'] or ''}".strip()
    unit = parse_unit(words(around)) if around else None
    if around and (unit is None or unit == Stated() or re.search(r"[-<>~≈=?*+±0]", around)):
        return None
    if parts["before"] and unit and unit.measure in LOADS:  # "м3" is not three metres
        return None
    sign = "-" if "-" in parts["sign"] + parts["inner"] else ""
    digits, exponent = parts["digits"], (parts["exponent"] or "").lower().replace("е", "e")
    readings = {
        mark: float(sign + re.sub(rf"[^\d{mark}]", "", digits).replace(",", ".") + exponent)
        for mark, shape in _SHAPES.items()
        if shape.fullmatch(digits)
    }
    if exponent and len(set(readings.values())) > 1:
        readings = {mark: value for mark, value in readings.items() if mark in digits}
    return TypedNumber(readings, unit, " " in digits) if readings else None


def decimal_mark(column: Iterable[TypedNumber], text_marks: set[str]) -> str | None:
    """The decimal mark that a column's clear figures agree on, if they do.

    `text_marks` are the marks in its unclear ones: beside "12 500", the comma of "1,234" is decimal.
    """
    numbers = list(column)
    marks = {next(iter(number.readings)) for number in numbers if len(number.readings) == 1}
    if not marks and any(number.spaced for number in numbers):
        marks = text_marks
    return next(iter(marks)) if len(marks) == 1 else None
