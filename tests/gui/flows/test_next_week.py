"""The weekly routine, from last week's plan to this week's."""

import datetime as dt

import pytest
from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtWidgets import QApplication

from solver.analysis.roll.morning import Topic
from solver.workbook.plan.reopen import open_plan
from solver.workbook.plan.write import export_plan
from solver.workbook.read_input import read_input
from tests.gui.driving import CTRL, drop, texts
from tests.plans import sawmill

LOTS = "Lot;Date;Region;Timber;Volume;Price\nN1;10.02.2020;Perm;Sawlogs;250,5;1200\n"
SALES = "Date\tRetailer\tProduct\tQuantity\tPrice\n2020-02-03\tShanghai\tEdged board\t80\t35000\n"


class Clicks(QObject):
    def __init__(self):
        super().__init__()
        self.count = 0

    def eventFilter(self, watched, event):
        is_press = event.type() == QEvent.Type.MouseButtonPress and watched.isWidgetType()
        self.count += is_press or (event.type() == QEvent.Type.Drop)
        return False


def first(dialog, topic):
    return next(row for row in dialog.rows if row.fact.topic is topic)


def test_from_open_to_export_takes_at_most_twelve_clicks(small, qapp):
    def fill_in(dialog):
        small.type("90,000,000")  # cash has the keyboard, and Enter leads on
        small.type("1500", enter=False)
        drop(dialog, lots)
        qapp.clipboard().setText(SALES)
        small.click(dialog.news.paste)
        small.until(dialog.go.isEnabled)
        assert "1 lot from 2020-02-10" in texts(dialog) and "1 sale from 2020-02-03" in texts(dialog)
        small.click(dialog.go)

    last, lots, plan = (small.folder / name for name in ("last.xlsx", "lots.csv", "plan.xlsx"))
    lots.write_text(LOTS)
    small.plan()
    small.files.append(last)
    small.command("export")
    small.launch()

    clicks, choosers = Clicks(), len(small.suggested)
    qapp.installEventFilter(clicks)
    small.open(last)
    small.answers.append(fill_in)
    small.files.extend([small.folder / "small 2020-02-08.xlsx", plan])
    small.command("roll")
    small.until(lambda: small.flows.comparing.comparison)
    page = small.window.pages["compare"]
    assert (
        page.isVisible() and "which both plans cover" in texts(page) and "a copy of the week" in small.banner
    )
    small.command("export")
    qapp.removeEventFilter(clicks)
    # A file chooser takes a click on its button, and the one for Open another on the file.
    assert 6 <= clicks.count <= 12 - (len(small.suggested) - choosers + 1)

    assert small.suggested[-2] == str(small.folder / "small 2020-02-08.xlsx")
    opened = open_plan(plan)
    case = opened.result.case
    assert (case.horizon.start, case.horizon.days) == (dt.date(2020, 2, 8), 28)
    assert (case.opening_cash, case.timber.opening_stock[0]) == (90_000_000, 1500)
    assert opened.result.plan.purchases[case.lots.names.index("N1")] == 250.5
    assert len(opened.checked.tables["sales_history"].rows) == 1


def test_nothing_typed_is_lost_to_a_mistake_or_a_cancelled_save(small, monkeypatch):
    def fill_in(dialog):
        box = first(dialog, Topic.TIMBER).box
        box.setText("-5")
        assert not dialog.go.isEnabled() and '"-5" is not an amount' in dialog.problem.text()
        box.setText("1500000")
        assert dialog.go.isEnabled() and "over ten times" in dialog.problem.text()
        box.setText("1500")
        dialog.start.setCurrentIndex(1)
        dialog.extend.setChecked(False)
        dialog.news.add("Nothing but words")
        QApplication.clipboard().setText(LOTS + "N2;17.02.2020;Prem;Sawlogs;9;900\n")
        small.qtbot.keyClick(dialog.rows[0].box, Qt.Key.Key_V, CTRL)
        small.until(dialog.go.isEnabled)
        assert "can't be read" in texts(dialog) and "lack these names: Prem" in texts(dialog)
        with monkeypatch.context() as patch:
            patch.setattr("gui.dialogs.messages.ask", lambda *_, **__: None)
            small.qtbot.keyClick(dialog, Qt.Key.Key_Escape)
        assert dialog.isVisible()

    old, path = small.plan().result, small.folder / "next.xlsx"
    monkeypatch.setattr(small.flows.running, "start", lambda: None)
    small.answers.extend([fill_in, lambda _: None])
    small.files.extend([None, path])
    small.command("roll")
    small.until(lambda: small.inputs.source.path == path)
    case = read_input(path).case
    assert (case.horizon.start, case.horizon.days) == (dt.date(2020, 2, 15), 14)
    assert (case.opening_cash, case.timber.opening_stock[0]) == pytest.approx((old.accounts.cash[13], 1500))


def test_only_the_expected_lots_that_are_confirmed_are_on_their_way(planner, monkeypatch):
    def confirm_one(dialog):
        dialog.start.setCurrentIndex(12)
        expected.extend(row.fact.row["lot"] for row in dialog.rows if row.fact.topic is Topic.EXPECTED)
        assert "only expected" in texts(dialog) and len(expected) > 1
        first(dialog, Topic.EXPECTED).tick.click()

    (tables, result), expected, path = sawmill(), [], planner.folder / "next.xlsx"
    export_plan(result, planner.folder / "last.xlsx", tables=tables)
    planner.open(planner.folder / "last.xlsx")
    monkeypatch.setattr(planner.flows.running, "start", lambda: None)
    planner.answers.append(confirm_one)
    planner.files.append(path)
    planner.command("roll")
    planner.until(lambda: planner.inputs.source.path == path)
    coming = [row["lot"] for row in planner.inputs.tables["in_transit"].records()]
    assert [lot for lot in expected if lot in coming] == expected[:1]
