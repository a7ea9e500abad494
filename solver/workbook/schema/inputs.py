"""The sheets of an input workbook, in their order.

Reading, checking, the template and the window's tables all follow this one description.
"""

from solver.workbook.schema import history, market, mill, supply
from solver.workbook.schema.settings import SETTINGS, SETTINGS_SHEET

__all__ = ["OFFERED", "SETTINGS", "SHEETS"]

SHEETS = {sheet.key: sheet for sheet in (
    SETTINGS_SHEET, mill.PRODUCTS, supply.TIMBERS, mill.NORMS, mill.MACHINES, mill.RECIPES,
    supply.REGIONS, supply.LOTS, supply.IN_TRANSIT,
    market.NODES, market.ROUTES, market.DEMAND, market.ORDERS, market.PAYMENTS,
    mill.CALENDAR, market.PRICE_HISTORY, mill.LOCKS,
    history.SALES_HISTORY, history.LOT_HISTORY, history.LAST_FORECAST,
)}  # fmt: skip
# Those that a planner may add and fill in.
OFFERED = tuple(key for key in SHEETS if key != history.LAST_FORECAST.key)
