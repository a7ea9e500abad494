from dataclasses import replace

import numpy as np
import pytest

from solver.model.case import RevenueAt
from solver.optimize.tasks import evaluate_prices, quick_plan
from solver.planning.margins import smooth_demand
from solver.planning.search import Start
from solver.pricing.objective import PricedProfit
from solver.pricing.paper import PenalisedRevenue
from tests.synthetic import synthetic_mill

STEP = 1e-6


@pytest.fixture(params=list(RevenueAt))
def case(request):
    return replace(synthetic_mill(0, days=24, products=3), revenue_at=request.param)


@pytest.fixture
def prices(case):
    """Weeks that clearly rise or fall, since the slope jumps where they do neither."""
    weekly = np.array([[1.02, 1.05, 1.01, 1.04], [0.98, 1.0, 0.97, 0.95], [1.01, 1.03, 1.06, 1.02]])
    noise = np.random.default_rng(0).uniform(0.998, 1.002, (3, case.horizon.days))
    return case.products.list_price[:, None] * weekly[:, case.horizon.week_of_day] * noise


def finite_differences(value, prices):
    slopes = np.zeros(prices.shape)
    for index in np.ndindex(prices.shape):
        step = np.zeros(prices.shape)
        step[index] = STEP
        slopes[index] = (value(prices * np.exp(step)) - value(prices * np.exp(-step))) / (2 * STEP)
    return slopes


def test_the_gradient_of_the_priced_profit(case, prices):
    profit = PricedProfit(case, evaluate_prices(case, prices, Start(), 0.0).margins)
    expected = finite_differences(lambda trial: profit.value(trial).sum(), prices)
    assert profit.gradient(prices) == pytest.approx(expected, rel=1e-5, abs=1)


def test_the_gradient_of_the_papers_penalty_form(case, prices):
    plan = quick_plan(case, 0.95 * prices, Start()).plan
    revenue = PenalisedRevenue(case, plan, 1e4)
    assert revenue.value(prices) < (revenue.weights * prices).sum()
    assert revenue.gradient(prices) == pytest.approx(
        finite_differences(revenue.value, prices), rel=1e-5, abs=1
    )


def test_the_duals_predict_what_stage_one_earns_at_nearby_prices(case, prices):
    case = replace(case, fixed_price_days=0)
    start = Start(np.ones(case.network.capacity.shape, dtype=bool))
    here = evaluate_prices(case, prices, start, 0.0)
    served = np.divide(here.margins.sold, smooth_demand(case, prices))
    gradient = PricedProfit(case, here.margins, served).gradient(prices)
    step = STEP * np.random.default_rng(1).uniform(0, 1, (3, 4))[:, case.horizon.week_of_day]
    there = evaluate_prices(case, prices * np.exp(step), start, 0.0)
    assert there.profit - here.profit == pytest.approx((gradient * step).sum(), rel=0.01)
