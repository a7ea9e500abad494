"""The plan day by day: charts and tables of all days, beside the sheet of the chosen one."""

from __future__ import annotations

import numpy as np
from PySide6.QtCore import QDate, QLocale, QSignalBlocker, Qt
from PySide6.QtWidgets import QCheckBox, QDateEdit, QSplitter, QToolButton, QWidget

from gui.pages import parts
from gui.pages.base import ResultPage
from gui.pages.day_charts import DayCharts
from gui.pages.day_limits import MachineLoads, ProductStock
from gui.pages.day_sheet import OUTPUT_COLUMN, PRICE_COLUMN, DaySheet
from gui.pages.locking import CellIndex, Locking, planned_lock
from gui.pages.parts import MONEY, PRICE, VOLUME, WHOLE
from gui.tables.model import ArrayColumn
from gui.tables.panel import TablePanel
from gui.widgets import above, beside, label
from solver.language import current_language, tr
from solver.model.case import Lock, LockKind
from solver.model.run import Result


class DaysPage(ResultPage):
    def __init__(self) -> None:
        super().__init__(tr("This page shows what to buy, make and ask on each day, with stock and cash."))
        self.day = 0
        # The products or recipes that each table's rows or columns can lock.
        self._priced: list[int] = []
        self._recipes: list[int] = []
        self._own_recipes: list[int] = []  # products that are their own recipes, in a book with no others

    def build(self) -> QWidget:
        self.days, self.prices, self.output = TablePanel(), TablePanel(), TablePanel()
        self.runs, self.machines, self.store = TablePanel(), MachineLoads(), ProductStock()
        self.charts = DayCharts()
        self.charts.day_clicked.connect(self.choose_day)
        self.tabs = parts.tabs(
            (tr("Charts"), self.charts),
            (tr("All days"), self.days),
            (tr("Prices"), self.prices),
            (tr("Runs"), self.runs),
            (tr("Production"), self.output),
            (tr("Machines"), self.machines),
            (tr("Store"), self.store),
        )
        self.relative = QCheckBox(tr("Prices as % of current"))
        self.relative.toggled.connect(self.charts.show_relative_prices)
        self.tabs.setCornerWidget(self.relative)
        self.tabs.currentChanged.connect(lambda tab: self.relative.setEnabled(tab == 0))
        self.sheet = DaySheet()
        self._by_day = (self.days, self.prices, self.runs, self.output, self.machines.table)
        for table in self._by_day:
            table.row_chosen.connect(self.choose_day)
        self._add_locking()
        splitter = QSplitter(childrenCollapsible=False, handleWidth=10)
        splitter.addWidget(self.tabs)
        splitter.addWidget(above(self._build_stepper(), (self.sheet, 1)))
        splitter.setSizes([6100, 3900])
        return splitter

    def _build_stepper(self) -> QWidget:
        self.earlier = self._step_button(-1, Qt.ArrowType.LeftArrow, tr("Previous day"))
        self.later = self._step_button(1, Qt.ArrowType.RightArrow, tr("Next day"))
        self.date = QDateEdit()
        self.date.setCalendarPopup(True)
        self.date.setKeyboardTracking(False)
        self.date.setAccessibleName(tr("Date"))
        self.date.setLocale(QLocale(current_language()))
        self.date.setDisplayFormat("dd.MM.yyyy" if current_language() == "ru" else "yyyy-MM-dd")
        self.date.dateChanged.connect(lambda date: self.choose_day(self.date.minimumDate().daysTo(date)))
        self.weekday, self.closing = label(role="heading"), label()
        return beside(self.earlier, self.date, self.later, self.weekday, None, self.closing)

    def _step_button(self, days: int, arrow: Qt.ArrowType, tip: str) -> QToolButton:
        button = QToolButton(arrowType=arrow)
        button.setToolTip(tip)
        button.setAccessibleName(tip)
        button.setAutoRepeat(True)
        button.clicked.connect(lambda: self.choose_day(self.day + days))
        return button

    def _add_locking(self) -> None:
        def grid(panel: TablePanel, kind: LockKind, items: list[int]) -> Locking:
            def decision(day: int, column: int) -> Lock | None:
                return self.planned(kind, items[column - 1], day) if 0 < column <= len(items) else None

            def cell_of(lock: Lock) -> CellIndex | None:
                shown = lock.kind is kind and lock.item in items
                return (lock.day or 0, items.index(lock.item) + 1) if shown else None

            return Locking(self, panel, decision, cell_of)

        self.lockings = [
            Locking(self, self.sheet.make, self._decision_of_day, self._cell_of_day),
            Locking(self, self.sheet.buy, self._purchase_of_day, self._cell_of_purchase),
            Locking(self, self.sheet.runs, self._run_of_day, self._cell_of_run),
            grid(self.prices, LockKind.PRICE, self._priced),
            grid(self.runs, LockKind.PRODUCTION, self._recipes),
            grid(self.output, LockKind.PRODUCTION, self._own_recipes),
        ]

    def planned(self, kind: LockKind, item: int, day: int | None) -> Lock:
        assert self.result is not None
        return planned_lock(self.result.plan, kind, item, day)

    def _decision_of_day(self, product: int, column: int) -> Lock | None:
        if column == PRICE_COLUMN and product in self._priced:
            return self.planned(LockKind.PRICE, product, self.day)
        lockable = column == OUTPUT_COLUMN and self._own_recipes
        return self.planned(LockKind.PRODUCTION, product, self.day) if lockable else None

    def _cell_of_day(self, lock: Lock) -> CellIndex | None:
        if lock.day != self.day or not (lock.kind is LockKind.PRICE or self._own_recipes):
            return None
        return lock.item, PRICE_COLUMN if lock.kind is LockKind.PRICE else OUTPUT_COLUMN

    def _run_of_day(self, row: int, _: int) -> Lock:
        return self.planned(LockKind.PRODUCTION, self.sheet.running[row], self.day)

    def _cell_of_run(self, lock: Lock) -> CellIndex | None:
        shown = lock.kind is LockKind.PRODUCTION and lock.day == self.day and lock.item in self.sheet.running
        return (self.sheet.running.index(lock.item), 1) if shown else None

    def _purchase_of_day(self, row: int, _: int) -> Lock:
        return self.planned(LockKind.PURCHASE, self.sheet.bought_lots[row], None)

    def _cell_of_purchase(self, lock: Lock) -> CellIndex | None:
        lots = self.sheet.bought_lots
        return (lots.index(lock.item), 1) if lock.kind is LockKind.PURCHASE and lock.item in lots else None

    def mark_locks(self) -> None:
        for locking in self.lockings:
            locking.mark()

    def fill(self, result: Result) -> None:
        case, horizon = result.case, result.case.horizon
        dates = ArrayColumn.dates(tr("Date"), horizon.start, np.arange(horizon.days))
        self.days.show_columns([dates, *_daily_columns(result)])
        products, recipes, spec = case.products, case.recipes, parts.units_spec(case)
        every_product = range(len(products.names))
        self._priced[:] = np.flatnonzero(products.priced).tolist()
        self._recipes[:] = range(len(recipes.names)) if recipes.listed else ()
        self._own_recipes[:] = () if recipes.listed else every_product
        for panel, items, names, values, shown_as in (
            (self.prices, self._priced, products.names, result.plan.prices, PRICE),
            (self.runs, self._recipes, recipes.names, result.plan.runs, spec),
            (self.output, every_product, products.names, result.accounts.production, spec),
        ):
            columns = [ArrayColumn(names[item], values[item], shown_as, lockable=True) for item in items]
            panel.show_columns([dates, *columns])
        self.lockings[-1].button.setVisible(not recipes.listed)
        parts.show_tab(self.tabs, self.runs, recipes.listed)
        for tab, used in ((self.machines, recipes.hours.any()), (self.store, products.max_stock.any())):
            parts.show_tab(self.tabs, tab, used)
            tab.show_plan(result)
        self.charts.show_plan(result)
        first = QDate(horizon.start.year, horizon.start.month, horizon.start.day)
        with QSignalBlocker(self.date):
            self.date.setDateRange(first, first.addDays(horizon.days - 1))
        self._show_day(result, self.day if self.day < horizon.days else 0)

    def choose_day(self, day: float) -> None:
        if self.result is None:
            return
        day = min(max(round(day), 0), self.result.case.horizon.days - 1)
        if not self.is_filled:
            self.day = day
        elif day != self.day:
            self._show_day(self.result, day)
            self.mark_locks()

    def _show_day(self, result: Result, day: int) -> None:
        self.day, horizon = day, result.case.horizon
        with QSignalBlocker(self.date):
            self.date.setDate(self.date.minimumDate().addDays(day))
        weekday = self.date.locale().dayName(horizon.date(day).isoweekday()).capitalize()
        self.weekday.setText(tr("{weekday}, week {week}", weekday=weekday, week=horizon.week_of_day[day] + 1))
        self.closing.setText(tr("Cash: {cash:,.0f}", cash=result.accounts.cash[day]))
        self.earlier.setEnabled(day > 0)
        self.later.setEnabled(day < horizon.days - 1)
        self.sheet.show_day(result, day)
        self.charts.mark(day)
        for table in self._by_day:
            table.choose_row(day)


def _daily_columns(result: Result) -> list[ArrayColumn]:
    case, accounts, days = result.case, result.accounts, result.case.horizon.days
    return [
        ArrayColumn(tr("Bought, m³"), np.bincount(case.lots.day, result.plan.purchases, days), VOLUME),
        ArrayColumn(tr("Arrives, m³"), accounts.arrivals[:, :days].sum(axis=0), VOLUME),
        ArrayColumn(tr("Units made"), accounts.production.sum(axis=0), WHOLE),
        ArrayColumn(tr("Stock, m³"), accounts.stock[:, :days].sum(axis=0), VOLUME),
        *(
            ArrayColumn(parts.paid_label(case, line), money.paid, MONEY)
            for line, money in accounts.money.items()
            if line.sign > 0
        ),
        ArrayColumn(tr("Costs"), sum(parts.costs(accounts).values()), MONEY),
        ArrayColumn(tr("Closing cash"), accounts.cash, MONEY),
    ]
