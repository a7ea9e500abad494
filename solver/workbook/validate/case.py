"""Checks the input tables, all at once, and makes the case of them."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from solver.model.case import Case, RevenueAt
from solver.workbook.findings import Finding, RefusedError, Report, Severity
from solver.workbook.tables import Tables
from solver.workbook.validate.context import Context
from solver.workbook.validate.demand import read_demand
from solver.workbook.validate.network import read_network
from solver.workbook.validate.products import read_products
from solver.workbook.validate.schedule import read_calendar, read_locks
from solver.workbook.validate.supply import read_in_transit, read_lots, read_norms, read_regions, read_timber


@dataclass(frozen=True, eq=False)
class Checked:
    tables: Tables
    case: Case | None  # None if there is an error among the findings
    findings: tuple[Finding, ...]
    opened: bool = True  # False if the file as a whole was refused, and the tables are blank

    @property
    def errors(self) -> tuple[Finding, ...]:
        return tuple(finding for finding in self.findings if finding.severity is Severity.ERROR)

    @property
    def warnings(self) -> tuple[Finding, ...]:
        return tuple(finding for finding in self.findings if finding.severity is Severity.WARNING)


def check_tables(tables: Tables) -> Checked:
    report, case = Report(), None
    try:
        with np.errstate(
            invalid="ignore", over="ignore"
        ):  # a cell that has been reported is nan from then on
            case = _case(Context(tables, report))
    except RefusedError as error:
        report.extend(error.findings)
    report.extend(tables.remarks)
    return Checked(tables, case, report.findings())


def _case(context: Context) -> Case | None:
    product_rows, products = read_products(context)
    timber = read_timber(context)
    norms = read_norms(context, product_rows, len(timber.names))
    regions = read_regions(context)
    lots = read_lots(context, regions)
    in_transit = read_in_transit(context, len(timber.names))
    network = read_network(context)
    demand = read_demand(context, network, product_rows)
    daily_capacity, warehouse_capacity = read_calendar(context)
    locks = read_locks(context, products, lots)
    if context.report.refused:
        return None
    settings = context.settings
    fixed_cost_max = settings["fixed_cost_max"]
    return Case(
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
        opening_cash=settings["opening_cash"],
        fixed_cost_min=settings["fixed_cost_min"],
        fixed_cost_max=settings["fixed_cost_min"] if fixed_cost_max is None else fixed_cost_max,
        max_price_change=settings["max_price_change"],
        fixed_price_days=settings["fixed_price_days"],
        demand_spread=settings["demand_spread"],
        norm_drift=settings["norm_drift"],
        revenue_at=RevenueAt(settings["revenue_at"]),
        locks=locks,
    )
