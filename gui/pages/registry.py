"""Every page of the window, in the order of its list. A new page is its own file and one entry here."""

from __future__ import annotations

import pkgutil
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from solver.language import Message, msg
from solver.model.case import Case


@dataclass(frozen=True)
class Entry:
    """A `ResultPage` takes no arguments and is kept in step with the runs; any other gets the flows."""

    title: Message
    home: str  # the module in this package, and its class
    keys: str = ""  # none for a page that is listed only while it has something to say
    heading: Message | None = None  # of the group that it begins
    needs: Callable[[Case], object] | None = None  # what a mill must have for it to be listed

    def load(self) -> type[Any]:
        """Most pages bring in pyqtgraph, which the first window does not wait for."""
        return pkgutil.resolve_name(f"gui.pages.{self.home}")


PAGES = {
    "start": Entry(msg("Start"), "start:StartPage", "Ctrl+1"),
    "inputs": Entry(msg("Inputs"), "inputs:InputsPage", "Ctrl+2"),
    "forecast": Entry(msg("Forecast"), "forecast:ForecastPage", "Ctrl+H"),
    "convergence": Entry(msg("Convergence"), "convergence:ConvergencePage", "Ctrl+3"),
    "no plan": Entry(msg("Why no plan"), "no_plan:NoPlanPage"),
    "overview": Entry(msg("Overview"), "overview:OverviewPage", "Ctrl+4", msg("The plan")),
    "this week": Entry(msg("This week"), "this_week:ThisWeekPage", "Ctrl+T"),
    "days": Entry(msg("By day"), "days:DaysPage", "Ctrl+5"),
    "purchases": Entry(msg("Purchases"), "purchases:PurchasesPage", "Ctrl+6"),
    "transport": Entry(msg("Transport"), "transport:TransportPage", "Ctrl+7"),
    "orders": Entry(msg("Orders"), "orders:OrdersPage", needs=lambda case: case.orders.names),
    "risk": Entry(msg("Risk"), "risk:RiskPage", "Ctrl+8", msg("Questions")),
    "reasons": Entry(msg("Reasons"), "reasons:ReasonsPage", "Ctrl+9"),
    "exchange": Entry(msg("Exchange"), "exchange:ExchangePage", "Ctrl+0"),
    "compare": Entry(msg("Compare"), "compare:ComparePage", "Ctrl+M"),
}
ALWAYS_LISTED = [name for name, entry in PAGES.items() if entry.keys]
