"""Run, Stop, failures and "no plan". Where timing matters, the optimiser is one that never ends."""

import os
import time
from dataclasses import replace

import psutil
import pytest
from PySide6.QtCore import Qt

from solver.logs import log_path
from solver.model.case import PriceList
from solver.model.replay import replay
from solver.model.run import Method, NoPlanError, Progress, Stage, Status
from solver.workbook.plan.reopen import open_plan
from solver.workers import InProcess, StoppedError
from tests import plans
from tests.cases import workbook
from tests.gui.driving import button, optimize_quickly, texts


def after_a_first_plan(monkeypatch, go_on):
    def stand_in(case, options, runner, report, resume):
        best = optimize_quickly(case, options, InProcess())
        report(Progress(Stage.PRICES, 1.0, best.history, best.plan.prices, best))
        return go_on(runner, best)

    monkeypatch.setattr("solver.optimize.optimize", stand_in)


def work_for_ever(runner, best):
    try:
        runner.map(time.sleep, [(3600,)] * 2)
    except StoppedError:
        return replace(best, status=Status.STOPPED)


def start_endless_run(planner, monkeypatch):
    """Returns the ids of its processes."""
    after_a_first_plan(monkeypatch, work_for_ever)
    planner.open(workbook("small"))
    planner.command("run", wait=False)
    planner.until(
        lambda: planner.flows.running.progress and planner.workspace.lanes["run"].workers.process_ids
    )
    return planner.workspace.lanes["run"].workers.process_ids


def test_the_first_plan_is_two_clicks_away(real_planner):
    planner = real_planner
    planner.click(planner.window.pages["start"].examples["small"])
    planner.command("run")  # without waiting for the file to be read
    result = planner.runs.shown
    assert planner.window.pages.current == "overview" and replay(result.case, result.plan).valid
    assert result.status is Status.FINISHED and result.profit > result.profit_at_current_prices
    assert f"{result.profit:,.0f}" in texts(planner.window.pages["overview"])


def test_stop_keeps_the_best_plan_ready_to_export(real_planner, monkeypatch):
    planner = real_planner
    processes = start_endless_run(planner, monkeypatch)
    assert planner.window.pages.current == "convergence"
    assert "Stage 2: prices" in planner.window.statusBar().doing.text()
    planner.command("stop")
    assert planner.runs.shown.status is Status.STOPPED
    planner.files.append(planner.folder / "plan.xlsx")
    planner.command("export")
    assert open_plan(planner.folder / "plan.xlsx").result.profit == pytest.approx(planner.runs.shown.profit)
    assert not any(map(psutil.pid_exists, processes))


def test_stop_does_not_wait_for_an_optimiser_that_is_deaf_to_it(small, monkeypatch):
    def deaf(_, best):
        while not small.runs.all:
            time.sleep(0.01)
        return best

    monkeypatch.setattr("gui.flows.running.STOP_MILLISECONDS", 10)
    after_a_first_plan(monkeypatch, deaf)
    small.command("run", wait=False)
    small.until(lambda: small.flows.running.progress)
    small.command("stop")
    small.until(lambda: not small.workspace.jobs.running)
    assert [run.result.status for run in small.runs.all] == [Status.STOPPED]  # its late answer is not heard


def test_a_crashed_worker_gives_a_message_and_keeps_the_plan(real_planner, monkeypatch):
    planner = real_planner
    after_a_first_plan(monkeypatch, lambda runner, _: runner.map(os._exit, [(1,)]))
    planner.open(workbook("small"))
    planner.answers.append("OK")
    planner.command("run")
    assert "The best plan found before that is kept" in planner.asked[-1]
    assert planner.runs.shown.status is Status.FAILED and planner.window.commands.export.isEnabled()
    assert "WorkerError" in log_path().read_text(encoding="utf-8")


def test_a_failure_that_the_optimiser_survived_names_the_log(small, monkeypatch):
    after_a_first_plan(monkeypatch, lambda _, best: replace(best, status=Status.FAILED))
    small.answers.append("OK")
    small.command("run")
    assert str(log_path()) in small.asked[-1] and small.runs.shown.status is Status.FAILED


def test_closing_during_a_run_leaves_no_process(real_planner, monkeypatch):
    processes = start_endless_run(real_planner, monkeypatch)
    real_planner.answers.append("Close anyway")
    assert real_planner.window.close() and "A run is in progress" in real_planner.asked[-1]
    assert not any(map(psutil.pid_exists, processes))


def test_inputs_can_be_edited_and_the_language_switched_during_a_run(real_planner, monkeypatch):
    planner = real_planner
    start_endless_run(planner, monkeypatch)
    planner.set("opening_cash", "5", enter=False)
    planner.window.choose_language("ru")
    planner.until(lambda: planner.inputs.is_checked and planner.window.commands.stop.text() == "Остановить")
    planner.workspace.page_requested.emit("convergence")
    planner.command("stop")
    assert planner.inputs.check.case.opening_cash == 5 and "План устарел" in planner.banner


def test_running_out_of_time_is_not_called_no_plan(small):
    small.choose_options(time_limit=1e-9)
    small.answers.append("OK")
    small.command("run")
    assert "time" in small.asked[-1].lower() and small.flows.running.no_plan is None and not small.runs.all


@pytest.mark.parametrize(("name", "word"), [("yard-overflows", "arehouse"), ("no-pulpwood", "Pulpwood")])
def test_no_plan_is_explained_and_the_advice_gives_one(planner, name, word):
    planner.open(workbook(f"no-plan/{name}"))
    assert planner.plan() is None and planner.window.pages.current == "no plan"
    page = planner.window.pages["no plan"]
    assert word in texts(page)
    planner.click(button(page, "Make these changes and run"))
    planner.settle()
    assert planner.runs.current and planner.inputs.is_modified and planner.window.pages.current == "overview"
    assert planner.window.pages.navigation.place_of("no plan").isHidden()


@pytest.mark.parametrize(
    ("proven", "words"),
    [(True, "The rules allow no plan."), (False, "No plan was found, but one may exist.")],
)
def test_only_a_proof_is_called_no_plan_while_the_cause_is_sought(small, monkeypatch, proven, words):
    def find_none(case, options, runner, report, resume):
        report(Progress(Stage.FIRST_PLAN, 0.0, (), None, None))
        raise NoPlanError(proven)

    def explain_for_ever(case, options, runner, proven):
        while True:
            runner.map(time.sleep, [(0.01,)])

    monkeypatch.setattr("solver.analysis.no_plan.explain.explain_no_plan", explain_for_ever)
    monkeypatch.setattr("solver.optimize.optimize", find_none)
    small.command("run", wait=False)
    small.until(lambda: f"{words} Finding out why…" in texts(small.window.pages["convergence"]))
    small.command("stop")
    assert small.banner == f"{words} Run again to let Timberplan find out why."


def test_go_to_leads_from_an_explanation_to_its_cell(planner):
    planner.open(workbook("no-plan/yard-overflows"))
    planner.plan()
    planner.click(button(planner.window.pages["no plan"], "Go to Settings"))
    assert (
        planner.window.pages["inputs"].view.currentIndex().siblingAtColumn(0).data() == "Warehouse capacity"
    )


def test_options_reach_the_run_and_stay_in_sight(small, monkeypatch):
    monkeypatch.setattr("solver.optimize.optimize", optimize_quickly)

    def fill(dialog):
        assert not dialog.constants.isVisible()
        dialog.method.setCurrentIndex(1)
        assert dialog.constants.isVisible()
        for box, value in (
            (dialog.seed, 7),
            (dialog.threads, 1),
            (dialog.max_iterations, 2),
            (dialog.closing_draws, 1),
        ):
            box.setValue(value)

    small.answers.append(fill)
    small.command("options")
    small.press(Qt.Key.Key_F5)
    options = small.runs.shown.options
    assert (options.method, options.seed, options.threads, options.paper.max_iterations) == (
        Method.PAPER,
        7,
        1,
        2,
    )
    small.launch()
    assert small.workspace.settings.options == options
    assert small.window.commands.options.iconText() == "Options: the paper's method"


def test_the_papers_method_is_refused_by_the_feature_and_the_default_is_offered(small, monkeypatch):
    monkeypatch.setattr("solver.optimize.optimize", optimize_quickly)
    check = small.inputs.check
    case = replace(check.case, price_list=PriceList.WEEKLY)
    small.inputs.set_check(small.inputs.tables, replace(check, case=case))
    small.choose_options(method=Method.PAPER)
    small.command("run")
    assert "a price list" in small.banner and not small.runs.all
    small.click(small.window.pages.banner.button)
    small.settle()
    assert small.runs.shown.options.method is Method.BEST


def test_a_longer_search_goes_on_from_the_plan_with_its_own_inputs(small, monkeypatch):
    def go_on(case, options, runner, report, resume):
        resumed.append((case, resume))
        return replace(resume)

    first, resumed = small.plan(), []
    small.set("opening_cash", "90000000")
    monkeypatch.setattr("solver.optimize.optimize", go_on)
    small.page("overview").longer_search_requested.emit()
    small.settle()
    assert resumed == [(first.result.case, first.result)] and small.window.pages.current == "overview"
    assert small.runs.current is not first and small.runs.current.tables is first.tables


def test_a_doubtful_plan_says_so_on_the_page_that_the_run_returns_to(small, monkeypatch):
    def far_then_bold(case, options, runner, report, resume):
        asked.append((resume, options.keep_prices))
        if resume is None:
            return replace(plan, bound=plan.profit * (1 if options.keep_prices else 1.05))
        blank = replace(case.products, elasticity_given=case.products.elasticity_given & False)
        return replace(plan, case=replace(case, products=blank))

    plan, asked = replace(plans.small()[1], status=Status.FINISHED), []
    monkeypatch.setattr("solver.optimize.optimize", far_then_bold)
    small.page("purchases")
    small.command("run")
    for start, offer in (
        ("This plan may not be the best", "Search longer"),
        ("Elasticity", "Keep current prices"),
    ):
        assert small.window.pages.current == "purchases" and start in small.banner
        small.click(button(small.window.pages.banner, offer))
        small.settle()
    assert asked == [(None, False), (small.runs.all[0].result, False), (None, True)] and not small.banner


def test_opening_a_file_asks_before_it_stops_a_run_and_a_finished_plan_is_preferred(small, monkeypatch):
    def until_stopped(runner, _):
        while True:
            runner.map(time.sleep, [(0.01,)])

    finished, path = small.plan(), small.inputs.source.path
    after_a_first_plan(monkeypatch, until_stopped)
    small.command("run", wait=False)
    small.until(lambda: small.flows.running.progress)
    small.answers.extend(["Cancel", "Stop it and go on"])
    small.flows.opening.open(path)
    assert "A run is in progress" in small.asked[0] and list(small.workspace.doing) == ["run"]
    small.open(path)
    assert [run.title for run in small.runs.all] == ["Run 1 (small)", "Run 2 (small), stopped"]
    assert small.runs.current is finished


def test_each_scenario_can_be_viewed(small):
    small.choose_options(scenarios=2)
    run, days = small.plan(), small.page("days")
    chooser = small.window.toolbar.scenarios
    assert chooser.isVisible() and chooser.count() == 3
    small.qtbot.keyClick(chooser, Qt.Key.Key_End)
    assert days.result.plan is run.result.scenarios[1].plan and days.result.bound is None
    assert "This is scenario 2" in small.banner
    small.click(small.window.pages.banner.button)
    assert days.result is run.result and chooser.currentIndex() == 0
    small.choose_options(time_limit=600.0)
    small.launch("ru")  # with the longest captions that the toolbar gets
    small.runs.add(run)
    small.settle()
    assert small.window.toolbar.scenarios.isVisible()
