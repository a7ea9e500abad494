"""Axes that show dates, names and plain numbers, never exponents."""

from __future__ import annotations

import datetime as dt
import math
from collections.abc import Sequence
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QLocale, QRectF, Qt
from PySide6.QtGui import QFontMetrics, QGuiApplication

from gui.widgets import two_lines
from solver.language import current_language, format_date, format_number

Ticks = list[tuple[float, list[float]]]  # as pyqtgraph wants them: (spacing, places) for each level
GAP = 16  # pixels between two labels
DAYS_IN_MONTH = 30.4
_LEFT_OVERHANG, _RIGHT_MARGIN = 30, 7  # pixels at the ends of a bottom axis


def month_name(date: dt.date) -> str:
    name = QLocale(current_language()).standaloneMonthName(date.month, QLocale.FormatType.ShortFormat)
    return f"{name.rstrip('.')} {date.year}"


def _metrics() -> QFontMetrics:
    return QFontMetrics(QGuiApplication.font())


def _multiples(step: float, low: float, high: float) -> list[float]:
    return [step * number for number in range(math.ceil(low / step), math.floor(high / step) + 1)]


def round_step(least: float) -> float:
    """The first of 1, 2, 5, 10, 20 … that is at least this."""
    power = 10.0 ** math.floor(math.log10(least))
    return next(power * factor for factor in (1, 2, 5, 10) if power * factor >= least)


def _fits(label: str, middle: float, length: float) -> bool:
    half = _metrics().horizontalAdvance(label) / 2 + 2
    return half - _LEFT_OVERHANG <= middle <= length - _RIGHT_MARGIN - half


def _wrapped(name: str, room: int) -> str:
    return "\n".join(
        _metrics().elidedText(line, Qt.TextElideMode.ElideRight, room) for line in two_lines(name)
    )


class NumberAxis(pg.AxisItem):
    names: Sequence[str] = ()  # if given, these stand at 0, 1, 2 …

    def __init__(self, orientation: str) -> None:
        super().__init__(orientation)
        self.percent = False
        self.whole = False
        self.enableAutoSIPrefix(False)
        self.setStyle(
            maxTickLevel=0,
            tickAlpha=255,
            textFillLimits=[(0, 2.0)],
            tickLength=0 if orientation == "left" else 4,
        )

    def show_names(self, names: Sequence[str]) -> None:
        self.names, self.picture = names, None
        if names:
            self.setHeight((1 + any(" " in name for name in names)) * _metrics().height() + 11)

    def tickValues(self, minVal: float, maxVal: float, size: float) -> Ticks:
        if not (maxVal > minVal and size > 0):
            return []
        if self.names:
            words = [word for name in self.names for word in name.split()]
            widest = min(max(map(_metrics().horizontalAdvance, words), default=0), 50) + GAP / 2
            step: float = math.ceil(widest * (maxVal - minVal) / size)
            return [(step, _multiples(step, max(minVal, 0), min(maxVal, len(self.names) - 1)))]
        if self.orientation == "left":
            room = _metrics().height() * (1.3 if size < 150 else 2.2)
        else:
            ends = self.tickStrings([minVal, maxVal], 1, (maxVal - minVal) / 5)
            room = max(map(_metrics().horizontalAdvance, ends)) + 2 * GAP
        span = maxVal - minVal
        least = span * room / size
        step = max(round_step(least), self.whole)
        places = _multiples(step, minVal, maxVal)
        if self.orientation == "left":
            return [(step, places)]
        # Long labels on a narrow chart: a round step can leave only one, since those at the ends are dropped.
        labels = zip(self.tickStrings(places, 1, step), places, strict=True)
        drawn = sum(_fits(text, (place - minVal) / span * size, size) for text, place in labels)
        if drawn < 2 and least < span / 2:
            step = max(round_step(span / 30), self.whole)
            places = sorted({step * round((minVal + share * span) / step) for share in (0.25, 0.75)})
        return [(step, places)]

    def tickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        if self.names:
            room = int(spacing * self.width() / (self.range[1] - self.range[0])) - 4
            names = [" ".join(self.names[round(value)].split()) for value in values]
            fit = all(_metrics().horizontalAdvance(name) < room for name in names)
            return names if fit else [_wrapped(name, room) for name in names]
        decimals = max(0, -math.floor(math.log10(spacing * (100 if self.percent else 1)) + 1e-9))
        return [format_number(value, f",.{decimals}{'%' if self.percent else 'f'}") for value in values]

    def width_for(self, low: float, high: float) -> int:
        """Pixels that the labels of a range and the unit take."""
        texts = self.tickStrings([low, high], 1, (high - low) / 10)
        return max(map(_metrics().horizontalAdvance, texts)) + 12 + _metrics().height() * bool(self.labelText)

    def boundingRect(self) -> QRectF:
        # pyqtgraph drops a label that sticks out of this, as those for 0 and the first day would.
        box = super().boundingRect()
        return (
            box.adjusted(0, -8, 0, 8)
            if self.orientation == "left"
            else box.adjusted(-_LEFT_OVERHANG, 0, 0 if self.names else -_RIGHT_MARGIN, 0)
        )

    def generateDrawSpecs(self, p: Any) -> Any:
        p.setFont(QGuiApplication.font())
        return super().generateDrawSpecs(p)


class DateAxis(NumberAxis):
    """Days counted from `start`, marked by days, the plan's weeks, or months."""

    def __init__(self) -> None:
        super().__init__("bottom")
        self.start = dt.date.today()

    def date(self, day: float) -> dt.date:
        return self.start + dt.timedelta(days=round(day))

    def tickValues(self, minVal: float, maxVal: float, size: float) -> Ticks:
        if not (maxVal > minVal and size > 0):
            return []
        days_per_pixel = (maxVal - minVal) / size
        for step in (1, 2, 7, 14):
            if step >= (_metrics().horizontalAdvance(format_date(self.start)) + GAP) * days_per_pixel:
                return [(step, _multiples(step, minVal, maxVal))]
        least = (_metrics().horizontalAdvance(month_name(self.start)) + GAP) * days_per_pixel / DAYS_IN_MONTH
        months = next((step for step in (1, 2, 3, 6) if step >= least), 12)
        dates = ((day, self.date(day)) for day in _multiples(1, minVal, maxVal))
        firsts = [day for day, date in dates if date.day == 1 and (date.month - 1) % months == 0]
        return [(months * DAYS_IN_MONTH, firsts)]

    def tickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        write = month_name if spacing >= DAYS_IN_MONTH else format_date
        return [write(self.date(value)) for value in values]
