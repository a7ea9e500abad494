"""The optional sheets, columns and settings: what they mean, and what is refused or doubted."""

import math

import numpy as np
import pytest

from solver.model.case import Consignment, Lock, LockKind, PayOn
from solver.model.features import features
from solver.workbook.tables import edits
from solver.workbook.validate.case import check_tables
from tests.inputs import (
    assert_refused,
    assert_warned,
    case_of,
    clean_book,
    day,
    read,
    real_book,
    typed,
    with_settings,
)

CLEAN, REAL = clean_book(), real_book()


def real(**cells):
    return typed(REAL, **cells)


def with_recipes(*rows, **cells):
    return typed(real_book(Recipes=[*REAL["Recipes"], *rows]), **cells)


def with_lock(*row):
    return real_book(Locks=[["Kind", "Item", "Date", "Value"], list(row)])


def circle(back):
    """A board is cut into 3 of chips, which sell at the gate, and so many of them make a board again."""
    rows = [
        ["Cut", "Board", 1],
        ["Cut", "Chips", None, 3],
        ["Glue", "Chips", back],
        ["Glue", "Board", None, 1],
    ]
    return with_recipes(*rows, Products_G4=10)


# fmt: off
REFUSED = {
    "an unknown item": (real(Recipes_B3="Saws"), ("Recipes B3", 'Did you mean "Saw"')),
    "a shared name": (real(Machines_A4="Chips", Machines_B4=1), ("Recipes B5", "Products, Machines")),
    "timber given": (real(Recipes_D2=1), ("Recipes D2", "only products", "Move the figure")),
    "a figure of no item": (real(Recipes_B3=None), ("Recipes B3", "Item is blank")),
    "its own product again": (with_recipes(["beam", "Beam", None, 1]), ("Recipes D8", "one unit already")),
    "earning alone": (with_recipes(["Magic", "Chips", None, 1, 9], Products_G4=10),
                      ("Recipes A8", "Magic could earn without limit")),
    "earning in a circle": (circle(2), ("Recipes A8", "Cut, Glue could earn")),
    "earning with no norms": (typed(clean_book(Norms=CLEAN["Norms"][:2]), Products_F1="Gate price",
                                    Products_F3=2000), ("Products A3", "Beam could earn")),
    "demand with no price": (real(Products_B2=None), ("Products B2", "Board has Demand")),
    "closing over max": (real(Products_F3=26), ("Products F3", "25", "26")),
    "closing with no store": (real(Products_F4=1), ("Products F4", "needs a store")),
    "a range crossed": (real(Products_H1="Elasticity low", Products_H2=3, Products_I1="Elasticity high",
                             Products_I2=2), ("Products I2", "below")),
    "an order twice": (real(Orders_A3="o1"), ("Orders A3", "duplicate")),
    "an order at a hub": (real(Orders_D2="Yard"), ("Orders D2", "not a retailer")),
    "an order that opens too late": (real(Orders_B2=day(30)), ("Orders B2", "after the order's Date")),
    "a duty to deliver a part": (with_settings(real(Orders_F2=1.5), Whole_units="yes"),
                                 ("Orders F2", "1.5", "Penalty")),
    "a wagon with no size": (real(Routes_E1="Wagon cost", Routes_E3=9), ("Routes E3", "Wagon size")),
    "pay on output": (with_settings(REAL, Customers_pay_on="output"), ("Settings B8", "recipes", "orders")),
    "a day price": (with_settings(clean_book(Orders=REAL["Orders"]), Revenue_at="day price"),
                    ("Settings B8", "with orders", "week price")),
    "a day price on shipment": (with_settings(CLEAN, Revenue_at="day price", Customers_pay_on="shipment"),
                                ("Settings B8", "payment on shipment")),
    "no weekday": (with_settings(CLEAN, Days_off="Sunday, holidays"), ("Settings B8", '"holidays"')),
    "interest without its sign": (with_settings(CLEAN, Interest_rate=22), ("Settings B8", "% sign")),
    "a lock on a product": (with_lock("production", "Board", day(1), 2), ("Locks B2", "gives it: Sawing")),
    "a lock on no recipe": (with_lock("production", "Sawin", day(1), 2), ("Locks B2", 'mean "Sawing"')),
    "a lock on no price": (with_lock("price", "Chips", day(1), 2), ("Locks B2", "no Price")),
    "too many recipes": (with_recipes(*([f"R{n}", "Logs", 1] for n in range(499))),
                         ("Recipes", "501", "limit of 500")),
    "too many machines": (real_book(Machines=[*REAL["Machines"], *([f"M{n}", 1] for n in range(49))]),
                          ("Machines", "limit of 50")),
}

WARNED = {
    "made of nothing": (with_recipes(["Magic", "Board", None, 1]), ("Recipes A8", "out of nothing")),
    "giving nothing": (with_recipes(["Sawnig", "Logs", 1]), ("Recipes A8", "gives nothing", "spelt")),
    "a row with no figure": (with_recipes(["Sawing", "Press"]), ("Recipes B8", "Uses or Gives")),
    "nowhere to go": (real(Products_G4=None), ("Products A4", "nowhere to go", "Sawing", "Gate price")),
    "made by nothing": (real(Recipes_B4="Beam"), ("Products A2", "Nothing makes Board")),
    "an idle machine": (real(Recipes_B6="Saw"), ("Machines A3", "No recipe uses Press")),
    "a coarse step": (real(Products_H1="Price step", Products_H2=500, Products_H3=100),
                      ("Products H2", "never move", "35,210.00")),
    "a late order": (real(Orders_C2=day(-1)), ("Orders C2", "due before the start")),
    "a past payment": (real(Payments_A2=day(-1)), ("Payments A2", "Opening cash")),
    "an order in thousands": (real(Orders_G2=33), ("Orders G2", "Check its units")),
    "payment days of a hub": (real(Nodes_C1="Payment days", Nodes_C3=30), ("Nodes C3", "Only a retailer")),
    "holding with no store": (real(Products_H1="Holding cost", Products_H4=1), ("Products H4", "Max stock")),
    "interest with no credit": (with_settings(CLEAN, Interest_rate=0.2), ("Settings B8", "Credit limit")),
    "a list change with no list": (with_settings(CLEAN, Max_list_change=0.1), ("Settings B8", "Price list")),
    "a machine on a day off": (with_settings(real_book(Calendar=[["Date", "Saw"], [day(6), 16]]),
                                             Days_off="Sunday"), ("Calendar A2", "Daily capacity too")),
    "a misspelt machine": (real_book(Calendar=[["Date", "Press", "Saww"], [day(1), 2, 3]]),
                           ("Calendar C1", 'mean "Saw"')),
    "an old book's own column": (typed(Lots_G1="Expected", Lots_G2=day(3), Lots_G3=day(5)),
                                 ("Lots G1", "The column was left out")),
    "late norms beside a machine": (real(Norms_D1="From date", Norms_D2=day(3), Recipes_B7="Press"),
                                    ("Recipes A6", "no norms on 2024-03-04")),
    "timber from nowhere": (clean_book(In_transit=[["Arrival date", "Timber", "Volume", "Region"],
                                                   [day(1), "Logs", 5, "Nort"]]), ("In transit D2", "North")),
}
# fmt: on


@pytest.mark.parametrize("fault", REFUSED)
def test_is_refused(fault):
    assert_refused(*REFUSED[fault])


@pytest.mark.parametrize("doubt", WARNED)
def test_is_legal_but_suspect(doubt):
    assert_warned(*WARNED[doubt])


def test_recipes_add_up_and_add_to_norms():
    checked = read(REAL)
    case, recipes = checked.case, checked.case.recipes
    assert (recipes.names, checked.findings) == (("Beam", "Sawing"), ())
    assert recipes.gives.tolist() == [[0, 0.5], [1, 0], [0, 0.4]]
    assert (recipes.hours.tolist(), recipes.cost.tolist()) == ([[0, 0.25], [0.1, 0]], [0, 750])
    assert case.norms[:, :, 0].tolist() == [[4, 1], [1.5, 0]]
    assert recipes.steady_timber.tolist() == [[0, 1], [1, 0]]
    assert (case.whole_units, case.pay_on) == (False, PayOn.SHIPMENT)


def test_the_defaults_of_a_store_follow_its_opening_stock():
    products = case_of(REAL).products
    assert products.max_stock.tolist() == [math.inf, 25, 0]
    assert products.closing_stock.tolist() == [40, 25, 0]
    assert products.priced.tolist() == [True, True, False]


def test_orders_and_payments():
    later = ["O3", None, day(14), "East", "Beam", 1, 50_000]
    checked = read(typed(real_book(Orders=[*REAL["Orders"], later]), Payments_A4=day(40), Payments_B4=1))
    orders = checked.case.orders
    assert (orders.names, checked.warnings) == (("O1", "O2"), ())
    assert (orders.first_day.tolist(), orders.due_day.tolist()) == ([9, 0], [9, 20])
    assert (orders.retailer.tolist(), orders.penalty.tolist()) == ([1, 0], [math.inf, 900])
    assert checked.case.payments.tolist() == [0, 0, 4200, *[0] * 11]


@pytest.mark.parametrize(
    ("text", "days"),
    [("Saturday, Sunday", (5, 6)), ("сб и вс", (5, 6)), ("Fri–Mon", (0, 4, 5, 6)), ("Sundays", (6,)),
     ("Среда; воскресенье", (2, 6)), ("нет", ())],
)  # fmt: skip
def test_days_off(text, days):
    assert case_of(with_settings(CLEAN, Days_off=text)).days_off == days


def test_the_calendar_overrides_days_off_and_machines():
    calendar = [["Date", "Daily capacity", "Press"], [day(6), 50], [day(2), None, 0]]
    case = case_of(with_settings(real_book(Calendar=calendar), Days_off="Sunday"))
    assert case.daily_capacity[[5, 6, 13]].tolist() == [math.inf, 50, 0]
    assert case.machines.capacity[:, 1:3].tolist() == [[16, 16], [8, 0]]


def test_a_week_keeps_the_usual_wagon():
    routes = [["From", "To", "Wagon size", "Wagon cost", "Week"], ["Mill", "East", 60, 5], ["Mill", "West"]]
    network = case_of(clean_book(Routes=[*routes, ["Mill", "East", None, 7, 2]])).network
    assert network.wagon_size.tolist() == [[60, 60], [math.inf] * 2]
    assert network.wagon_cost.tolist() == [[5, 7], [0, 0]]


def test_a_circle_that_loses_and_a_capped_one_are_allowed():
    assert read(circle(4)).errors == read(with_settings(circle(2), Daily_capacity=99)).errors == ()


def test_a_production_lock_names_a_recipe_and_may_be_a_fraction():
    assert case_of(with_lock("production", "sawing", day(1), 2.5)).locks == (
        Lock(LockKind.PRODUCTION, 1, 1, 2.5, row=2),
    )


def test_timber_in_transit_may_name_its_region():
    rows = [["Arrival date", "Timber", "Volume", "Region"], [day(1), "Pulp", 5, "South"], [day(1), "Pulp", 2]]
    case = case_of(clean_book(In_transit=rows))
    assert (case.consignments, case.in_transit[1, 1]) == ((Consignment(1, 1, 1, 5),), 7)


def test_a_mill_that_works_to_order_needs_no_norms_demand_or_prices():
    recipes = [*REAL["Recipes"], ["Beam", "Beam", None, 1]]
    products = [["Product", "Gate price"], ["Board"], ["Beam"], ["Chips", 0]]
    case = case_of(real_book(Norms=None, Demand=None, Recipes=recipes, Products=products))
    assert not case.demand.any() and not case.products.priced.any()


def test_empty_sheets_and_idle_rows_are_no_feature():
    sheets = {title: REAL[title][:1] for title in ("Machines", "Recipes", "Payments")}
    case = case_of(clean_book(**sheets, Orders=[REAL["Orders"][0], [*REAL["Orders"][1][:2], day(-1)]]))
    assert features(case) == () and case.pay_on is PayOn.OUTPUT


def test_any_sheet_is_shifted_by_its_own_date_or_week():
    tables = read(REAL).tables
    for table in list(tables.sheets.values()):
        tables = edits.with_table(tables, edits.shifted(table, day(7), 1))
    case = check_tables(edits.set_settings(tables, start_date=day(7))).case
    assert (case.lots.names, case.orders.names, case.payments.any()) == (("C",), ("O1", "O2"), False)
    assert np.array_equal(case.demand[:, :, 0], case_of(REAL).demand[:, :, 1])
