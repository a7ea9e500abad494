"""The program run as a user runs it, in a process of its own."""

import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import openpyxl
import pytest

from solver.model.run import Status
from solver.workbook.plan.reopen import open_plan
from tests.cases import workbook

ROOT = Path(__file__).parents[1]
PROGRAM = [sys.executable, ROOT / "main.py"]


def run(*words):
    done = subprocess.run([*PROGRAM, *words], capture_output=True, encoding="utf-8", stdin=subprocess.DEVNULL)
    assert "Traceback" not in done.stderr
    return done


@pytest.fixture(autouse=True)
def _default_encoding(monkeypatch):
    monkeypatch.delenv("PYTHONIOENCODING", raising=False)


def test_solve_and_verify_in_russian_in_a_cyrillic_folder(tmp_path):
    (folder := tmp_path / "Мои планы").mkdir()
    source, plan = shutil.copy(workbook("small"), folder / "февраль.xlsx"), folder / "план.xlsx"
    solved = run("solve", source, "-o", plan, "--keep-prices", "--risk", "2", "--reasons", "--language", "ru")
    assert solved.returncode == 0
    assert f"Записано: {plan}" in solved.stdout
    book = openpyxl.load_workbook(plan)
    assert dict(book["Сводка"].values)["Прибыль"] == pytest.approx(72_951_172, rel=1e-3)
    assert [row[0] for row in book["Риск"].values][1:] == [1, 2]
    verified = run("verify", source, plan, "--language", "ru")
    assert verified.returncode == 0
    assert verified.stdout.splitlines()[0] == solved.stdout.splitlines()[0]
    assert "Предупреждение" not in verified.stderr


def test_no_plan_is_explained(tmp_path):
    done = run("solve", workbook("no-plan/yard-overflows"), "-o", tmp_path / "plan.xlsx")
    assert done.returncode == 3
    assert "2020-02-01" in done.stderr
    assert list(tmp_path.iterdir()) == []


def test_out_of_time_is_another_message_and_status(tmp_path):
    done = run("solve", workbook("small"), "-o", tmp_path / "plan.xlsx", "--time-limit", "0.000001")
    assert done.returncode == 1
    assert "time limit" in done.stderr


def has_console():
    import ctypes

    return bool(ctypes.windll.kernel32.GetConsoleCP())


@pytest.mark.skipif(sys.platform == "win32" and not has_console(), reason="Ctrl-Break needs a console")
def test_ctrl_c_writes_the_best_plan_so_far(tmp_path):
    windows, plan = sys.platform == "win32", tmp_path / "plan.xlsx"
    # So many scenarios that the run can't end by itself; a group of its own, as a terminal gives it.
    with subprocess.Popen(
        [*PROGRAM, "solve", workbook("small"), "-o", plan, "--scenarios", "500"],
        stdout=subprocess.PIPE, stderr=subprocess.PIPE, encoding="utf-8", start_new_session=not windows,
        creationflags=subprocess.CREATE_NEW_PROCESS_GROUP if windows else 0,
    ) as process:  # fmt: skip
        try:
            assert any("Best profit" in line for line in process.stderr)
            if windows:
                process.send_signal(signal.CTRL_BREAK_EVENT)
            else:
                os.killpg(process.pid, signal.SIGINT)
            _, err = process.communicate(timeout=60)
        finally:
            process.kill()
    assert process.returncode == 0
    assert "Traceback" not in err
    assert open_plan(plan).result.status is Status.STOPPED


def imported_by(code):
    script = f"import sys; {code}; print(*sys.modules, file=sys.stderr)"
    done = subprocess.run([sys.executable, "-c", script], cwd=ROOT, capture_output=True, check=True)
    return {name.split(".")[0] for name in done.stderr.decode(errors="replace").split()}


def test_start_up_imports_only_what_it_needs():
    heavy = {"PySide6", "scipy", "mip", "openpyxl"}
    assert not imported_by("import main, solver.cli") & {*heavy, "numpy"}
    assert (
        not imported_by(f"from solver.cli import main; main(['check', {str(workbook('small'))!r}])") & heavy
    )
