"""Opening, saving, reloading, and closing over unsaved edits."""

import errno
import os

import openpyxl
import pytest

from solver.workbook.read_input import read_input
from solver.workbook.tables import edits
from solver.workbook.write_input import write_input
from tests.cases import workbook
from tests.gui.driving import LEFT, drop


def cash_in(path):
    return read_input(path).case.opening_cash


def test_a_dropped_file_opens_and_is_then_recent(planner):
    path = planner.folder / "Завод 1.xlsx"
    planner.copy_of("small").rename(path)
    drop(planner.window, path)
    planner.settle()
    assert "Завод 1.xlsx" in planner.window.windowTitle() and planner.window.pages.current == "inputs"

    planner.launch()
    recent = planner.page("start").recent
    planner.qtbot.mouseClick(recent.viewport(), LEFT, pos=recent.visualItemRect(recent.item(0)).center())
    planner.settle()
    assert planner.inputs.source.path == path


def test_a_dropped_csv_goes_to_the_forecast(small):
    path, source = small.folder / "sales.CSV", small.inputs.source
    path.write_text("Date;Retailer;Product;Quantity;Price\n2020-01-06;Shanghai;Edged board;80;35000\n")
    drop(small.window, path)
    small.until(lambda: small.flows.forecasting.files_of("sales_history"))
    assert small.window.pages.current == "forecast" and small.inputs.source is source


@pytest.mark.parametrize("content", [b"not a workbook", None])
def test_a_file_that_cannot_be_read_leaves_the_open_one(small, content):
    source, bad = small.inputs.source, small.folder / "bad.xlsx"
    small.workspace.settings.remember(bad)
    if content:
        bad.write_bytes(content)
    small.answers.append("OK")
    small.open(bad)
    assert "bad.xlsx can't be opened" in small.asked[-1] and small.inputs.source is source
    assert (bad in small.workspace.settings.recent) == bad.exists()


def test_a_template_is_written_and_opened(planner):
    planner.files.append(planner.folder / "new")
    planner.click(planner.page("start").template_button)
    planner.settle()
    assert planner.inputs.source.path == planner.folder / "new.xlsx" and planner.inputs.is_refused
    assert "Fill in the template" in planner.banner


@pytest.mark.parametrize("command", ["template", "full_template"])
def test_only_the_full_template_has_the_sheets_of_a_real_mill(planner, command):
    planner.files.append(planner.folder / "new.xlsx")
    planner.command(command)
    sheets = openpyxl.load_workbook(planner.folder / "new.xlsx").sheetnames
    assert ("Recipes" in sheets) == (command == "full_template")


def test_saving_makes_a_new_file_and_then_keeps_to_it(small):
    original, new = small.inputs.source.path, small.folder / "small edited.xlsx"
    content = original.read_bytes()
    small.set("opening_cash", "111", enter=False)  # still being typed
    small.files.append(new)
    small.command("save")
    assert small.suggested[-1] == str(new) and cash_in(new) == 111 and not small.window.isWindowModified()
    small.set("opening_cash", "222")
    small.command("save")
    small.flows.watching.look()
    assert cash_in(new) == 222 and original.read_bytes() == content and small.banner == ""


@pytest.mark.parametrize("extra", ["formula", "sheet"])
def test_formulas_and_extra_sheets_are_not_dropped_unasked(small, extra):
    theirs, other = small.folder / "theirs.xlsx", small.folder / "other.xlsx"
    book = openpyxl.load_workbook(workbook("small"))
    if extra == "formula":
        book["Products"]["B2"] = "=1+1"
    else:
        book.create_sheet("My notes")["A1"] = "Ring the railway"
    book.save(theirs)
    content = theirs.read_bytes()
    small.files.extend([theirs, other])
    small.answers.append("Save under another name…")
    small.command("save_as")
    small.until(other.exists)
    small.settle()
    assert "holds formulas, or sheets" in small.asked[-1] and theirs.read_bytes() == content
    small.files.append(theirs)
    small.answers.append("Replace and lose them")
    small.command("save_as")
    small.until(lambda: small.inputs.source.path == theirs)
    assert read_input(theirs).tables == small.inputs.tables


def test_a_file_changed_on_disk_is_offered_for_reload(small):
    path = small.inputs.source.path
    small.flows.watching.look()
    for cash in (123.0, 456.0):  # twice, since a file that is swapped in is a new one to the system
        write_input(edits.set_settings(small.inputs.tables, opening_cash=cash), path, "en")
        small.until(lambda: "small.xlsx has changed on disk" in small.banner)
        assert small.inputs.check.case.opening_cash != cash
        small.click(small.window.pages.banner.button)
        small.settle()
        assert small.inputs.check.case.opening_cash == cash and small.banner == ""


def test_a_saved_file_is_replaced_without_a_warning_but_not_once_excel_has_changed_it(small):
    path = small.folder / "mine.xlsx"
    small.files.extend([path, path, None])
    small.command("save_as")
    small.command("save_as")
    write_input(edits.set_settings(small.inputs.tables, opening_cash=1.0), path, "ru")
    small.command("save")  # asks where, and is cancelled
    assert cash_in(path) == 1 and small.asked == []


def test_opening_another_file_asks_about_edits(small):
    small.set("opening_cash", "111")
    small.answers.append("Cancel")
    small.open(workbook("tight-cash"))
    assert small.inputs.source.name == "small.xlsx" and small.inputs.is_modified
    small.answers.append("Save…")
    small.files.extend([workbook("tight-cash"), small.folder / "kept.xlsx"])
    small.command("open")
    assert small.inputs.source.name == "tight-cash.xlsx" and cash_in(small.folder / "kept.xlsx") == 111


def test_work_can_be_saved_elsewhere_when_the_inputs_share_has_dropped(planner, monkeypatch):
    def stat(path, stat=os.stat, **options):
        if str(share) in str(path):  # an error that Path.exists() passes on, as it does WinError 64
            raise OSError(errno.EINVAL, "The specified network name is no longer available")
        return stat(path, **options)

    share = planner.folder / "share"
    share.mkdir()
    path = planner.open(planner.copy_of("small").rename(share / "small.xlsx"))
    planner.set("opening_cash", "90000000")
    run = planner.plan()
    share.rename(planner.folder / "elsewhere")
    monkeypatch.setattr(os, "stat", stat)
    planner.flows.watching.look()
    planner.files.extend([share / "plan", planner.folder / "plan.xlsx", planner.folder / "inputs.xlsx"])
    planner.answers.append("Choose another…")
    planner.command("export")
    planner.until(lambda: run.exported)
    planner.command("save")
    assert str(share) not in planner.suggested[1] and cash_in(planner.folder / "inputs.xlsx") == 90_000_000
    planner.answers.append("OK")
    planner.open(path)
    assert "can't be opened" in planner.asked[-1] and path in planner.workspace.settings.recent


def test_closing_asks_about_edits_and_plans(small):
    small.set("opening_cash", "90000000")
    small.plan()
    small.answers.append("Cancel")
    small.window.close()
    assert small.window.isVisible()
    assert "small.xlsx are not saved" in small.asked[-1] and "Not exported: Run 1" in small.asked[-1]
    small.answers.extend(["Save the inputs…", "Export the plan…"])
    small.files.extend([small.folder / "inputs.xlsx", small.folder / "plan.xlsx"])
    small.window.close()
    small.until(small.window.isHidden)
    assert cash_in(small.folder / "inputs.xlsx") == 90_000_000 and (small.folder / "plan.xlsx").exists()


def test_closing_with_nothing_to_lose_asks_nothing(small):
    assert small.window.close() and small.asked == []
