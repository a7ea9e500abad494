"""What a planner does with a plan: export, reopen, compare, lock and question."""

import datetime as dt
from contextlib import suppress
from dataclasses import replace
from functools import partial

import openpyxl
import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLineEdit

from gui.document.edit import Edit
from solver.analysis.risk.assess import assess_risk
from solver.model.case import Lock, LockKind
from solver.workbook.findings import Position
from solver.workbook.plan.reopen import open_plan
from solver.workbook.tables import edits
from solver.workers import InProcess, StoppedError
from tests.cases import workbook
from tests.gui.driving import button


def cells(panel):
    model = panel.model
    return [[model.index(r, c).data() for c in range(model.columnCount())] for r in range(model.rowCount())]


def test_a_plan_is_stale_only_while_its_inputs_differ(small):
    small.plan()
    small.set("opening_cash", "90000000")
    small.page("overview")
    assert "stale" in small.banner and "stale" in small.window.toolbar.runs.currentText()
    small.command("undo")
    assert small.banner == ""
    small.command("redo")
    small.page("days")
    small.click(small.window.pages.banner.button)
    small.settle()
    assert small.banner == "" and small.window.pages.current == "days" and len(small.runs.all) == 2


def test_export_gets_another_try_and_never_replaces_the_input(small):
    run, source = small.plan(), small.inputs.source.path
    content, target = source.read_bytes(), small.folder / "later" / "plan.xlsx"

    def make_the_folder(box):
        target.parent.mkdir()
        button(box, "Try again").click()

    small.files.extend([source, target])
    small.answers.extend(["Choose another…", make_the_folder])
    small.command("export")
    small.until(lambda: run.exported)
    assert "never overwritten" in small.asked[0] and "There is no folder" in small.asked[1]
    assert source.read_bytes() == content and str(target) in small.banner


def test_a_new_history_is_saved_before_the_export_and_is_there_next_week(small):
    sale = {"date": dt.date(2020, 1, 6), "retailer": "Shanghai", "product": "Edged board", "quantity": 5.0}
    tables = edits.add_records(small.inputs.tables, "sales_history", [sale | {"price": 9.0}])
    small.inputs.edit(tables, Position("demand"))
    run = small.plan()
    small.answers.append("Save…")
    small.files.extend([small.folder / "with history.xlsx", small.folder / "plan.xlsx"])
    small.command("export")
    small.until(lambda: run.exported)
    assert len(open_plan(small.folder / "plan.xlsx").checked.tables["sales_history"].rows) == 1


def test_an_exported_plan_opens_again_with_its_input(small, monkeypatch):
    small.set("opening_cash", "90000000")
    run, path = small.plan(), small.folder / "Идея.xlsx"
    small.window.choose_language("ru")
    small.settle()
    small.files.append(path)
    small.command("export")
    assert "Summary" not in openpyxl.load_workbook(path, read_only=True).sheetnames

    monkeypatch.delattr("solver.optimize.optimize")
    small.launch()
    small.open(path)
    assert small.runs.shown.profit == pytest.approx(run.result.profit) and small.runs.current.title == "Идея"
    assert small.inputs.check.case.opening_cash == 90_000_000 and "input that it carries" in small.banner
    assert small.window.pages.current == "overview" and small.window.close()


def test_this_week_is_saved_as_pdf_and_opens_the_export(small):
    small.plan()
    small.files.extend([small.folder / "monday", small.folder / "plan.xlsx"])
    small.click(small.page("this week").pdf_button)
    small.settle()
    assert small.suggested[-1].endswith("This week 2020-02-01.pdf")
    assert (small.folder / "monday.pdf").read_bytes().startswith(b"%PDF")
    small.command("export")
    assert openpyxl.load_workbook(small.folder / "plan.xlsx").active.title == "This week"


def test_a_plan_without_its_input_asks_for_it(planner):
    planner.answers.append("Choose its input workbook…")
    planner.files.extend([planner.copy_of("small.plan"), workbook("small")])
    planner.command("open")
    planner.until(lambda: planner.runs.shown)
    assert round(planner.runs.shown.profit) == 74_486_419 and planner.inputs.source.name == "small.xlsx"


def test_named_runs_are_compared(small):
    first = small.plan()
    assert not small.page("compare").first.isVisible()
    small.answers.append(lambda dialog: dialog.findChild(QLineEdit).setText("<b>Base</b>"))
    small.command("name_run")
    small.set("fixed_cost_max", "9000000")
    small.set("opening_cash", "900000000")
    second, page = small.plan(), small.page("compare")
    assert (page.first.currentText(), page.second.currentText()) == ("<b>Base</b>", "Run 2 (small)")
    assert "900,000,000" in str(cells(page.inputs))
    assert cells(page.profit)[0][-1] == f"{second.result.profit - first.result.profit:,.0f}"
    assert [series.y[-1] for series in page.cash.series] == [
        run.result.accounts.cash[-1] for run in (first, second)
    ]
    small.qtbot.keyClick(page.product, Qt.Key.Key_Down)
    assert list(page.price.series[0].y) == list(first.result.plan.prices[0])

    _, go_back, remove = page.run_menus[0].actions()
    go_back.trigger()
    small.settle()
    assert small.inputs.tables is first.tables and not first.is_stale(small.inputs)
    small.page("compare")
    small.answers.append("Remove from the list")
    remove.trigger()
    assert small.runs.all == [second] and not page.first.isVisible()


def test_compare_keeps_its_baseline_through_a_switch_of_language_but_not_into_another_workbook(small):
    def compared():
        page = small.page("compare")
        return [small.runs.all[each.currentIndex()].number for each in (page.first, page.second)]

    small.plan()
    small.plan()
    assert compared() == [1, 2]
    small.page("overview")
    small.window.choose_language("ru")
    small.settle()
    small.plan()
    assert compared() == [1, 3]
    small.open(small.inputs.source.path.rename(small.folder / "other.xlsx"))
    small.plan()
    assert compared() == [3, 4]
    small.plan()
    assert compared() == [4, 5]


def test_a_lock_goes_to_its_sheet_and_holds_in_the_next_run(small):
    result, days = small.plan().result, small.page("days")
    lock = Lock(LockKind.PRODUCTION, 0, 9, 1.0)
    lot = int(result.plan.purchases.argmax())
    days.add_locks([replace(lock, value=2.0)])
    days.add_locks([lock])
    small.page("purchases").add_locks([Lock(LockKind.PURCHASE, lot, None, 0.0)])
    assert small.inputs.tables["locks"].rows == (
        ("production", result.case.products.names[0], result.case.horizon.date(9), 1.0),
        ("purchase", result.case.lots.names[lot], None, 0.0),
    )
    assert "stale" in small.banner
    plan = small.plan().result.plan
    assert (plan.runs[0, 9], plan.purchases[lot]) == (1, 0)
    days.remove_locks([days.locks[0]])
    assert [each.kind for each in days.locks] == [LockKind.PURCHASE]
    small.command("undo")
    assert len(days.locks) == 2


def test_a_column_of_prices_is_locked_from_the_plans_own_table_in_one_step(small):
    result, days = small.plan().result, small.page("days")
    days.tabs.setCurrentIndex(next(n for n in range(4) if days.tabs.tabText(n) == "Prices"))
    days.prices.view.selectColumn(days.prices.model.columnCount() - 1)
    small.click(button(days.prices, "Lock this"))
    small.settle()
    locks = small.inputs.check.case.locks
    assert [(lock.kind, lock.item) for lock in locks] == [(LockKind.PRICE, 3)] * 28
    assert [lock.value for lock in locks] == list(result.plan.prices[3])
    small.command("undo")
    assert not small.inputs.is_modified and days.locks == ()


def test_a_lock_that_cannot_hold_is_explained_and_put_right(small):
    small.plan()
    small.page("days").add_locks([Lock(LockKind.PRODUCTION, 0, 0, 1e6)])
    small.command("run")
    [cause] = small.flows.running.no_plan[1].causes
    assert cause.lock_rows == (small.inputs.tables["locks"].row_number(0),)
    small.click(button(small.window.pages["no plan"], "Make these changes and run"))
    small.settle()
    assert len(small.runs.all) == 2


def test_the_analyses_fill_their_pages_and_the_export(small):
    run, path = small.plan(), small.folder / "plan.xlsx"
    risk = small.page("risk")
    risk.draws_box.setValue(3)
    small.click(risk.invitation.button)
    small.settle()
    assert risk.answer.draws == 3
    assert small.page("reasons").answer is run.answers["reasons"]  # these two start by themselves
    assert small.page("exchange").answer is run.answers["exchange"]
    small.files.append(path)
    small.command("export")
    sheets = openpyxl.load_workbook(path, read_only=True).sheetnames
    wanted = {str(table.sheet or table.title) for answer in run.answers.values() for table in answer.tables()}
    assert "Risk" in wanted and wanted <= set(sheets)

    small.page("risk")
    small.plan()
    assert risk.answer is None
    small.qtbot.keyClick(small.window.toolbar.runs, Qt.Key.Key_Up)
    assert risk.answer is run.answers["risk"]


def test_risk_can_be_stopped_and_may_fail(small, monkeypatch):
    def endless(_result, draws, _seed, runner, report, **_):
        while True:
            runner.map(report, [(1, draws)])

    small.plan()
    page = small.page("risk")
    monkeypatch.setattr("gui.pages.risk.assess_risk", endless)
    small.click(page.invitation.button)
    small.until(lambda: page.progress.maximum() == page.draws)
    small.click(page.waiting.button)
    small.until(lambda: not small.workspace.jobs.running)
    monkeypatch.setattr("gui.pages.risk.assess_risk", lambda *_, **__: 1 / 0)
    small.click(page.invitation.button)
    small.settle()
    assert "the plan is safe" in page.invitation.advice.text() and small.runs.shown


def test_a_stopped_analysis_keeps_what_it_has(small, monkeypatch):
    def until_stopped(result, draws, seed, runner, report, **_):
        with suppress(StoppedError):
            while True:
                runner.map(report, [(1, draws)])
        return assess_risk(result, 2, seed, InProcess())

    run, page = small.plan(), small.page("risk")
    monkeypatch.setattr("gui.pages.risk.assess_risk", until_stopped)
    small.click(page.invitation.button)
    small.until(lambda: page.progress.maximum() == page.draws)
    small.command("stop")
    assert page.answer is run.answers["risk"] and page.answer.draws == 2


def test_a_page_asks_for_an_edit_that_one_undo_takes_back(small):
    first, page = small.plan(), small.page("overview")
    change = partial(edits.set_settings, opening_cash=9e7, fixed_price_days=3.0)
    page.edit_requested.emit(Edit(change, Position("settings"), then_run=True))
    small.settle()
    assert (page.result.case.opening_cash, page.result.case.fixed_price_days) == (9e7, 3)
    small.command("undo")
    assert small.inputs.tables is first.tables


def test_a_page_asks_for_one_run_at_current_prices(small):
    small.page("overview").kept_prices_requested.emit()
    small.settle()
    assert small.runs.shown.options.keep_prices and not small.workspace.settings.options.keep_prices
