"""Valid plans for tests, most of them made with no solver."""

import datetime as dt
from contextlib import contextmanager
from dataclasses import astuple
from functools import cache

import numpy as np
import openpyxl

from solver.model.accounts import account
from solver.model.demand import demand_at
from solver.model.plan import Plan, Shipments
from solver.model.replay import replay
from solver.model.run import Result
from solver.planning.formulation import formulate
from solver.planning.search import Search, Start
from solver.pricing.paths import current_prices
from solver.workbook.plan.read import read_plan
from solver.workbook.plan.write import export_plan
from solver.workbook.read_input import read_input
from solver.workbook.tables import Tables, edits
from solver.workbook.validate.case import check_tables
from solver.workers import InProcess
from tests.cases import DATA, workbook

SMALL_PLAN = DATA / "small.plan.xlsx"
START = dt.date(2024, 1, 29)


def replayed(case, plan, **story):
    verdict = replay(case, plan)
    assert [str(violation.message) for violation in verdict.violations] == []
    return Result(case, plan, verdict.accounts, **story)


def case_of(tables):
    checked = check_tables(tables)
    assert [str(finding) for finding in checked.errors] == []
    return checked.case


def _stored(name, plan):
    checked = read_input(workbook(name))
    return checked.tables, replayed(checked.case, read_plan(plan, checked.case).plan)


@cache
def small():
    """The small example's tables, and its stored plan as a result."""
    return _stored("small", SMALL_PLAN)


@cache
def sawmill():
    """The same for the sawmill, which uses nearly every feature."""
    return _stored("sawmill", workbook("real/sawmill.plan"))


def solved(case):
    """A good plan at the current prices, or None if none is found."""
    plan = Search(formulate(case, current_prices(case)), InProcess(), Start()).plan()
    return plan and replayed(case, plan)


def on(day):
    return START + dt.timedelta(days=int(day))


def random_run(seed, days=None, products=("Beam", "Board"), timbers=("Pine", "Fir"), shops=("East", "West")):
    """Tables that use every sheet, with rows on both sides of the horizon, and a plan for them.

    The limits are fitted to the plan afterwards, so that cash, stock and warehouse all bind.
    """
    random = np.random.default_rng(seed)
    days = days or int(random.integers(8, 33))
    tables = _random_tables(random, days, products, timbers, shops)
    plan = _random_plan(random, case_of(tables))
    tables = _with_locks(random, _fitted(tables, plan), plan)
    return tables, replayed(case_of(tables), plan)


def _random_tables(random, days, products, timbers, shops):
    def number(low, high):
        return round(float(random.uniform(low, high)), 2)

    def whole(low, high):
        return float(random.integers(low, high))

    def pick(*choices):
        return choices[random.integers(len(choices))]

    def some_days(count, first=-3):
        return [on(day) for day in random.choice(np.arange(first, days + 14), count, replace=False)]

    def norms():
        return {timber: number(0.5, 3) for timber in timbers}

    weeks = range(1, days // 7 + 4)
    sheets = {
        "products": [
            {"product": name, "price": number(900, 1100), "current_price": pick(None, number(950, 1050)),
             "elasticity": number(0, 3), "unit_cost": number(0, 50)}
            for name in products
        ],
        "timber": [{"timber": name, "opening_stock": 0.0, "tail_use": pick(None, 3.0)} for name in timbers],
        "norms": [
            {"product": name, "from_date": date, "items": norms()}
            for name in products for date in (None, *some_days(2))
        ],
        "regions": [{"region": name, "delivery_days": whole(0, 10)} for name in ("North", "South")],
        "lots": [
            {"date": on(random.integers(-3, days + 14)), "region": pick("North", "South"),
             "timber": pick(*timbers), "volume": number(5, 60), "price": number(20, 90),
             "whole": pick(None, True)}
            for _ in range(30)
        ],
        "in_transit": [{"date": date, "timber": pick(*timbers), "volume": 9.5} for date in some_days(5)],
        "nodes": [{"node": "Mill", "kind": "plant"}, *({"node": name, "kind": "retailer"} for name in shops)],
        "routes": [
            {"origin": "Mill", "destination": name, "week": week, "capacity": pick(None, whole(900, 999)),
             "weekly_cost": pick(None, number(0, 300)), "unit_cost": number(0, 9)}
            for name in shops for week in (None, *(float(each) for each in weeks if pick(0, 1)))
        ],
        "demand": [
            {"retailer": shop, "product": name, "demand": whole(1, 30)}
            | pick({"week": float(week)}, {"date": on(7 * (week - 1) + random.integers(7))})
            for shop in shops for name in products for week in (*weeks, *weeks)
        ],
        "calendar": [{"date": date, "daily_capacity": whole(900, 999)} for date in some_days(5)],
        "price_history": [
            {"date": on(-day), "items": {products[0]: number(990, 1010)}} for day in range(1, 8)
        ],
    }  # fmt: skip
    tables = edits.set_settings(
        Tables.blank(), start_date=START, end_date=on(days - 1), opening_cash=0.0, warehouse_capacity=1e6,
        fixed_cost_min=10.0, fixed_cost_max=30.0, fixed_price_days=pick(None, 0.0, 3.0, 10.0, 14.0),
        tail_days=whole(0, 6), revenue_at=pick(None, "day price"),
    )  # fmt: skip
    for key, records in sheets.items():
        tables = edits.set_records(tables, key, records)
    return tables


def _random_plan(random, case):
    horizon, products, lots = case.horizon, case.products, case.lots
    steps = 1 + case.max_price_change * random.uniform(-0.9, 0.9, (len(products.names), horizon.days))
    steps[:, : case.fixed_price_days] = 1
    first = products.current_price if case.fixed_price_days else products.history[:, -1]
    prices = (first[:, None] * steps.cumprod(axis=1)).round(2)
    demand = demand_at(case, prices)
    sales = np.where(random.random(demand.shape) < 0.8, demand, demand // 2)
    production = np.hstack(
        [
            random.multinomial(sales[:, :, week].sum(axis=0).astype(int), np.full(length, 1 / length))
            for week, length in enumerate(horizon.week_length)
        ]
    ).astype(float)
    share = random.choice([0, 1 / 3, 1], len(lots.names))
    purchases = lots.volume * np.where(lots.whole, share.round(), share) * case.arrives_in_time
    shop, product, week = np.nonzero(sales)  # route j leads to shop j
    return Plan(
        prices, production, purchases, sales, Shipments(shop, product, week, sales[shop, product, week])
    )


def _fitted(tables, plan):
    accounts = account(case_of(tables), plan)
    opening = np.maximum((accounts.arrivals - accounts.stock).max(axis=1), 0) + 5
    stock = accounts.stock + opening[:, None]
    timber = [
        record | {"opening_stock": float(start), "safety_stock": float(min(least, start))}
        for record, start, least in zip(tables["timber"].records(), opening, stock.min(axis=1), strict=True)
    ]
    return edits.set_settings(
        edits.set_records(tables, "timber", timber),
        opening_cash=max(-accounts.lowest_cash, 0.0),
        warehouse_capacity=float(stock.sum(axis=0).max()),
    )


def _with_locks(random, tables, plan):
    case = case_of(tables)
    locks = [
        {"kind": kind, "item": case.products.names[0], "date": on(day), "value": float(values[0, day])}
        for kind, values in (("price", plan.prices), ("production", plan.runs))
        for day in random.choice(case.horizon.days, min(3, case.horizon.days), replace=False)
    ] + [
        {"kind": "purchase", "item": name, "value": float(volume)}
        for name, volume in list(zip(case.lots.names, plan.purchases, strict=True))[:4]
    ]
    return edits.set_records(tables, "locks", locks)


def exported(folder, run=None, language="en", **options):
    """The path of an export of (tables, result), by default the small example's."""
    tables, result = run or small()
    export_plan(result, folder / "plan.xlsx", **{"tables": tables, "language": language} | options)
    return folder / "plan.xlsx"


@contextmanager
def editing(path):
    """The workbook at `path`, saved again by another program afterwards."""
    book = openpyxl.load_workbook(path)
    yield book
    book.save(path)


def assert_same_plan(one, other):
    for name in ("prices", "runs", "purchases", "sales", "deliveries", "gate_sales"):
        np.testing.assert_allclose(getattr(one, name), getattr(other, name), rtol=1e-14)
    sent = [sorted(zip(*astuple(plan.shipments), strict=True)) for plan in (one, other)]
    np.testing.assert_allclose(*sent, rtol=1e-14)
