"""Files as release 1.0 wrote them, from the synthetic small example. Never regenerate them."""

import shutil

import pytest

from gui.document import recovery
from gui.settings import Settings
from solver.model.run import Method, Options, PaperOptions
from solver.workbook.digest import digest
from solver.workbook.plan.reopen import open_plan
from solver.workbook.read_input import read_input
from tests.cases import DATA, workbook

RELEASE = DATA / "release-1.0"


@pytest.fixture(scope="module")
def small_digest():
    return digest(read_input(workbook("small")).case)


def test_an_exported_plan_opens_with_its_input_and_bound(small_digest):
    result = open_plan(RELEASE / "run-1.xlsx").result
    assert digest(result.case) == small_digest
    assert result.profit == pytest.approx(72_951_120, abs=1)
    assert result.bound == pytest.approx(72_951_172, abs=1)


def test_unsaved_work_is_recovered(small_digest):
    recovered = recovery.load(RELEASE)
    assert recovered.inputs.check.digest == small_digest
    assert ([run.name for run, _ in recovered.runs], recovered.lost_runs) == (["Base"], 0)


def test_settings_are_kept(home):
    shutil.copy(RELEASE / "settings.json", home)
    paper = PaperOptions(penalty=5.0)
    assert Settings().options == Options(method=Method.PAPER, scenarios=4, seed=3, time_limit=90, paper=paper)
    assert Settings().language == "ru"
