"""Plans to roll forward, and what is left of one afterwards."""

import numpy as np

from solver.model.plan import Plan, Shipments
from solver.planning.formulation import formulate
from solver.planning.search import Search, Start
from solver.pricing.paths import corridor
from solver.workbook.tables import edits
from solver.workers import InProcess
from tests.inputs import day, read, real_book
from tests.plans import case_of, replayed


def rest_of(result, case):
    """The plan from the start of a later case on, in that case's numbering."""
    old, plan, sent = result.case, result.plan, result.plan.shipments
    first = old.horizon.day(case.horizon.start)
    week, later = first // 7, sent.week >= first // 7
    return Plan(
        plan.prices[:, first:],
        plan.runs[:, first:],
        plan.purchases[[old.lots.names.index(name) for name in case.lots.names]],
        plan.sales[:, :, week:],
        Shipments(sent.route[later], sent.product[later], sent.week[later] - week, sent.units[later]),
        plan.deliveries[[old.orders.names.index(name) for name in case.orders.names], week:],
        plan.gate_sales[:, week:],
    )


def real_run(seed):
    """Five or six weeks of a mill that starts in debt, planned at prices that wander."""
    random = np.random.default_rng(seed)

    def pick(*choices):
        return choices[random.integers(len(choices))]

    book = real_book(
        Nodes=[
            ["Node", "Kind", "Payment days"],
            ["Mill", "plant"],
            ["Yard", "hub"],
            ["East", "retailer", pick(0, 1, 8, 30)],
            ["West", "retailer", pick(0, 7, 45)],
        ],
        Demand=[["Week", "Retailer", "Product", "Demand"]]
        + [
            [week, shop, product, int(random.integers(30))]
            for week in range(1, 7)
            for shop in ("East", "West")
            for product in ("Board", "Beam")
        ],
        Calendar=[["Date", "Saw"], [day(3), 0], [day(17), 4]],
        Locks=[["Kind", "Item", "Date", "Value"], ["production", "Sawing", day(15), 2]],
    )
    book["Orders"] += [
        [None, day(8), day(60), "West", "Beam", 25, 60_000],
        [None, day(2), day(16), "East", "Board", 900, 36_000, pick(0, 50)],
    ]
    book["Payments"] += [[day(16), -70_000], [day(90), 5]]
    tables = edits.set_settings(
        read(book).tables,
        end_date=day(pick(34, 37, 41)),
        opening_cash=-200_000.0,
        credit_limit=3e6,
        interest_rate=pick(0.0, 0.4),
        fixed_cost_min=pick(0.0, 20_000.0),
        days_off=pick(None, "Sunday"),
        price_list=pick("daily", "weekly", "monthly"),
        fixed_price_days=pick(0.0, 7.0, 10.0),
    )
    step = tables["products"].sheet.index("price_step")
    tables = edits.set_cells(tables, "products", {(1, step): pick(None, 100.0)})
    case = case_of(tables)
    wanted = case.products.current_price[:, None] * random.uniform(0.9, 1.1, (3, case.horizon.days))
    plan = Search(formulate(case, corridor(case).follow(wanted)), InProcess(), Start()).plan()
    return tables, replayed(case, plan)
