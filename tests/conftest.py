"""Every test starts in English, with a user's folder of its own and no need for a screen."""

import faulthandler
import os

import pytest

from solver.language import set_language
from solver.planning import cbc

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")


def pytest_configure():
    """CBC takes over the crash signals and reports into captured output, so any later crash would be mute."""
    stderr, solve = os.dup(2), cbc._branch_and_cut

    def solve_and_take_them_back(*arguments):
        try:
            return solve(*arguments)
        finally:
            faulthandler.disable()
            faulthandler.enable(stderr)

    cbc._branch_and_cut = solve_and_take_them_back


@pytest.fixture(autouse=True)
def home(tmp_path_factory, monkeypatch):
    """Where settings, logs and recovery files go during the test."""
    folder = tmp_path_factory.mktemp("home")
    monkeypatch.setenv("TIMBERPLAN_HOME", str(folder))
    return folder


@pytest.fixture(autouse=True)
def _loud_optimiser(caplog):
    """A run gets over a refused plan, a false bound and a wrong objective, and only logs them."""
    yield
    loud = ("solver.optimize.ledger", "solver.optimize.stage_one")
    records = caplog.get_records("setup") + caplog.get_records("call")
    assert [each.getMessage() for each in records if each.name in loud and each.levelname == "ERROR"] == []


@pytest.fixture(autouse=True)
def _english():
    set_language("en")
    yield
    set_language("en")
