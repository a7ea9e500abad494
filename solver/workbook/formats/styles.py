"""What a cell's style adds to its value for someone who looks at the sheet."""

from __future__ import annotations

import datetime as dt
import re
from collections.abc import Iterable, Mapping
from decimal import Decimal
from functools import lru_cache
from typing import Any, NamedTuple

from solver.workbook.formats.cells import Month, Shown, WithUnit
from solver.workbook.text.names import tidy
from solver.workbook.text.units import is_unit

_BUILT_IN = {9: "0%", 10: "0.00%", 14: "d/m/y", 15: "d-mmm-yy", 16: "d-mmm", 17: "mmm-yy", 22: "d/m/y h:mm"}
# Text in quotes, after a backslash or in a currency's brackets; then padding, colours and locales.
_LITERAL = re.compile(r'"([^"]*)"|\\(.)|\[\$([^-\]]*)[^\]]*\]|[_*].|\[[^\]]*\]')
_DIGITS = re.compile(
    r"(?:general|[#0?][#0?,. ]*?(?P<commas>,*)(?![#0?,]|[. ][#0?])(?:e[-+]0+)?)", re.IGNORECASE
)


class Style(NamedTuple):
    shown: Shown | None = None
    period: str = ""  # "day" or "month", if it shows a date
    is_struck: bool = False
    indent: int = 0

    def dress(self, value: Any) -> Any:
        """The value, marked with what the cell shows beside it. A zero is zero in any unit."""
        if self.shown and type(value) in (int, float) and value:
            return WithUnit(value, self.shown)
        if self.period == "month" and isinstance(value, dt.date):
            return Month(value.year, value.month, value.day)
        return value

    def tells(self, indents: bool) -> bool:
        return bool(self.shown or self.period == "month" or self.is_struck or (indents and self.indent))


def styles_of(
    records: Iterable[tuple[int, int, int]], codes: Mapping[int, str], struck: list[bool]
) -> dict[int, Style]:
    """By index, from each style's number format, font and indent. `struck` is [font]."""
    return {
        index: style_of(codes.get(number) or _BUILT_IN.get(number, ""), any(struck[font : font + 1]), indent)
        for index, (number, font, indent) in enumerate(records)
    }


@lru_cache(maxsize=1024)
def style_of(code: str, is_struck: bool = False, indent: int = 0) -> Style:
    """Of a number format, only the part for positive numbers counts."""
    bare = _LITERAL.sub(lambda found: "\0" * len(found[0]), code).partition(";")[0]
    letters = set(re.sub("general", "", bare.lower()))
    if letters & set("dyhs") or (letters & set("m") and not letters & set("0#")):
        is_month = "m" in letters and not letters & set("dhs")
        return Style(None, "month" if is_month else "day", is_struck, indent)
    digits = _DIGITS.search(bare)
    if digits is None or re.search(r"\[[<>=]", code):  # its unit would depend on the figure
        return Style(None, "", is_struck, indent)
    around = f"{code[: digits.start()]} {code[digits.end() : len(bare)]}"
    unit = tidy(_LITERAL.sub(lambda found: "".join(filter(None, found.groups())), around))
    scale = Decimal(100 if "%" in bare else 1) / 1000 ** len(digits["commas"] or "")
    unit = unit if is_unit(unit) else "%" * ("%" in bare)
    return Style(Shown(unit, scale) if unit or scale < 1 else None, "", is_struck, indent)
