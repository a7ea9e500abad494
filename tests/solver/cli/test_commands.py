"""The commands, called in this process. test_main.py runs them as a user does."""

import ctypes
import datetime as dt
import io
import shutil
import sys
from types import SimpleNamespace

import openpyxl
import pytest

from solver import cli
from solver.cli import parsing, workbooks
from solver.logs import log_path
from solver.version import VERSION
from solver.workbook.read_input import read_input
from tests.cases import workbook
from tests.inputs import clean_book
from tests.plans import SMALL_PLAN, editing, exported, small
from tests.spreadsheets import WRITERS

SMALL, SAWMILL = workbook("small"), workbook("sawmill")
COMMANDS = ("solve", "check", "verify", "template", "roll", "forecast")


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(*words):
        status = cli.main([str(word) for word in words])
        return (status, *capsys.readouterr())

    return run


def test_version_and_help(run):
    assert run("--version") == (0, f"Timberplan {VERSION}\n", "")
    status, text, _ = run("--help")
    assert status == 0
    assert all(word in text for word in (*COMMANDS, "--self-test"))


@pytest.mark.parametrize("command", COMMANDS)
def test_each_command_has_help_in_both_languages(run, command):
    assert f"Usage: timberplan {command}" in run(command, "-h")[1]
    assert f"Вызов: timberplan {command}" in run(command, "--language", "ru", "-h")[1]


@pytest.mark.parametrize(
    ("words", "reason"),
    [
        ("slove in.xlsx", "Did you mean solve?"),
        ("frobnicate", "no command or file"),
        ("solve in.xlsx", "needs -o/--output"),
        ("solve in.xlsx -o", "needs a value"),
        ("solve in.xlsx -o p.xlsx --fast", "does not take --fast"),
        ("solve in.xlsx -o p.xlsx --scenarios 1001", "--scenarios: 1001 is over the limit of 1,000"),
        ("solve in.xlsx -o p.xlsx --risk 10001", "--risk: 10001 is over the limit of 10,000"),
        ("solve in.xlsx -o p.xlsx --threads 0", "--threads: 0 is not a whole number, 1 or more"),
        ("solve in.xlsx -o p.xlsx --seed -1", "--seed"),
        ("solve in.xlsx -o p.xlsx --time-limit nan", "--time-limit"),
        ("solve in.xlsx -o p.xlsx --method fast", "best, paper"),
        ("solve in.xlsx -o p.xlsx --paper-penalty 5", "only with --method paper"),
        ("solve in.xlsx -o p.csv", "must end in .xlsx"),
        ("solve in.xlsx -o nowhere/p.xlsx", "no folder"),
        ("solve in.xlsx -o p.xlsx", "no file in.xlsx"),
        ("roll a.xlsx b.xlsx --date 2020-02-30 -o c.xlsx", "not a date"),
        ("solve in.xlsx -o p.xlsx --risk-mode frozen", "replan, fixed"),
        ("forecast in.xlsx -o n.xlsx --vat 120", "not a rate"),
        ("check in.xlsx --language de", "en, ru"),
        ("--language=ru check", "Команде не хватает: INPUT"),
        ("--language ru check in.xlsx", "не принят: 1 ошибка"),
    ],
)
def test_arguments_that_are_refused(run, words, reason):
    status, out, err = run(*words.split())
    assert (status, out) == (2, "")
    assert reason in err


@pytest.mark.parametrize("text", ["20", "20%", "0.2", "0,2"])
def test_a_rate_is_a_share_however_it_is_typed(text):
    assert parsing.rate(text) == 0.2


def test_with_no_command_the_window_opens(tmp_path):
    def window(*words):
        seen = []
        assert cli.main([str(word) for word in words], lambda arguments: seen.append(arguments) or 7) == 7
        return seen[0].input, seen[0].self_test, seen[0].language

    assert window() == (None, None, None)
    assert window(SMALL, "--language", "ru") == (SMALL, None, "ru")
    assert window(SMALL, SMALL_PLAN) == (SMALL, None, None)
    assert window("--self-test", tmp_path) == (None, tmp_path, None)


def test_a_window_that_lacks_a_library_says_which(capsys):
    def window(_):
        raise ImportError("libEGL.so.1: cannot open shared object file")

    assert cli.main([], window) == 1
    assert "libEGL.so.1" in capsys.readouterr().err


def test_check_prints_the_same_for_the_same_data(run):
    status, out, err = run("check", SMALL)
    assert status == 0
    assert "Digest: " in out
    assert "Note: About" in err
    assert run("check", workbook("same-as-small/russian"))[1] == out


def test_check_lists_the_features_in_use(run):
    assert "In use" not in run("check", SMALL)[1]
    assert "In use: recipes, machines, days off, product stock" in run("check", SAWMILL)[1]


def test_the_papers_method_refuses_a_real_mill_by_feature(run, tmp_path):
    status, _, err = run("solve", SAWMILL, "-o", "plan.xlsx", "--method", "paper")
    assert status == 2 and "recipes, machines" in err
    assert not (tmp_path / "plan.xlsx").exists()


@pytest.mark.parametrize("command", [["check"], ["solve", "-o", "plan.xlsx"]])
def test_every_mistake_is_named(run, command):
    status, _, err = run(*command, workbook("refused/four-mistakes"))
    assert status == 2
    assert all(f"Error: {cell}: " in err for cell in ("Lots C7", "Lots E12", "Routes C4", "Demand C9"))


def test_verify(run):
    assert run("verify", SMALL, SMALL_PLAN)[:2] == (
        0,
        "Profit: 74,486,419\nThe plan is valid: every rule holds.\n",
    )
    assert "Прибыль: 74\xa0486\xa0419" in run("verify", SMALL, SMALL_PLAN, "--language", "ru")[1]
    assert run("verify", SMALL_PLAN, SMALL)[0] == run("verify", SMALL, SMALL)[0] == 2


def test_a_broken_rule_fails_verify_and_stops_roll(run, tmp_path):
    with editing(path := exported(tmp_path)) as book:
        book["Production"]["B2"] = 1
    status, out, err = run("verify", SMALL, path)
    assert status == 1
    assert all(words in out for words in ("Profit: ", "Made is sold: ", "Daily capacity: "))
    assert "Warning: Summary B2: This figure is stale" in err
    assert run("roll", SMALL, path, "--date", "2020-02-08", "-o", "next.xlsx")[0] == 2
    assert not (tmp_path / "next.xlsx").exists()


def test_template_replaces_a_file_only_if_told_to(run, tmp_path):
    shutil.copy(SMALL, "mine.xlsx")
    assert run("template", "mine.xlsx")[0] == 2
    assert (tmp_path / "mine.xlsx").read_bytes() == SMALL.read_bytes()
    assert run("template", "mine.xlsx", "--force", "--language", "ru")[0] == 0
    assert read_input("mine.xlsx").tables["products"].title == "Продукция"


def test_only_the_full_template_has_the_optional_sheets(run):
    assert run("template", "simple.xlsx")[0] == run("template", "full.xlsx", "--full")[0] == 0
    simple, full = (openpyxl.load_workbook(f"{name}.xlsx").sheetnames for name in ("simple", "full"))
    assert {"Recipes", "Machines", "Orders", "Payments"} <= {*full} - {*simple}


def test_roll(run):
    assert run("roll", SMALL, SMALL_PLAN, "--date", "15.02.2020", "-o", "next.xlsx")[0] == 0
    case = read_input("next.xlsx").case
    assert case.horizon.start == dt.date(2020, 2, 15)
    assert case.opening_cash == pytest.approx(small()[1].accounts.cash[13], abs=0.01)


def test_roll_can_keep_the_horizons_length(run):
    status, _, err = run("roll", SMALL, SMALL_PLAN, "--date", "2020-02-15", "--extend", "-o", "next.xlsx")
    case = read_input("next.xlsx").case
    assert (status, case.horizon.days) == (0, 28) and case.demand[:, :, -1].any()
    assert "a copy of the week of 2020-02-22" in err


def test_roll_names_the_nearest_dates(run):
    status, _, err = run("roll", SMALL, SMALL_PLAN, "--date", "2020-02-10", "-o", "next.xlsx")
    assert status == 2
    assert "2020-02-08 and 2020-02-15" in err


def test_no_command_writes_over_what_it_reads(run, tmp_path):
    source, plan = shutil.copy(SMALL, tmp_path), shutil.copy(SMALL_PLAN, tmp_path)
    assert run("solve", source, "-o", "./small.xlsx")[0] == 2
    for target, called in ((source, "is the input workbook"), (plan, "is the plan")):
        status, _, err = run("roll", source, plan, "--date", "2020-02-08", "-o", target)
        assert status == 2 and called in err
    assert (tmp_path / "small.xlsx").read_bytes() == SMALL.read_bytes()
    assert (tmp_path / SMALL_PLAN.name).read_bytes() == SMALL_PLAN.read_bytes()


def test_an_unexpected_error_goes_to_the_log(run, monkeypatch):
    monkeypatch.setattr(workbooks, "digest", lambda case: 1 / 0)
    status, _, err = run("check", SMALL)
    assert status == 1
    assert str(log_path()) in err
    assert "Traceback" not in err
    assert "ZeroDivisionError" in log_path().read_text(encoding="utf-8")


def test_a_windowed_build_has_no_streams(monkeypatch):
    monkeypatch.setattr(sys, "stdout", None)
    monkeypatch.setattr(sys, "stderr", None)
    assert cli.main(["check", str(SMALL), "--language", "ru"]) == 0
    sys.stdout.close()
    sys.stderr.close()


@pytest.mark.parametrize(("code_page", "words"), [("cp866", "м3"), ("cp1251", "м3"), ("cp437", "?3")])
def test_old_code_pages(monkeypatch, code_page, words):
    stream = io.TextIOWrapper(io.BytesIO(), encoding=code_page)
    monkeypatch.setenv("PYTHONIOENCODING", code_page)
    monkeypatch.setattr(sys, "stdout", stream)
    cli.main(["--version"])
    print("м³ →", flush=True)
    assert f"{words} ->" in stream.buffer.getvalue().decode(code_page)


def test_a_header_cell_of_a_grid_is_named_once(run, tmp_path):
    grid = [["Retailer", "Product", "Week 2 (04.03)"], ["East", "Board", 1], ["East", "Beam", 2]]
    (tmp_path / "in.xlsx").write_bytes(WRITERS["xlsx"](clean_book(Demand=grid)))
    status, out, err = run("check", "in.xlsx")
    assert (status, (out + err).count("Demand C1")) == (2, 1)
    assert "1 error." in out + err


def test_a_frozen_program_still_follows_pythonioencoding(monkeypatch):
    pipe = io.TextIOWrapper(
        io.BytesIO(), encoding="cp1252"
    )  # as the bootloader leaves it, whatever was asked
    monkeypatch.setattr(sys, "stdout", pipe)
    monkeypatch.setenv("PYTHONIOENCODING", "cp866:strict")
    assert cli.main(["check", str(workbook("small")), "--language", "ru"]) == 0
    assert "Период" in pipe.buffer.getvalue().decode("cp866")


def test_a_window_that_cannot_start_says_so_in_a_box_on_windows(monkeypatch, home):
    boxes = []
    user32 = SimpleNamespace(MessageBoxW=lambda _, text, *rest: boxes.append(text))
    monkeypatch.setattr(ctypes, "windll", SimpleNamespace(user32=user32), raising=False)
    monkeypatch.setattr(sys, "__stderr__", None)
    assert cli.main([], lambda _: 1 / 0) == 1
    assert len(boxes) == 1
    assert "can't start" in boxes[0]
    assert str(home / "timberplan.log") in boxes[0]
