"""Every analysis on small random mills that have the features of a real one, and some trouble."""

import numpy as np
import pytest

from solver.analysis.reasons.explain import find_reasons
from solver.analysis.risk.assess import assess_risk
from solver.analysis.risk.outcome import Breach
from solver.model.run import NoPlanError
from solver.workers import InProcess
from tests.analyses import explained, locks, solved
from tests.cases import changed
from tests.synthetic import real_case


def troubled_mill(seed):
    case = real_case(seed, 0.6, days=10, products=2, hubs=0, lots_a_day=1, retailers=1)
    trouble = (
        {},
        {"opening_cash": -case.credit_limit / 2},
        {"orders": {"quantity": case.orders.quantity * 8}},
        {"locks": locks(("production", seed % len(case.recipes.names), seed % 10, 60.0))},
    )[seed % 4]
    return changed(case, demand_spread=0.2, regions={"max_delay_days": 2}, **trouble)


@pytest.mark.parametrize("seed", range(12))
def test_a_mill_has_changes_that_give_it_a_plan_or_reasons_and_risks_that_make_sense(seed):
    case = troubled_mill(seed)
    try:
        result = solved(case)
    except NoPlanError:
        assert explained(case).causes
        return
    for price in find_reasons(result, InProcess()).worth.limits.values():
        assert np.isnan(price.less) or price.more <= price.less + 1  # each further unit is worth less
    risk = assess_risk(result, 1, seed, InProcess())
    assert risk.short_of_cash.any() == bool(risk.chance(Breach.CASH))
    assert all(sentence.render("ru") != sentence.render("en") for sentence in risk.answer)
