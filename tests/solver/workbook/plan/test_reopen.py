import pickle
import shutil
from dataclasses import replace
from pathlib import Path

import pytest

from solver.language import msg
from solver.model.gain import Gain
from solver.model.run import Iteration, Method, Options, PaperOptions, Status
from solver.workbook.digest import digest
from solver.workbook.plan import record as plan_record
from solver.workbook.plan.read import PlanError
from solver.workbook.plan.reopen import NoInputError, open_plan
from solver.workbook.tables import edits
from solver.workbook.write_input import write_input
from tests.cases import workbook
from tests.plans import SMALL_PLAN, START, assert_same_plan, editing, exported, random_run, small

STORY = {
    "options": Options(method=Method.PAPER, seed=7, paper=PaperOptions(penalty=5.0)),
    "status": Status.TIME_LIMIT,
    "seconds": 1.5,
    "bound": 75e6,
    "profit_at_current_prices": 73e6,
    "gain_range": (Gain(76e6, 73e6), Gain(None, 73e6)),
    "history": (Iteration(1, 0.5, 10.0, 20.0, (9.0, 11.0)),),
}


@pytest.fixture
def source(tmp_path):
    return Path(shutil.copy(workbook("small"), tmp_path / "февраль.xlsx"))


@pytest.fixture
def path(tmp_path, source):
    tables, result = small()
    run = (tables, replace(result, notes=(msg("Interrupted."),), **STORY))
    return exported(tmp_path, run, input_path=source)


def test_a_plan_opens_with_its_input_and_its_story(path, source):
    opened = pickle.loads(pickle.dumps(open_plan(path)))
    assert_same_plan(opened.result.plan, small()[1].plan)
    assert {name: getattr(opened.result, name) for name in STORY} == STORY
    assert [note.render("ru") for note in opened.result.notes] == ["Прервано."]
    assert (opened.input_path, opened.findings) == (source, ())


@pytest.mark.parametrize("language", ["en", "ru"])
def test_an_input_that_was_never_saved_travels_with_the_plan(tmp_path, language):
    tables, result = random_run(4, products=("Date", "=1+1"))
    opened = open_plan(exported(tmp_path, (tables, result), language))
    assert (opened.checked.tables, opened.input_path) == (tables, None)
    assert opened.result.profit == pytest.approx(result.profit)


def test_a_later_change_to_the_input_file_does_not_touch_the_plan(path, source):
    write_input(edits.set_settings(small()[0], opening_cash=1.0), source, "en")
    opened = open_plan(path)
    assert digest(opened.result.case) == digest(small()[1].case)
    assert (opened.input_path, opened.result.bound) == (None, 75e6)


def test_history_stays_out_of_a_plan_and_comes_back_from_the_input_file(tmp_path, source):
    tables, result = small()
    sale = {"date": START, "retailer": "Chita", "product": "Beam", "quantity": 5.0, "price": 9.0}
    tables = edits.set_records(tables, "sales_history", [sale])
    path = exported(tmp_path, (tables, result), input_path=source)
    source.unlink()
    assert open_plan(path).checked.tables["sales_history"].rows == ()
    write_input(edits.set_settings(tables, opening_cash=1.0), source, "en")
    assert open_plan(path).checked.tables == tables


def test_a_plan_saved_again_by_another_program_is_unchanged(path, source):
    source.unlink()
    with editing(path):
        pass
    assert open_plan(path).result.status is Status.TIME_LIMIT


def test_edited_prices_drop_the_bound(path):
    with editing(path) as book:
        book["Prices"]["B29"] = book["Prices"]["B29"].value - 0.01
    opened = open_plan(path)
    assert (opened.result.bound, opened.result.status) == (None, Status.EDITED)
    assert "local optimum" not in str(opened.result.quality)
    assert "prices were edited" in str(opened.findings[0])


def test_other_edits_keep_the_bound_but_not_the_story(path):
    with editing(path) as book:
        book["Purchases"].append(["L00001", None, None, None, None, 1])
    result = open_plan(path).result
    assert result.profit == pytest.approx(small()[1].profit - 4711)
    assert (result.bound, result.status, result.history) == (75e6, Status.EDITED, ())


def test_another_input_drops_the_bound(path, tmp_path):
    write_input(edits.set_settings(small()[0], opening_cash=3e7), tmp_path / "richer.xlsx", "en")
    result = open_plan(path, tmp_path / "richer.xlsx").result
    assert (result.case.opening_cash, result.bound, result.profit_at_current_prices) == (3e7, None, None)


def test_a_plan_that_breaks_a_rule_does_not_open(path):
    with editing(path) as book:
        book["Production"]["B2"] = 1
    with pytest.raises(PlanError, match="Made is sold"):
        open_plan(path)


@pytest.mark.parametrize("harm", ["deleted", "cut short", "later release"])
def test_without_its_record_a_plan_falls_back_on_the_file_beside_it(path, source, harm, monkeypatch):
    with editing(path) as book:
        sheet = book[plan_record.SHEET]
        if harm == "deleted":
            book.remove(sheet)
        elif harm == "cut short":
            sheet["A2"] = sheet["A2"].value[:-8]
        else:
            monkeypatch.setattr(plan_record, "VERSION", 0)
    opened = open_plan(path)
    assert (opened.input_path, opened.result.bound) == (source, None)
    source.unlink()
    with pytest.raises(NoInputError):
        open_plan(path)


def test_a_plan_that_names_no_input_finds_it_by_its_own_name(tmp_path):
    shutil.copy(workbook("small"), tmp_path)
    assert round(open_plan(Path(shutil.copy(SMALL_PLAN, tmp_path))).result.profit) == 74_486_419
