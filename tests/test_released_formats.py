"""Files as each format was first written, from the synthetic examples. Never regenerate them."""

import shutil
from dataclasses import replace

import pytest

from gui.document import recovery
from gui.settings import Settings
from solver.forecast.choices import Choices
from solver.model.run import Method, Options, PaperOptions
from solver.workbook.digest import digest
from solver.workbook.findings import NAMES, SHEET_NAMES
from solver.workbook.meanings import LEFT_OUT, Meanings
from solver.workbook.plan.reopen import open_plan
from solver.workbook.schema.fields import Column, Kind, named
from solver.workbook.schema.inputs import SETTINGS, SHEETS
from tests.cases import DATA

RELEASE = DATA / "release-1.0"
SMALL_DIGEST, SAWMILL_DIGEST = "2ee14f9c230ef7ea", "a949bf3f418a3804"


@pytest.fixture(params=["today's schema", "a grown schema"])
def schema(request):
    """A later release may add a column and a setting anywhere."""
    sheets, settings = dict(SHEETS), dict(SETTINGS)
    if request.param == "a grown schema":
        added = Column("added", named("Added|Добавлено"), Kind.NUMBER, default=0.0)
        first, *others = SHEETS["products"].columns
        SHEETS["products"] = replace(SHEETS["products"], columns=(first, added, *others))
        SETTINGS.clear()
        SETTINGS.update({"added": added} | settings)
    yield
    SHEETS.update(sheets)
    SETTINGS.pop("added", None)


def test_an_exported_plan_opens_with_its_input_and_bound(schema):
    result = open_plan(RELEASE / "run-1.xlsx").result
    assert digest(result.case) == SMALL_DIGEST
    assert result.profit == pytest.approx(72_951_120, abs=1)
    assert result.bound == pytest.approx(72_951_172, abs=1)


def test_unsaved_work_is_recovered(schema):
    recovered = recovery.load(RELEASE)
    assert recovered.inputs.check.digest == SMALL_DIGEST
    assert ([run.name for run, _ in recovered.runs], recovered.lost_runs) == (["Base"], 0)


def test_a_session_of_format_2_is_recovered_with_its_plan(schema):
    recovered = recovery.load(DATA / "format-2")
    tables, ((_, plan),) = recovered.inputs.tables, recovered.runs
    assert recovered.inputs.check.digest == digest(plan.result.case) == SAWMILL_DIGEST
    assert plan.result.profit == pytest.approx(159_471_547, abs=1)
    assert tables["sales_history"].records()[0]["quantity"] == 28
    assert "cash_reserve" in tables["settings"].revealed


def test_a_session_with_its_history_in_a_file_is_recovered(schema):
    inputs = recovery.load(DATA / "recovery-2").inputs
    assert inputs.check.digest == SAWMILL_DIGEST
    assert inputs.tables["sales_history"].records()[0]["quantity"] == 28


def test_settings_are_kept(home):
    shutil.copy(RELEASE / "settings.json", home)
    paper = PaperOptions(penalty=5.0)
    assert Settings().options == Options(method=Method.PAPER, scenarios=4, seed=3, time_limit=90, paper=paper)
    assert Settings().language == "ru"


def test_what_the_planner_has_explained_is_kept(home):
    for name in ("settings.json", "meanings.json"):
        shutil.copy(DATA / "format-2" / name, home)
    choices = Choices.from_stored(Settings().history_choices["sales_history"])
    assert choices == Choices({"buyer": "retailer"}, {"product": {"planks": "Board"}}, 0.2)
    assert not Settings().input_charts
    asked = [(SHEET_NAMES, "Auction"), ("products", "Floor"), ("products", "Colour"), (NAMES, "Planks")]
    assert [Meanings.load().of(*each) for each in asked] == ["lots", "min_price", LEFT_OUT, "Board"]
