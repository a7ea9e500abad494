"""Pieces that several pages show in the same way."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from PySide6.QtWidgets import QComboBox, QFrame, QSizePolicy, QTabWidget, QVBoxLayout, QWidget

from gui.charts.axes import month_name
from gui.charts.chart import Chart
from gui.charts.series import Series
from gui.tables.icons import swatch
from gui.tables.model import ArrayColumn
from gui.theme import BLUE, product_colour, timber_colour, with_role
from gui.widgets import above, label
from solver.language import format_number, tr
from solver.model.accounts import Accounts
from solver.model.case import Case, Floats
from solver.model.money import Line
from solver.model.report import Kind, spec_of
from solver.model.run import Result

if TYPE_CHECKING:
    from solver.analysis.exchange import Share

WHOLE, MONEY, PRICE, VOLUME, SHARE = map(
    spec_of, (Kind.WHOLE, Kind.MONEY, Kind.PRICE, Kind.VOLUME, Kind.SHARE)
)
CHANGE, PRICE_CHANGE = "+,.1%", "+,.2%"


def ratio(part: Any, whole: Any) -> Floats:
    """nan where there is no whole."""
    return np.asarray(part) / np.where(np.asarray(whole) == 0, np.nan, whole)


def currency(case: Case) -> str:
    return case.currency or tr("roubles")


def units_spec(case: Case) -> str:
    """For runs and goods."""
    return WHOLE if case.whole_units else VOLUME


def costs(accounts: Accounts) -> dict[str, Floats]:
    """Each cost [d] by its name."""
    return {str(line.label): money.booked for line, money in accounts.money.items() if line.sign < 0}


def paid_label(case: Case, line: Line) -> str:
    """Revenue that comes in later than it is earned needs another name."""
    return tr("Receipts") if line is Line.REVENUE and case.payment_days.any() else str(line.label)


def product_column(case: Case, products: Any = None) -> ArrayColumn:
    places = np.arange(len(case.products.names)) if products is None else products
    return ArrayColumn.named(tr("Product"), case.products.names, places, product_colour)


def unit_columns(case: Case, products: Any = slice(None)) -> list[ArrayColumn]:
    """The Unit column, if the book labels any."""
    units = case.products.units
    return [ArrayColumn.named(tr("Unit"), units, np.arange(len(units))[products])] if any(units) else []


def timber_column(case: Case, timbers: Any) -> ArrayColumn:
    return ArrayColumn.named(tr("Timber"), case.timber.names, timbers, timber_colour)


def product_series(case: Case, values: Floats, **look: Any) -> list[Series]:
    """A series for each product from values [k, d]."""
    days, names = np.arange(values.shape[1]), case.products.names
    return [Series(name, days, values[k], product_colour(k), **look) for k, name in enumerate(names)]


def asked(case: Case, prices: Floats) -> Floats:
    """Prices [k, d], blank for a product that has none."""
    return np.where(case.products.priced[:, None], prices, np.nan)


def timber_series(case: Case, values: Floats, **look: Any) -> list[Series]:
    """A series for each timber from values [l, t]."""
    days, names = np.arange(values.shape[1]), case.timber.names
    return [Series(name, days, values[n], timber_colour(n), **look) for n, name in enumerate(names)]


def price_changes(case: Case, prices: Floats) -> list[Series]:
    """Prices [k, d] against the current ones, so that cheap and dear products share a scale."""
    return product_series(
        case, asked(case, prices) / case.products.current_price[:, None] - 1, spec=PRICE_CHANGE
    )


def cash_series(result: Result) -> Series:
    cash = result.accounts.cash
    return Series(tr("Closing cash"), np.arange(len(cash)), cash, BLUE, "area")


def credit_series(case: Case) -> list[Series]:
    floor = np.full(case.horizon.days, -case.credit_limit)
    return [Series(tr("Credit limit"), np.arange(len(floor)), floor, "bad", "dashed")] if floor.any() else []


def offer_series(offered: Floats, bought: Floats) -> list[Series]:
    places = np.arange(len(offered))
    return [
        Series(tr("On offer"), places, offered, "border", "bars"),
        Series(tr("Bought"), places, bought, BLUE, "bars"),
    ]


def chart_share(chart: Chart, share: Share) -> None:
    """Bought within offered, with the share above each bar."""
    names = [name if isinstance(name, str) else month_name(name) for name in share.labels]
    offered, bought = offer_series(share.offered, share.bought)
    offered.captions = [format_number(value, ".0%") if np.isfinite(value) else "" for value in share.share]
    chart.x_text = lambda x: f"{names[round(x)]}  {offered.captions[round(x)]}"
    chart.show_series([offered, bought], names)


def tabs(*pages: tuple[str, QWidget]) -> QTabWidget:
    widget = QTabWidget(documentMode=True)
    widget.tabBar().setDrawBase(False)
    for title, page in pages:
        is_short = page.sizePolicy().verticalPolicy() is QSizePolicy.Policy.Maximum
        holder = above(page, None) if is_short else above((page, 1))
        holder.setContentsMargins(0, 6, 0, 0)
        widget.addTab(holder, title)
    return widget


def show_tab(tabs: QTabWidget, page: QWidget, visible: object) -> None:
    """A tab of a feature is there only for a book that uses it."""
    tabs.setTabVisible(tabs.indexOf(page.parentWidget() or page), bool(visible))


class ProductChoice(QComboBox):
    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName(tr("Product"))
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(14)
        self.setMaxVisibleItems(20)

    @property
    def product(self) -> int | None:
        return self.currentIndex() - 1 if self.currentIndex() > 0 else None

    def offer(self, names: Sequence[str]) -> None:
        """Quietly, and keeping the choice if the new plan has that product too."""
        chosen = self.currentText()
        self.blockSignals(True)
        self.clear()
        self.addItem(tr("All products"))
        for product, name in enumerate(names):
            self.addItem(swatch(product_colour(product)), name)
        self.setCurrentIndex(max(self.findText(chosen), 0))
        self.blockSignals(False)


class Verdict(QFrame):
    """An answer in words: a headline, the rest, and small print."""

    def __init__(self) -> None:
        super().__init__()
        with_role(self, "card")
        self.lines = (label(role="heading", wrap=True), label(wrap=True), label(role="muted", wrap=True))
        layout = QVBoxLayout(self)
        layout.setContentsMargins(12, 7, 12, 7)
        layout.setSpacing(3)
        for line in self.lines:
            layout.addWidget(line)

    def say(self, sentences: Sequence[object], small_print: object = "") -> None:
        headline, *rest = map(str, sentences or [""])
        for line, text in zip(self.lines, (headline, " ".join(rest), str(small_print)), strict=True):
            line.setText(text)
            line.setVisible(bool(text))
