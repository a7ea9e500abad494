"""Checks the input tables, all at once, and makes the case of them."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from solver.model.case import Case, Machines, PriceList, RevenueAt
from solver.workbook.findings import Finding, RefusedError, Report, Severity
from solver.workbook.tables import Tables
from solver.workbook.validate.context import Context
from solver.workbook.validate.demand import read_demand
from solver.workbook.validate.flows import check_flows
from solver.workbook.validate.history import check_history
from solver.workbook.validate.network import read_network, read_payment_days
from solver.workbook.validate.orders import read_orders, read_payments
from solver.workbook.validate.outlook import warn_of_outlook
from solver.workbook.validate.products import read_products
from solver.workbook.validate.recipes import read_recipes
from solver.workbook.validate.schedule import read_calendar, read_locks
from solver.workbook.validate.supply import read_in_transit, read_lots, read_regions, read_timber
from solver.workbook.validate.terms import read_currency, read_days_off, read_whole_units, with_payment_terms

# The settings that are fields of a case just as they are typed.
_AS_TYPED = (
    "opening_cash", "fixed_cost_min", "max_price_change", "fixed_price_days", "demand_spread", "norm_drift",
    "credit_limit", "cash_reserve", "interest_rate", "max_list_change",
)  # fmt: skip


@dataclass(frozen=True, eq=False)
class Checked:
    tables: Tables
    case: Case | None  # None if there is an error among the findings
    findings: tuple[Finding, ...]
    opened: bool = True  # False if the file as a whole was refused, and the tables are blank
    of_history: tuple[Finding, ...] = ()  # some of the findings

    @property
    def errors(self) -> tuple[Finding, ...]:
        return tuple(finding for finding in self.findings if finding.severity is Severity.ERROR)

    @property
    def warnings(self) -> tuple[Finding, ...]:
        return tuple(finding for finding in self.findings if finding.severity is Severity.WARNING)


def check_tables(tables: Tables, of_history: tuple[Finding, ...] | None = None) -> Checked:
    """The history is not looked at if its findings are given."""
    report, case = Report(), None
    try:
        with np.errstate(
            invalid="ignore", over="ignore"
        ):  # a cell that has been reported is nan from then on
            case = _case(Context(tables, report))
    except RefusedError as error:
        report.extend(error.findings)
    of_history = check_history(tables) if of_history is None else of_history
    report.extend([*of_history, *tables.remarks])
    return Checked(tables, case, report.findings(), of_history=of_history)


def _case(context: Context) -> Case | None:
    products, timber = read_products(context), read_timber(context)
    machine_rows, machine_names = context.listing("machines", may_be_empty=True)
    recipes, norms = read_recipes(context)
    whole_units, days_off = read_whole_units(context, recipes), read_days_off(context)
    regions = read_regions(context)
    lots = read_lots(context, regions)
    in_transit, consignments = read_in_transit(context, len(timber.names))
    network = read_network(context)
    payment_days = read_payment_days(context, network)
    demand = read_demand(context, network, products)
    orders, payments = read_orders(context, network, products, whole_units), read_payments(context)
    daily_capacity, warehouse_capacity, machine_capacity = read_calendar(
        context, days_off, machine_rows.numbers("capacity")
    )
    locks = read_locks(context, products, lots, recipes, whole_units)
    if context.report.refused:
        return None
    settings = context.settings
    fixed_cost_max = settings["fixed_cost_max"]
    case = Case(
        horizon=context.horizon,
        products=products,
        timber=timber,
        regions=regions,
        lots=lots,
        network=network,
        norms=norms,
        in_transit=in_transit,
        demand=demand,
        daily_capacity=daily_capacity,
        warehouse_capacity=warehouse_capacity,
        fixed_cost_max=settings["fixed_cost_min"] if fixed_cost_max is None else fixed_cost_max,
        revenue_at=RevenueAt(settings["revenue_at"]),
        locks=locks,
        recipes=recipes,
        machines=Machines(machine_names, machine_capacity),
        orders=orders,
        payment_days=payment_days,
        payments=payments,
        consignments=consignments,
        days_off=days_off,
        whole_units=whole_units,
        price_list=PriceList(settings["price_list"]),
        currency=read_currency(context),
        **{key: settings[key] for key in _AS_TYPED},
    )
    case = with_payment_terms(context, case)
    check_flows(context, case)
    warn_of_outlook(context, case)
    return None if context.report.refused else case
