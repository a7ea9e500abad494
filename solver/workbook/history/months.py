"""Telling the dates of monthly totals from those of days."""

from __future__ import annotations

import datetime as dt
from collections.abc import Collection

from solver.workbook.text.dates import month_end

_SURELY_MONTHLY = 6


def stand_for_months(dates: Collection[dt.date]) -> bool:
    """Whether these distinct dates are one to a month: its first day, its last, or any for many in a row."""
    if not 1 < len(dates) == len({(date.year, date.month) for date in dates}):
        return False
    at_edges = all(date.day == 1 for date in dates) or all(date == month_end(date) for date in dates)
    months = (max(dates) - min(dates)).days / 30.4 + 1
    return at_edges or len(dates) >= max(_SURELY_MONTHLY, 0.8 * months)
