import re
from dataclasses import replace

import pytest
from PySide6.QtPrintSupport import QPrintDialog, QPrinter

from gui import printing
from gui.pages.this_week import ThisWeekPage
from solver.analysis.this_week.describe import MOST_ROWS, this_week
from solver.model.run import Options
from solver.workers import InProcess
from tests.gui.looking import shown, two_week_result
from tests.plans import sawmill


def pages(pdf):
    return len(re.findall(rb"/Type /Page\b", pdf))


def test_the_week_is_shown_at_once_and_the_bids_follow(qtbot):
    result = sawmill()[1]
    page = shown(qtbot, ThisWeekPage(), result)
    page.show_busy()
    assert "L0004" in page.text.toPlainText()
    assert page.state.text() == "Working out the bids…"
    page.show_answer(page.work(Options())(result, InProcess(), None))
    assert "Bid up to: an estimate" in page.text.toPlainText()
    assert page.state.text() == ""


def test_names_stay_text(qtbot):
    assert "<b>Фанера</b>" in shown(qtbot, ThisWeekPage(), two_week_result()).text.toPlainText()


def test_it_saves_as_pdf(qtbot):
    page = shown(qtbot, ThisWeekPage(), two_week_result())
    with qtbot.waitSignal(page.pdf_requested) as signal:
        page.pdf_button.click()
    assert pages(signal.args[0]) == 1


def test_the_longest_week_takes_two_pages():
    handout = this_week(sawmill()[1])
    lots, *others = handout.sections
    rows = MOST_ROWS - sum(len(table.rows) for table in others)
    assert (
        pages(printing.as_pdf(replace(handout, sections=(replace(lots, rows=lots.rows[:1] * rows), *others))))
        == 2
    )


@pytest.mark.parametrize("agrees", [True, False])
def test_it_prints_if_the_planner_agrees(qtbot, monkeypatch, tmp_path, agrees):
    def choose(dialog):
        dialog.printer().setOutputFormat(QPrinter.OutputFormat.PdfFormat)
        dialog.printer().setOutputFileName(str(tmp_path / "paper.pdf"))
        return agrees

    monkeypatch.setattr(QPrintDialog, "exec", choose)
    shown(qtbot, ThisWeekPage(), two_week_result()).print_button.click()
    assert [pages(file.read_bytes()) for file in tmp_path.glob("*.pdf")] == [1] * agrees
