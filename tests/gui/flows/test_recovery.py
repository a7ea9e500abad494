import datetime as dt
import json
from dataclasses import replace

import pytest

from gui.document.recovery import SESSION_FILE, store
from solver.model.run import Status
from solver.workbook.findings import Position
from solver.workbook.plan.reopen import open_plan
from solver.workbook.tables import edits
from tests.gui.driving import optimize_quickly


@pytest.fixture(autouse=True)
def _kept_at_once(planner, monkeypatch):
    monkeypatch.setattr("gui.document.recovery.store", store)
    monkeypatch.setattr("gui.flows.recovering.PAUSE_MILLISECONDS", 20)


def crash(planner, file=SESSION_FILE):
    """Leave the copy of unsaved work as a killed process would, and start another window."""
    recovering = planner.flows.recovering
    planner.until(lambda: (recovering.folder / file).exists() and not planner.workspace.lanes)
    recovering.lock.unlock()
    planner.launch()
    return recovering.folder


def begin(planner, *answers):
    planner.answers.extend(answers)
    planner.window.begin(None)
    planner.settle()


def test_edits_and_plans_come_back_after_a_crash(small):
    small.set("opening_cash", "90000000")
    run, path = small.plan(), small.inputs.source.path
    small.runs.rename(run, "More cash")
    folder = crash(small, "run-1.xlsx")
    begin(small, "Recover")
    assert small.inputs.check.case.opening_cash == 90_000_000 and small.inputs.is_modified
    assert small.inputs.source.path == path
    [back] = small.runs.unsaved
    assert back.name == "More cash" and back.result.profit == pytest.approx(run.result.profit)
    assert not back.is_stale(small.inputs)
    small.answers.append("Close anyway")
    assert small.window.close() and not folder.exists()


def test_a_history_is_checked_and_copied_only_when_it_changes_and_comes_back(small, monkeypatch):
    def edit(tables):
        small.inputs.edit(tables, Position("sales_history"))
        small.until(lambda: small.inputs.is_checked and not recovering._pause.isActive())
        small.until(lambda: not small.workspace.lanes)
        faults = [each.position for each in small.inputs.check.findings if each.position]
        return [each.row for each in faults if each.sheet == "sales_history"], file.stat().st_mtime_ns

    monkeypatch.setattr("solver.workbook.tables.PIECE_ROWS", 2)
    recovering = small.flows.recovering
    file = recovering.folder / "sales_history.jsonl"
    sale = {"date": dt.date(2024, 1, 9), "retailer": "Юг\u2028", "product": "Board"}
    sales = [sale | {"quantity": each} for each in (1, 2, "oops", 4, "oops")]
    faults, written = edit(edits.add_records(small.inputs.tables, "sales_history", sales))
    assert faults == [2, 4]
    assert edit(edits.set_settings(small.inputs.tables, opening_cash=90_000_000)) == (faults, written)
    tables = edits.remove_rows(small.inputs.tables, "sales_history", [2])
    assert edit(tables)[0] == [3]
    crash(small)
    begin(small, "Recover")
    assert small.inputs.tables == tables
    assert small.inputs.tables["sales_history"].origins == tables["sales_history"].origins


@pytest.mark.parametrize("trouble", ["the solver fails", "the export fails"])
def test_a_plan_is_on_disk_before_a_question_is_asked(small, monkeypatch, trouble):
    def failing(case, options, runner, report, resume):
        return replace(optimize_quickly(case, options, runner), status=Status.FAILED)

    def look(dialog):
        seen.append(open_plan(small.flows.recovering.folder / "run-1.xlsx").result.profit)

    seen = []
    monkeypatch.setattr("gui.flows.recovering.PAUSE_MILLISECONDS", 3_600_000)
    small.answers.append(look)
    if trouble == "the solver fails":
        monkeypatch.setattr("solver.optimize.optimize", failing)
    else:
        small.flows.running.ended.connect(
            lambda run: small.flows.exporting.export_to(run, small.folder / "gone" / "plan.xlsx")
        )
    run = small.plan()
    small.until(lambda: seen)
    assert seen == [pytest.approx(run.result.profit)]


def test_work_can_be_left_for_later_or_discarded(small):
    small.set("opening_cash", "oops")
    folder = crash(small)
    begin(small, "Ask next time")
    assert folder.exists() and small.inputs.source is None
    begin(small, "Discard")
    assert not folder.exists()


def test_the_work_of_a_window_that_is_still_open_is_left_alone(small):
    small.set("opening_cash", "1")
    session = small.flows.recovering.folder / SESSION_FILE
    small.until(session.exists)
    small.launch()
    begin(small)
    assert session.exists() and small.asked == []


def test_undone_work_is_not_offered(small):
    small.set("opening_cash", "1")
    session = small.flows.recovering.folder / SESSION_FILE
    small.until(session.exists)
    small.command("undo")
    small.until(lambda: not session.exists())


def test_a_copy_from_a_later_release_is_kept_and_named(small):
    small.set("opening_cash", "1")
    session = crash(small) / SESSION_FILE
    session.write_text(json.dumps({"version": 99}))
    begin(small, "Recover", "OK")
    small.until(lambda: not small.answers)
    assert str(session.parent) in small.asked[-1] and session.exists()
