"""Plans for the pages' tests, and ways to read what a page shows."""

from dataclasses import replace
from functools import cache

import numpy as np
from PySide6.QtCore import QItemSelection, QItemSelectionModel, QPointF, Qt
from PySide6.QtGui import QMouseEvent, QTextDocument
from PySide6.QtWidgets import QApplication

from solver.model.case import Network, NodeKind
from solver.model.plan import Plan, Shipments
from solver.model.replay import replay
from solver.model.run import Result
from solver.workbook.plan.read import read_plan
from solver.workbook.read_input import read_input
from tests.cases import DATA, changed, floats, ints, make_lots, tiny_case, workbook

PAGE_SIZE = (1190, 600)  # what a page gets of a 1366×768 screen


def network(names, kinds, routes, capacity=np.inf, weeks=1, places=None):
    """Kinds are letters: p, h or r. Places are (latitude, longitude)."""
    places = np.full((len(names), 2), np.nan) if places is None else np.array(places, dtype=float)
    per_week = np.ones((len(routes), weeks))
    by_letter = {kind.value[0]: kind for kind in NodeKind}
    return Network(
        tuple(names), tuple(map(by_letter.get, kinds)), *places.T, *ints(*routes).reshape(-1, 2).T,
        capacity=per_week * np.reshape(capacity, (-1, 1)), weekly_cost=per_week * 10, unit_cost=per_week,
    )  # fmt: skip


def two_week_result(**changes):
    """Board at 100 and <b>Фанера</b> at 200 go through a hub to a shop, for a profit of 3,190.

    Week 1 sells 14 boards and 7 sheets; week 2 sells 7 boards at 100.50. Of three lots, the first is
    bought whole on day 0, the second in half on day 1, and the third not at all.
    """
    case = tiny_case(
        14, opening_cash=1000.0, fixed_cost_min=1.25, fixed_cost_max=1.25, warehouse_capacity=2000
    )
    products = {
        name: np.repeat(value, 2, axis=0) for name, value in vars(case.products).items() if name != "names"
    }
    prices = np.array([[100.0] * 7 + [100.5] * 7, [200.0] * 14])
    products |= {"list_price": prices[:, 0], "current_price": prices[:, 0], "history": prices[:, :7]}
    routes = [(0, 1), (1, 2), (0, 2), (2, 1)]
    case = changed(
        case,
        products=replace(case.products, names=("Board", "<b>Фанера</b>"), **products),
        norms=np.full((1, 2, 14), 2.0),
        demand=np.array([[[14.0, 14.0], [7.0, 7.0]]]),
        lots=make_lots((0, 10, 10), (1, 20, 10), (8, 30, 20)),
        network=network(("Mill", "=1+1", "Shop"), "phr", routes, [21, np.inf, 50, 50], weeks=2),
    )
    shipments = Shipments(
        ints(0, 0, 0, 1, 1, 1), ints(0, 1, 0, 0, 1, 0), ints(0, 0, 1, 0, 0, 1), floats(14, 7, 7, 14, 7, 7)
    )
    production = np.array([[2.0] * 7 + [1.0] * 7, [1.0] * 7 + [0.0] * 7])
    plan = Plan(prices, production, floats(10, 10, 0), np.array([[[14.0, 7.0], [7.0, 0.0]]]), shipments)
    verdict = replay(case, plan)
    assert verdict.valid
    return Result(case, plan, verdict.accounts, **changes)


def idle_result():
    """One day with no lots, no demand and no output."""
    case = tiny_case(1, demand=0)
    plan = Plan(
        np.full((1, 1), 100.0),
        np.zeros((1, 1)),
        floats(),
        np.zeros((1, 1, 1)),
        Shipments(ints(), ints(), ints(), floats()),
    )
    return Result(case, plan, replay(case, plan).accounts)


@cache
def small_result():
    case = read_input(workbook("small")).case
    read = read_plan(DATA / "small.plan.xlsx", case)
    return Result(case, read.plan, read.verdict.accounts)


def shown(qtbot, widget, result=None):
    # qtbot holds a widget only weakly, and one that is collected while it paints crashes Qt.
    qtbot.addWidget(widget, before_close_func=lambda _: widget)
    widget.resize(*PAGE_SIZE)
    widget.show()
    if result is not None:
        widget.show_result(result)
    QApplication.processEvents()
    return widget


def rows(panel):
    model = panel.model
    return [
        [model.index(row, column).data() for column in range(model.columnCount())]
        for row in range(model.rowCount())
    ]


def figures(page):
    return {figure.caption: (figure.value, figure.note) for figure in page.figures.figures}


def said(page):
    return " ".join(line.text() for line in page.verdict.lines if line.isVisible())


def drawn(chart):
    return {series.name: series.y.tolist() for series in chart.series}


def words(tooltip):
    """A tooltip as the planner reads it."""
    document = QTextDocument()
    document.setHtml(tooltip)
    return " ".join(document.toPlainText().replace("■", "").split())


def select(panel, first, last=None):
    cells = QItemSelection(panel.model.index(*first), panel.model.index(*(last or first)))
    panel.view.selectionModel().select(cells, QItemSelectionModel.SelectionFlag.ClearAndSelect)


def is_marked(panel, row, column):
    return "Locked" in (panel.model.index(row, column).data(Qt.ItemDataRole.ToolTipRole) or "")


def move_mouse(widget, x, y, buttons=Qt.MouseButton.NoButton):
    point = QPointF(x, y)
    event = QMouseEvent(
        QMouseEvent.Type.MouseMove, point, widget.mapToGlobal(point), Qt.MouseButton.NoButton, buttons,
        Qt.KeyboardModifier.NoModifier,
    )  # fmt: skip
    QApplication.sendEvent(widget, event)
