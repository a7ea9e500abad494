"""What a forecast writes into the input, and what it leaves to the planner."""

from functools import cache

import numpy as np
import pytest

from solver.forecast.fill import fill_weeks
from solver.forecast.marks import Subject
from solver.forecast.review import SPREAD, Decisions
from solver.workbook.digest import digest
from solver.workbook.tables import edits
from solver.workbook.validate.case import check_tables
from tests.histories import Market, forecast_of, mill, said, with_history

MOVING = Market(weeks=50, season=0, moves=0.08, noise=0.1, skips=0).draw(1)[0]
STILL = Market(weeks=30, moves=0, inflation=0).draw(2, "Beam")[0]
TABLES = with_history(mill(("Board", "Beam", "Chips")), MOVING + STILL)
DEMAND, ELASTICITY, MAX_PRICE = (Subject(key, "Board") for key in ("demand", "elasticity", "max_price"))


@cache
def first():
    return forecast_of(TABLES)


def typed(tables, sheet, row, **values):
    place = tables[sheet].sheet.index
    return edits.set_cells(tables, sheet, {(row, place(key)): value for key, value in values.items()})


def product(done, row):
    return done.tables["products"].records()[row]


def test_a_measured_product_gets_a_range_and_limits_around_its_prices():
    board, prices = product(first(), 0), [row["price"] for row in MOVING]
    assert board["elasticity_low"] < board["elasticity"] < board["elasticity_high"]
    assert (board["rise_elasticity"], board["cut_elasticity"]) == (0, 0)
    assert 0.95 * min(prices) < board["min_price"] < 1000 < board["max_price"] < 1.15 * max(prices)
    assert (first().case.demand[:, :2] > 0).all() and 0 < first().tables.setting("demand_spread") < 1


def test_a_price_that_never_moved_is_held_and_its_elasticity_stays_blank():
    beam = product(first(), 1)
    assert (beam["elasticity"], beam["min_price"], beam["max_price"]) == (None, 1000, 1000)
    assert any("hardly moved" in (each["note"] or "") for each in first().tables["last_forecast"].records())


def test_a_product_with_neither_sales_nor_demand_is_passed_over_in_silence():
    assert first().tables["products"].rows[2] == TABLES["products"].rows[2]
    assert "Chips" not in said(first().findings) and 2 not in first().outlook.products


def test_a_product_with_demand_but_no_sales_keeps_it_and_is_named():
    row = {"week": 1, "retailer": "North", "product": "Chips", "demand": 7}
    done = forecast_of(edits.set_records(TABLES, "demand", [row]))
    assert done.case.demand[:, 2].sum() == 7 and "Demand stays as it is: Chips" in said(done.findings)


def test_a_typed_elasticity_stays_only_where_the_history_cannot_tell():
    done = forecast_of(
        typed(typed(TABLES, "products", 0, elasticity=9, max_price=1500), "products", 1, elasticity=2)
    )
    assert product(done, 0) == product(first(), 0) | {"max_price": 1500}
    assert "replaces your 9" in said(done.findings)
    assert product(done, 1)["elasticity"] == 2 and product(done, 1)["max_price"] > 1000


def test_the_same_history_again_changes_nothing():
    assert forecast_of(first().tables).tables == first().tables


def test_the_next_forecast_replaces_its_own_figures_and_keeps_the_planners():
    tables = typed(
        typed(first().tables, "demand", 0, demand=12345), "products", 0, elasticity=2, max_price=1500
    )
    doubled = [row | {"quantity": 2 * row["quantity"]} for row in MOVING + STILL]
    done = forecast_of(with_history(edits.set_settings(tables, demand_spread=0.05), doubled))
    assert done.case.demand[0, 0, 0] == 12345
    assert done.case.demand[:, 1] == pytest.approx(2 * first().case.demand[:, 1], rel=0.01)
    board = product(done, 0)
    assert (board["elasticity"], board["elasticity_low"], board["max_price"]) == (2, None, 1500)
    assert done.tables.setting("demand_spread") == 0.05


def test_figures_typed_in_the_review_last_until_they_are_handed_back():
    own = {DEMAND: 1000.0, ELASTICITY: 2.0, MAX_PRICE: 1500.0, SPREAD: 0.05}
    done = forecast_of(TABLES, Decisions(own))
    assert done.case.demand[:, 0].sum() == pytest.approx(1000)
    again = forecast_of(done.tables)
    assert {s: f.used for s, f in again.figures.items() if f.is_own} == pytest.approx(own)
    back = forecast_of(again.tables, Decisions(dict.fromkeys(own)))
    assert digest(back.case) == digest(first().case)


def test_the_chart_of_the_past_does_not_bend_to_the_planners_elasticity():
    own, fitted = (
        forecast_of(TABLES, Decisions({ELASTICITY: 1.0})).outlook.demands[0],
        first().outlook.demands[0],
    )
    assert own.past.at_price == pytest.approx(fitted.past.at_price)
    assert own.weekly.sum() != pytest.approx(fitted.weekly.sum(), rel=0.01)


def test_a_product_that_is_left_out_keeps_even_the_last_forecasts_figures():
    doubled = with_history(
        first().tables, [row | {"quantity": 2 * row["quantity"]} for row in MOVING + STILL]
    )
    done = forecast_of(doubled, Decisions({ELASTICITY: 1.0}, frozenset([DEMAND])))
    assert product(done, 0) == product(first(), 0)
    assert done.case.demand.sum(axis=(0, 2)) == pytest.approx(
        first().case.demand.sum(axis=(0, 2)) * [1, 2, 1], rel=0.01
    )


def test_a_limit_that_leaves_no_price_is_an_error_of_the_review():
    done = forecast_of(TABLES, Decisions({MAX_PRICE: 10.0}))
    assert done.case is None and "error" in said(done.checks) and done.figures[MAX_PRICE].used == 10


def test_whole_units_are_rounded_so_that_a_small_demand_is_not_lost():
    rare = [row | {"quantity": row["quantity"] / 500} for row in STILL]
    tables = with_history(TABLES, rare)
    exact, whole = (
        forecast_of(edits.set_settings(tables, whole_units=each)).case.demand for each in (False, True)
    )
    assert (whole == whole.round()).all() and whole.sum(axis=2) == pytest.approx(exact.sum(axis=2), abs=0.7)


def test_new_weeks_alone_can_be_filled():
    filled = fill_weeks(TABLES, range(25, 27))
    demand = check_tables(filled.tables).case.demand
    assert np.flatnonzero(demand.any(axis=(0, 1))).tolist() == [24, 25]
    assert filled.tables["products"] == TABLES["products"]
