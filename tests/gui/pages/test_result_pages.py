"""What holds for every page about a plan."""

import pytest
from PySide6.QtWidgets import QTabWidget

from gui.pages.convergence import ConvergencePage
from gui.pages.days import DaysPage
from gui.pages.exchange import ExchangePage
from gui.pages.overview import OverviewPage
from gui.pages.purchases import PurchasesPage
from gui.pages.reasons import ReasonsPage
from gui.pages.risk import RiskPage
from gui.pages.transport import TransportPage
from solver.analysis.exchange import exchange
from solver.analysis.reasons.explain import find_reasons
from solver.analysis.risk.assess import assess_risk
from solver.language import set_language
from solver.workers import InProcess
from tests.gui.looking import idle_result, shown, small_result

ANSWERS = {
    ExchangePage: exchange,
    ReasonsPage: lambda result: find_reasons(result, InProcess()),
    RiskPage: lambda result: assess_risk(result, 1, 0, InProcess()),
}
PAGES = [ConvergencePage, OverviewPage, DaysPage, PurchasesPage, TransportPage, *ANSWERS]


@pytest.mark.parametrize("kind", PAGES)
def test_an_empty_page_says_what_to_do_next(qtbot, kind):
    page = shown(qtbot, kind())
    with qtbot.waitSignal(page.run_requested):
        page.empty.button.click()
    page.set_can_run(False)
    assert "Open an input workbook" in page.empty.advice.text()
    assert page.empty.isVisible() and not page.empty.button.isVisible()


@pytest.mark.parametrize("kind", PAGES)
def test_a_page_takes_one_plan_after_another_on_every_tab(qtbot, kind):
    """From a real plan to one of a single day in which nothing happens, and on to none."""
    set_language("ru")
    page = shown(qtbot, kind())
    for result in (small_result(), idle_result()):
        page.show_result(result)
        if kind in ANSWERS:
            page.show_answer(ANSWERS[kind](result))
        page.grab()
        for tabs in page.findChildren(QTabWidget):
            for tab in range(tabs.count()):
                tabs.setCurrentIndex(tab)
                page.grab()
        assert not page.empty.isVisible()
    page.show_result(None)
    assert page.empty.isVisible()


def test_a_hidden_page_waits_until_it_is_seen(qtbot):
    page = OverviewPage()
    page.show_result(idle_result())
    page.show_result(small_result())
    assert not hasattr(page, "figures")
    assert shown(qtbot, page).figures.figures[0].value == "74,486,419"
