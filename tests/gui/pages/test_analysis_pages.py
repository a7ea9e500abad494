from dataclasses import replace

import numpy as np
import pytest

from gui.pages.exchange import ExchangePage
from gui.pages.reasons import ReasonsPage
from gui.pages.risk import RiskPage
from solver.analysis.exchange import exchange
from solver.analysis.reasons.explain import find_reasons
from solver.analysis.remedy import Change, Field
from solver.analysis.risk.advice import Advice
from solver.analysis.risk.assess import assess_risk
from solver.analysis.risk.outcome import Breach
from solver.language import msg
from solver.model.report import format_cell
from solver.workbook.validate.case import check_tables
from solver.workers import InProcess
from tests.gui.looking import drawn, figures, rows, said, shown, two_week_result
from tests.plans import small


def test_an_analysis_is_asked_for_stopped_and_can_fail(qtbot):
    page = shown(qtbot, RiskPage(), two_week_result())
    page.draws_box.setValue(40)
    with qtbot.waitSignal(page.analysis_requested):
        page.invitation.button.click()
    assert page.draws == 40
    page.show_busy(10, 40)
    assert page.progress.isVisible() and page.progress.text() == "25%"
    with qtbot.waitSignal(page.stop_requested):
        page.waiting.button.click()
    page.show_failure("The solver failed.")
    assert page.invitation.isVisible() and page.invitation.advice.text() == "The solver failed."


def test_risk_shows_the_spread_the_fan_the_chance_and_the_reserve(qtbot):
    result = two_week_result()
    risk = assess_risk(result, 1, 0, InProcess())
    [calm] = risk.outcomes
    # Twenty draws 100 apart, of which the two lowest run short by 150 and 50.
    draws = [
        replace(
            calm,
            profit=100.0 * n,
            cash=np.full(14, -gap),
            breaches=calm.breaches | {Breach.CASH: max(gap, 0)},
        )
        for n, gap in enumerate(150.0 - 100 * np.arange(20))
    ]
    page = shown(qtbot, RiskPage(), result)
    page.show_answer(replace(risk, outcomes=tuple(draws)))
    assert [value for value, _ in figures(page).values()] == ["10.0%", "0.0%", "0.0%", "950", "95"]
    assert "a reserve of 50 covers" in said(page)
    assert sum(drawn(page.spread)["Draws"]) == len(rows(page.table)) == page.draws_again.value() == 20
    assert (drawn(page.fan)["Median"][0], drawn(page.fan)["Lowest of all draws"][0]) == (800, -150)
    page.against_plan.setChecked(True)
    assert drawn(page.fan)["Median"][0] == 800 - result.accounts.cash[0]
    page.draws_again.setValue(500)
    with qtbot.waitSignal(page.analysis_requested):
        page.again.click()
    assert page.draws == 500
    page.show_result(two_week_result())
    assert page.invitation.isVisible()


def test_the_risk_pages_advice_is_one_edit_and_a_run(qtbot):
    (tables, result), text = small(), msg("Advice")
    changes = (Change(text, Field.SAFETY_STOCK, 300.0, 1), Change(text, Field.CASH_RESERVE, 5e5))
    page, risk = shown(qtbot, RiskPage(), result), assess_risk(result, 1, 0, InProcess())
    page.show_answer(replace(risk, advice=None))
    assert not page.apply.isVisible()
    page.show_answer(replace(risk, advice=Advice((text,), changes, 0.0)))
    with qtbot.waitSignal(page.edit_requested) as emitted:
        page.apply.click()
    [edit] = emitted.args
    case = check_tables(edit.change(tables)).case
    assert (case.timber.safety_stock[1], case.cash_reserve, edit.then_run) == (300, 5e5, True)


def test_reasons_say_that_they_are_estimates_and_show_every_table(qtbot):
    result = two_week_result()
    reasons, page = find_reasons(result, InProcess()), shown(qtbot, ReasonsPage(), result)
    page.show_answer(reasons)
    assert str(reasons.note) in page.table.note.text()
    assert drawn(page.timber)["Logs"] == pytest.approx(reasons.worth.timber[0].tolist(), nan_ok=True)
    for topic, table in enumerate(reasons.tables()):
        page.topics.setCurrentRow(topic)
        kinds = [column.kind for column in table.columns]
        assert rows(page.table) == [list(map(format_cell, row, kinds)) for row in table.rows]


def test_the_exchange_shows_shares_binding_days_and_the_price_rise(qtbot):
    result = two_week_result()
    page = shown(qtbot, ExchangePage(), result)
    page.show_answer(exchange(result))
    assert figures(page)["Share bought"] == ("33.3%", "of 60 m³ on offer")
    assert figures(page)["Days on which supply binds"] == ("1", "of 3 with an offer")
    assert figures(page)["Profit is gone at"][0] == "+1,595.0%"
    assert [drawn(chart) for chart in page.shares] == [{"On offer": [60], "Bought": [20]}] * 3
    assert rows(page.binding) == [["2024-01-01", "Logs", "10.0"]]


def test_reasons_give_up_their_charts_sooner_than_clip_a_table(qtbot):
    result = two_week_result()
    page = shown(qtbot, ReasonsPage(), result)
    page.show_answer(find_reasons(result, InProcess()))
    assert page.limit_charts.isVisible()
    page.resize(640, 440)
    qtbot.waitUntil(lambda: page.table.height() == page.topics.height())
    assert page.size().toTuple() == (640, 440) and not page.limit_charts.isVisible()
    assert page.table.note.height() >= page.table.note.heightForWidth(page.table.note.width())
