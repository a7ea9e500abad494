import math

import numpy as np
import pytest

from solver.model.case import Lock, LockKind
from solver.workbook.digest import digest
from solver.workbook.findings import MOST_ALIKE
from solver.workbook.tables import edits
from solver.workbook.validate.case import check_tables
from tests.inputs import assert_findings, assert_refused, assert_warned, case_of, clean_book, day, read, typed

CLEAN = clean_book()


def with_locks(*rows):
    return clean_book(Locks=[["Kind", "Item", "Date", "Value"], *rows])


def with_setting(name, value):
    return typed(Settings_A8=name, Settings_B8=value)


def with_history(*rows):
    return clean_book(Price_history=[["Date", "Board", "Beam"], *rows])


def with_routes(*rows):
    return typed(clean_book(Routes=[*CLEAN["Routes"], *rows]), Routes_E1="Week")


# fmt: off
REFUSED = {
    "end before start": (typed(Settings_B3=day(-1)), ("Settings B3", "2024-03-03", "before the start")),
    "a blank setting": (typed(Settings_B4=None), ("Settings B4", "Opening cash is blank")),
    "part of a day": (typed(Settings_B7=2.5), ("Settings B7", "2.5", "whole")),
    "a share as a percentage": (with_setting("Demand spread", 15), ("Settings B8", "15", "% sign: 15%")),
    "fixed costs crossed": (typed(with_setting("Fixed cost per day min", 9),
                                  Settings_A9="Fixed cost per day max",
                                  Settings_B9=5), ("Settings B9", "5", "9")),
    "a misspelt choice": (with_setting("Revenue at", "weak price"),
                          ("Settings B8", 'Did you mean "week price"')),
    "a price of zero": (typed(Products_B2=0), ("Products B2", "0.01 or more")),
    "a negative cost": (typed(Products_E2=-1), ("Products E2", "negative")),
    "a huge figure": (typed(Lots_E2=1e300), ("Lots E2", "over the limit")),
    "limits crossed": (typed(Products_C2=60_000), ("Products D2", "50,000", "60,000")),
    "a price under its limit": (typed(Products_B2=19_000), ("Products B2", "19,000", "Min price")),
    "a price over its limit": (typed(Products_F1="Current price", Products_F2=51_000),
                               ("Products D2", "51,000")),
    "a product twice": (typed(Products_A4=" BOARD", Products_B4=5), ("Products A4", "duplicate of row 2")),
    "a lot twice": (typed(Lots_A4="a"), ("Lots A4", "duplicate of row 2")),
    "norms twice": (typed(Norms_A4="Beam", Norms_B4=1), ("Norms A4", "duplicate of row 3")),
    "a route twice": (with_routes(["Mill", "Yard"]), ("Routes B5", "Mill → Yard", "row 2")),
    "a route's week twice": (with_routes(*[["Mill", "Yard", 1, None, 2]] * 2), ("Routes B6", "row 5")),
    "a day twice": (clean_book(Calendar=[["Date"], [day(1)], [day(1)]]), ("Calendar A3", "2024-03-05")),
    "a history day twice": (with_history(*[[day(-1), 35_000]] * 2), ("Price history A3", "duplicate")),
    "a loop": (with_routes(["Yard", "yard"]), ("Routes B5", "to itself")),
    "an unknown node": (typed(Routes_B3="Eest"), ("Routes B3", 'Did you mean "East"')),
    "two plants": (typed(Nodes_B3="завод"), ("Nodes B3", "only one plant")),
    "no plant": (typed(Nodes_B2="hub"), ("Nodes B1", "No node is the plant")),
    "no retailer": (typed(Nodes_B4="hub", Nodes_B5="hub"), ("Nodes B1", "No node is a retailer")),
    "an unknown kind": (typed(Nodes_B4="retaler"), ("Nodes B4", "plant, hub, retailer", 'mean "retailer"')),
    "off the map": (typed(Nodes_C1="Latitude", Nodes_C2=131.9), ("Nodes C2", "131.9")),
    "no products": (clean_book(Products=CLEAN["Products"][:1]), ("Products", "no rows")),
    "demand at a hub": (typed(Demand_B2="Yard"), ("Demand B2", "not a retailer")),
    "week 0": (typed(Demand_A2=0), ("Demand A2", "1 or more")),
    "no week": (typed(Demand_A2=None), ("Demand A2", "Neither a week nor a date")),
    "a week against a date": (typed(Demand_E1="Date", Demand_E2=day(8)), ("Demand A2", "in week 2")),
    "a lock with no date": (with_locks(["price", "Board", None, 30_000]), ("Locks C2", "needs a date")),
    "a lock on part of a unit": (with_locks(["production", "Board", day(1), 2.5]),
                                 ("Locks D2", "whole units")),
    "a lock at no price": (with_locks(["price", "Board", day(1), 0]), ("Locks D2", "above zero")),
    "a lock on no lot": (with_locks(["purchase", "Board", None, 1]), ("Locks B2", "sheet Lots")),
    "a lock twice": (with_locks(*[["purchase", "A", None, 1]] * 2), ("Locks B3", "duplicate of row 2")),
    "too many days": (typed(Settings_B3=day(1100)), ("Settings B3", "1,101", "limit of 1,100")),
    "too many timbers": (clean_book(Timber=[*CLEAN["Timber"], *([f"T{n}", 1] for n in range(19))]),
                         ("Timber", "21 rows", "limit of 20")),
    "bad dates hide nothing else": (typed(Settings_B2="soon", Lots_C2="Nord", Demand_D6=-1),
                                    ("Settings B2", "soon"), ("Lots C2", "Nord"), ("Demand D6", "-1")),
}

WARNED = {
    "an unreached retailer": (typed(Routes_A4="West", Routes_B4="Yard"), ("Nodes A5", "reaches West")),
    "no routes": (clean_book(Routes=CLEAN["Routes"][:1]), ("Nodes A4", "East"), ("Nodes A5", "West")),
    "no norms": (clean_book(Norms=CLEAN["Norms"][:2]), ("Products A3", "Beam has no norms")),
    "late norms": (typed(Norms_D1="From date", Norms_D3=day(5)), ("Products A3", "no norms on 2024-03-04")),
    "an unused timber": (clean_book(Norms=[row[:2] for row in CLEAN["Norms"]]),
                         ("Norms", "No product uses Pulp")),
    "norms of no timber": (typed(Norms_D1="Oak", Norms_D2=1), ("Norms D1", "Oak", "left out")),
    "a lot in thousands": (typed(Lots_F2=4.7), ("Lots F2", "4.7", "3,900")),
    "a lot a thousand times dearer": (typed(Lots_F2=4_700_000), ("Lots F2", "4,700,000")),
    "a free lot": (typed(Lots_F2=0), ("Lots F2", "free")),
    "a product a thousand times dearer": (typed(Products_B3=5.3e7, Products_D3=8e7),
                                          ("Products B3", "53,000,000")),
    "a cost above the price": (typed(Products_E2=1_200_000), ("Products E2", "more than its price")),
    "a price that nothing holds": (typed(Products_D2=None), ("Products D2", "Nothing holds back", "Board")),
    "a share too large": (typed(Settings_B6=0.6), ("Settings B6", "60%")),
    "stock under safety": (typed(Timber_C1="Safety stock", Timber_C3=450), ("Timber B3", "400", "450")),
    "no demand": (clean_book(Demand=CLEAN["Demand"][:1]), ("Demand", "no demand")),
    "a product with no demand": (typed(Demand_D3=0, Demand_D6=0), ("Products A3", "Beam has no demand")),
    "all lots out of play": (typed(Lots_B2=day(-1), Lots_B3=day(14), Lots_B4=day(99)), ("Lots B2", "3 rows")),
    "gaps in the history": (with_history([day(-1), 34_000, 52_000]), ("Price history", "gaps", "2024-02-26")),
    "a route of one week": (with_routes(["Mill", "East", 5, None, 2]), ("Routes E5", "closed in the others")),
    "half a position": (typed(Nodes_C1="Latitude", Nodes_D1="Longitude", Nodes_C2=43),
                        ("Nodes D2", "only one")),
    "a percent cell typed as a share": (typed(Settings_B6=0.0002), ("Settings B6", "0.02%")),
    "a week with no demand": (typed(Demand_D5=0, Demand_D6=0), ("Demand", "1 of the plan's 2", "2024-03-11")),
    "an offer that ends early": (typed(Lots_B4=day(3)), ("Lots", "2024-03-07, 10 days before")),
    "a calendar of dashes": (clean_book(Calendar=[["Date", "Daily capacity"], [day(1), "-"], [day(2), 0]]),
                             ("Calendar B2", "1 row changes nothing", "Type 0")),
    "a usual calendar": (clean_book(Calendar=[["Date", "Warehouse capacity"], [day(1), 5000]]),
                         ("Calendar A2", "the usual ones")),
    "an empty lot": (typed(Lots_E3=0), ("Lots E3", "changes nothing", "Volume is 0")),
    "a route's blank week": (with_routes(["Mill", "Yard", None, None, 2]), ("Routes E5", "close the route")),
    "a purchase on another day": (with_locks(["purchase", "A", day(3), 1]), ("Locks C2", "2024-03-04")),
}
# fmt: on


@pytest.mark.parametrize("fault", REFUSED)
def test_is_refused(fault):
    assert_refused(*REFUSED[fault])


@pytest.mark.parametrize("doubt", WARNED)
def test_is_legal_but_suspect(doubt):
    assert_warned(*WARNED[doubt])


def test_defaults():
    case = case_of(CLEAN)
    products = case.products
    assert products.current_price.tolist() == products.history[:, 0].tolist() == [35_000, 52_890]
    assert (products.elasticity[0], products.rise_elasticity[0], products.cut_elasticity[0]) == (0, 0.5, 1)
    assert (case.fixed_price_days, case.fixed_cost, case.revenue_at) == (7, 0, "week price")
    assert np.isinf(case.daily_capacity).all() and np.isnan(case.timber.tail_use).all()
    assert case.network.capacity[:, 1].tolist() == [500, 200, math.inf]
    assert case.demand.tolist() == [[[10, 40], [20, 0]], [[35, 0], [0, 55]]]
    assert case_of(with_setting("Fixed cost per day min", 8)).fixed_cost_max == 8


def test_a_negative_elasticity_is_read_as_economists_mean_it():
    headers = {"Products_F1": "Elasticity", "Products_G1": "Elasticity low", "Products_H1": "Elasticity high"}
    checked = read(typed(**headers, Products_F2=-2.7, Products_G2=-3, Products_H2=-2))
    products = checked.case.products
    assert (products.elasticity[0], products.elasticity_low[0], products.elasticity_high[0]) == (2.7, 2, 3)
    assert products.elasticity_given.tolist() == [True, False]
    assert_findings(checked.findings[-1:], ("Products F2", "-2.7 is read as 2.7"))
    assert checked.warnings == ()


def test_a_list_of_holidays_becomes_days_off_in_one_step():
    checked = read(clean_book(Calendar=[["Date"], [day(1)], [day(4)]]))
    (proposal,) = checked.warnings
    shifted = edits.insert_rows(checked.tables, "calendar", 0, 1)  # while the check was under way
    again = check_tables(proposal.applied(shifted))
    assert (np.flatnonzero(again.case.daily_capacity == 0).tolist(), again.findings) == ([1, 4], ())


@pytest.mark.parametrize(
    ("book", "use"),
    [
        (CLEAN, [39, 15]),  # 85 boards and 75 beams in 14 days
        (with_setting("Daily capacity", 160 / 14 / 2), [20, 7.4]),
        (typed(Settings_B5=81), [20, 7.4]),  # the tail's timber must fit in the yard
        (typed(Timber_B2=70), [10, 15]),  # 70 m³ and the one lot that comes in time, over 17 days
    ],
)
def test_a_tail_that_follows_the_plan_gets_a_figure(book, use):
    checked = read(typed(book, Settings_B7=3))
    (proposal,) = checked.warnings
    assert_findings([proposal], ("Timber A2", "shut the mill in its last week", "Closing stock"))
    again = check_tables(proposal.applied(checked.tables))
    assert (again.case.timber.tail_use.tolist(), again.findings) == (pytest.approx(use, rel=0.04), ())


def test_rows_out_of_play_are_noted_whatever_else_they_hold():
    arrivals = [["Arrival date", "Timber", "Volume"], *([day(n), "Logs", 5] for n in (-1, 0, 0, 16, 17))]
    book = typed(clean_book(In_transit=arrivals), Lots_B2=day(14), Lots_C2="Mars", Demand_A2=3, Demand_D2=-1)
    checked = read(typed(book, Settings_B7=3, Timber_C1="Tail use", Timber_C2=1, Timber_C3=1))
    assert_findings(
        checked.findings,
        ("Lots B2", "1 row was"),
        ("In transit A2", "2 rows were left out (2, 6)"),
        ("Demand A2", "week 2"),
    )
    assert checked.case.lots.names == ("B", "C")
    assert checked.case.lots.arrival.tolist() == [2, 17]  # kept, though it would arrive after the tail
    assert checked.case.in_transit[0, [0, 16]].tolist() == [10, 5]
    assert len(checked.tables["lots"].rows) == 3


def test_dated_norms_replace_older_ones():
    dated = [
        ["Board", 9, None, day(5)],
        ["Board", 6, 1, day(-3)],
        ["Board", 5, 1, day(-9)],
        ["Beam", 1, 1, day(14)],
    ]
    norms = case_of(typed(clean_book(Norms=[*CLEAN["Norms"], *dated]), Norms_D1="From date")).norms
    assert norms[:, 0, [0, 4, 5, 13]].tolist() == [[6, 6, 9, 9], [1, 1, 0, 0]]
    assert (norms[0, 1] == 4).all()


def test_a_routes_week_replaces_only_what_it_gives():
    book = with_routes(
        ["Mill", "Yard", "unlimited", None, 1], ["Mill", "Yard", None, 0, 2], ["Mill", "East", 5, 1, 2]
    )
    network = case_of(book).network
    assert network.capacity[[0, 3]].tolist() == [[math.inf, 500], [0, 5]]
    assert network.weekly_cost[0].tolist() == [13_000, 0]


def test_the_calendar_reaches_into_the_tail():
    calendar = [["Date", "Daily capacity", "Warehouse capacity"], [day(1), 0], [day(15), 3, 70]]
    case = case_of(
        typed(clean_book(Calendar=calendar), Settings_B7=3, Settings_A8="Daily capacity", Settings_B8=9)
    )
    assert case.daily_capacity.tolist() == [9, 0, *[9] * 12]
    assert case.warehouse_capacity[[1, 15]].tolist() == [5000, 70]


def test_price_history():
    case = case_of(with_history([day(-8), 1, 1], [day(-7), 33_000], [day(-1), 34_000, 52_000]))
    assert case.products.history[:, [0, 1, 6]].tolist() == [
        [33_000, 35_000, 34_000],
        [52_890, 52_890, 52_000],
    ]


def test_locks_keep_their_rows_and_may_be_impossible():
    locks = [
        ["цена", "beam", day(2), "99 000 ₽"],
        [],
        ["production", "Board", day(-1), 5],
        ["purchase", "C", None, 999],
    ]
    case = case_of(typed(with_locks(*locks, ["purchase", "A", None, 1]), Lots_B2=day(-1)))
    assert case.locks == (
        Lock(LockKind.PRICE, 1, 2, 99_000, row=2),
        Lock(LockKind.PURCHASE, 1, None, 999, row=5),
    )


def test_one_day_with_no_lots_routes_or_demand():
    book = clean_book(Lots=None, **{title: CLEAN[title][:1] for title in ("Regions", "Routes", "Demand")})
    case = case_of(typed(book, Settings_B3=day(0)))
    assert (case.norms.shape, case.demand.shape, case.network.capacity.shape) == (
        (2, 2, 1),
        (2, 2, 1),
        (0, 1),
    )
    assert (case.lots.day.dtype, len(case.lots.names), len(digest(case))) == (np.int64, 0, 16)


def test_limits_on_routes_and_demand():
    tables = edits.add_records(
        read(CLEAN).tables, "nodes", ({"node": n, "kind": "retailer"} for n in range(80))
    )
    routes = ({"origin": a, "destination": b} for a in range(80) for b in range(80) if a != b)
    assert_findings(
        check_tables(edits.add_records(tables, "routes", routes)).errors, ("Routes", "limit of 5,000")
    )
    tables = edits.add_records(tables, "products", ({"product": n, "price": 9000} for n in range(98)))
    errors = check_tables(edits.set_settings(tables, end_date=day(999))).errors
    assert_findings(errors, ("Demand", "82 × 100 × 143", "limit of 1,000,000"))


def test_one_mistake_down_a_long_column_is_folded():
    lots = [CLEAN["Lots"][0], *([n, day(0), "North", "Logs", -1, 5] for n in range(MOST_ALIKE + 50))]
    errors = read(typed(clean_book(Lots=lots), Demand_D2="x")).errors
    assert len(errors) == MOST_ALIKE + 2
    assert_findings(errors[-2:], (f"Lots E{MOST_ALIKE + 2}", "like this: 50"), ("Demand D2", '"x"'))


def test_findings_follow_the_language():
    (error,) = read(typed(Lots_E2=-1234.5)).errors
    assert error.render("ru").startswith("Lots E2: «Объём»: -1\u00a0234,5")


def test_a_low_yard_that_the_first_day_fills_is_no_warning():
    book = clean_book(In_transit=[["Arrival date", "Timber", "Volume"], [day(0), CLEAN["Timber"][2][0], 50]])
    assert not read(typed(book, Timber_C1="Safety stock", Timber_C3=450)).warnings
