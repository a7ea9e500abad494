"""What solve does with each outcome of a run. The optimiser is replaced; test_main.py has the real one."""

import io
import signal
import sys
from dataclasses import replace

import openpyxl
import pytest

from solver import cli
from solver.analysis.exchange import Exchange
from solver.analysis.risk import assess as risk
from solver.cli import rescue, solve
from solver.language import msg
from solver.model.report import Heading, Table
from solver.model.run import Method, Options, PaperOptions, Progress, Stage, Status, UnfinishedError
from solver.workbook.plan.reopen import open_plan
from tests.cases import workbook
from tests.plans import small


@pytest.fixture
def plan(tmp_path):
    (tmp_path / "plans").mkdir()
    return tmp_path / "plans" / "plan.xlsx"


@pytest.fixture
def run(plan, monkeypatch):
    """Run the command, with `during(options, report)` called in the middle of a run that finds a plan."""

    def run(*flags, during=lambda options, report: None):
        def optimize(case, options, runner, report):
            result = replace(small()[1], options=options)
            report(Progress(Stage.FIRST_PLAN, 0.0, (), None, None))
            return during(options, lambda: report(Progress(Stage.PRICES, 0.1, (), None, result))) or result

        monkeypatch.setattr(solve, "optimize", optimize)
        return cli.main(["solve", str(workbook("small")), "-o", str(plan), *flags])

    return run


def summary(path):
    return dict(openpyxl.load_workbook(path)["Summary"].values)


def test_every_flag_reaches_the_options(run):
    seen = []
    flags = (
        "--keep-prices --method paper --scenarios 3 --seed 4 --threads 5 --time-limit 6.5 --paper-penalty 1 "
        "--paper-first-step 2 --paper-step-decay 0 --paper-min-step 4 --paper-tolerance 0.5 "
        "--paper-closing-draws 6 --paper-max-iterations 7"
    )
    assert run(*flags.split(), during=lambda options, _: seen.append(options)) == 0
    assert run(during=lambda options, _: seen.append(options)) == 0
    assert seen == [Options(True, Method.PAPER, 3, 4, 5, 6.5, PaperOptions(1, 2, 0, 4, 0.5, 6, 7)), Options()]


def test_the_answer_is_on_stdout_and_the_progress_in_plain_lines(run, plan, capsys):
    assert run(during=lambda _, report: [report() for _ in range(500)] and None) == 0
    out, err = capsys.readouterr()
    assert out.startswith("Profit: 74,486,419\n")
    assert err.count("Best profit 74,486,419. Stage 2: prices\n") == 1
    assert "\r" not in err
    assert "Exchange" in openpyxl.load_workbook(plan).sheetnames


def test_a_terminal_gets_one_live_line(run, monkeypatch):
    class Terminal(io.StringIO):
        def isatty(self):
            return True

    monkeypatch.setattr(sys, "stderr", Terminal())
    assert run(during=lambda _, report: report()) == 0
    assert "\r00:00  Best profit 74,486,419" in sys.stderr.getvalue()


def test_out_of_time_is_not_no_plan(run, plan, capsys):
    def time_out(*_):
        raise UnfinishedError(Status.TIME_LIMIT, msg("Interrupted."))

    assert run(during=time_out) == 1
    assert "Interrupted." in capsys.readouterr().err
    assert not plan.exists()


def test_an_error_in_the_run_keeps_the_best_plan(run, plan):
    assert run(during=lambda _, report: report() or 1 / 0) == 1
    assert summary(plan)["Status"].startswith("The solver failed")


def test_an_analysis_that_fails_keeps_the_plan(run, plan, monkeypatch):
    monkeypatch.setattr(risk, "assess_risk", lambda *_: 1 / 0)
    assert run("--risk", "3") == 1
    assert summary(plan)["Note"] == "Risk: left out, because the analysis failed."


def test_an_export_that_trips_over_an_analysis_still_writes_the_plan(run, plan, monkeypatch):
    ragged = Table(msg("Exchange"), [Heading("A"), Heading("B")], [[1.0]])
    monkeypatch.setattr(Exchange, "tables", lambda _: [ragged])
    assert run() == 1
    assert summary(plan)["Profit"] == small()[1].profit


def test_after_ctrl_c_the_analyses_are_left_out(run, plan):
    before = signal.getsignal(signal.SIGINT)
    assert run("--risk", "3", during=lambda *_: signal.raise_signal(signal.SIGINT)) == 0
    assert summary(plan)["Note"] == "Risk: left out, because the run was stopped."
    assert signal.getsignal(signal.SIGINT) is before


def test_a_target_lost_during_the_run_gives_a_spare_file_beside_it(run, plan, capsys):
    assert run(during=lambda *_: plan.mkdir()) == 1
    (spare,) = plan.parent.glob("plan *.xlsx")
    assert str(spare) in capsys.readouterr().err
    assert open_plan(spare).result.profit == small()[1].profit


def test_a_folder_lost_during_the_run_gives_a_spare_file_in_the_users_own(run, plan, home, capsys):
    assert run(during=lambda *_: plan.parent.rmdir()) == 1
    (spare,) = home.glob("plan *.xlsx")
    assert str(spare) in capsys.readouterr().err


@pytest.fixture
def terminal(monkeypatch):
    monkeypatch.setattr(rescue, "is_interactive", lambda: True)
    monkeypatch.setattr(rescue, "wait_for_typing", lambda _: True)


def test_in_a_hidden_console_the_plan_is_saved_before_a_question_that_times_out(
    run, plan, terminal, monkeypatch
):
    on_disk = []
    monkeypatch.setattr(rescue, "wait_for_typing", lambda _: on_disk.extend(plan.parent.glob("plan *.xlsx")))
    assert run(during=lambda *_: plan.mkdir()) == 1
    assert [open_plan(spare).result.profit for spare in on_disk] == [small()[1].profit]


def test_at_a_terminal_the_user_tries_again_or_names_another_file(run, plan, terminal, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.StringIO(f'\n"{plan.parent / "другой"}"\n'))
    assert run(during=lambda *_: plan.mkdir()) == 0
    assert sorted(path.name for path in plan.parent.iterdir()) == ["plan.xlsx", "другой.xlsx"]


def test_with_no_answer_at_the_terminal_there_is_a_spare_file(run, plan, terminal, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.StringIO())
    assert run(during=lambda *_: plan.mkdir()) == 1
    assert len(list(plan.parent.glob("plan *.xlsx"))) == 1
