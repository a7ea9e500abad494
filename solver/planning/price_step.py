"""The linear step that assists the descent.

The best prices sit on kinks, where demand exactly fills the mill or a route, and a gradient only
zigzags across those. Here stage 2's slopes join stage 1's linear programme, which moves prices and
plan together within a trust region and lands on the kinks.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from solver.model.case import WEEK, Case, Floats, Ints, PayOn, RevenueAt
from solver.planning.cbc import extended, solve_lp
from solver.planning.formulation import Formulation
from solver.planning.margins import find_margins, pricing_programme, smooth_demand
from solver.planning.program import Basis, Builder
from solver.planning.search import Start
from solver.pricing.knots import Knots
from solver.pricing.objective import Margins, demand_slopes
from solver.pricing.paths import Corridor
from solver.pricing.tuning import TUNING


@dataclass(frozen=True, eq=False)
class _Walk:
    """Where a series of steps stands."""

    prices: Floats  # [k, d]
    runs: Floats  # [r, d] the plan that the next step is linearised at
    sold: Floats  # [j, k, w]
    cash: Floats  # [d]
    reach: Floats  # [k, knot] the trust region, in log price
    last_move: Floats  # [k, knot]
    basis: Basis | None
    margins: Margins | None = None


def is_affordable(case: Case) -> bool:
    return case.demand.size + len(case.products.names) * len(Knots(case).days) <= TUNING.most_cells


def assist(
    case: Case, corridor: Corridor, prices: Floats, start: Start, steps: int, shortfall: float
) -> tuple[Floats, Margins | None, Basis | None]:
    """The prices after some linear steps, the margins at which they are in balance, and the last basis."""
    formulation, program = pricing_programme(case, prices, start, smooth_demand(case, prices, shortfall))
    solution = solve_lp(program, start.basis)
    if not solution.found:
        return prices, None, start.basis
    values, still = solution.values, np.zeros((len(prices), len(Knots(case).days)))
    columns = formulation.columns
    reach = still + TUNING.reach_per_step * steps
    walk = _Walk(
        prices, values[columns.runs], values[columns.sold], values[columns.cash], reach, still, solution.basis
    )
    for _ in range(steps):
        walk = _step(case, corridor, start, walk, shortfall)
    return walk.prices, walk.margins, walk.basis


def _step(case: Case, corridor: Corridor, start: Start, walk: _Walk, shortfall: float) -> _Walk:
    formulation, base = pricing_programme(
        case, walk.prices, start, smooth_demand(case, walk.prices, shortfall)
    )
    builder, knots = Builder(base), Knots(case)
    logs = np.log(walk.prices)
    low, high = ((np.log(limit) - logs)[:, knots.days] for limit in (corridor.lowest, corridor.highest))
    moves = builder.columns(low.shape, np.maximum(low, -walk.reach), np.minimum(high, walk.reach))
    _limit_changes(builder, corridor, knots, moves, logs)
    growth, defined, definitions = _move_demand(builder, formulation, knots, moves, walk)
    _move_revenue(builder, formulation, knots, moves, walk)

    program, basis = builder.build(), walk.basis
    if basis and len(basis.columns) < len(program.gain):
        # Left at a bound, growth would start at twice the sales or none, thousands of pivots from the answer.
        basis = extended(basis, program, defined, definitions)
    solution = solve_lp(program, basis)
    if not solution.found:
        return replace(walk, reach=walk.reach / 2, basis=None)
    values, columns = solution.values, formulation.columns
    move = values[moves]
    # A knot that keeps running into its limit may stride out; one that turns back is near its place.
    onward = (move * walk.last_move > 0) & (np.abs(move) > 0.99 * walk.reach)
    reach = walk.reach * np.where(onward, 1.25, np.where(move * walk.last_move < 0, 0.45, 0.8))
    sold = np.maximum(values[columns.sold] + walk.sold * values[growth], 0.0)
    plain = replace(solution, duals=solution.duals[: len(base.row_lower)])
    margins = replace(find_margins(formulation, base, plain), sold=sold)
    prices = corridor.follow(np.exp(logs + knots.spread(move)))
    return _Walk(
        prices, values[columns.runs], sold, values[columns.cash], reach, move, solution.basis, margins
    )


def _put(builder: Builder, knots: Knots, rows: Ints, moves: Ints, slopes: Floats) -> None:
    """Add slopes [k, d] times the first days' moves to rows [k, d]."""
    days = slice(slopes.shape[1])
    builder.put(rows, moves[:, knots.left[days]], slopes * (1 - knots.share[days]))
    builder.put(rows, moves[:, knots.right[days]], slopes * knots.share[days])


def _limit_changes(builder: Builder, corridor: Corridor, knots: Knots, moves: Ints, logs: Floats) -> None:
    """From knot to knot. Where the path between them is bent, `Corridor.follow` evens it out."""
    change = np.diff(logs[:, knots.days], axis=1)
    fall, rise = (np.diff(np.cumsum(limit)[knots.days]) for limit in corridor.log_changes)
    rows = builder.rows(change.shape, np.minimum(fall - change, 0), np.maximum(rise - change, 0))
    builder.put(rows, moves[:, 1:])
    builder.put(rows, moves[:, :-1], -1.0)


def _move_demand(
    builder: Builder, formulation: Formulation, knots: Knots, moves: Ints, walk: _Walk
) -> tuple[Ints, Ints, Ints]:
    """[k, w] columns for the share by which demand grows, and with it each retailer's sales.

    Also the new columns that follow from the moves, and the rows that define them.
    """
    case, products = formulation.case, formulation.case.products
    slopes, week = demand_slopes(case, walk.prices), case.horizon.week_of_day
    now = slopes.log_change
    rise, cut = products.rise_elasticity[:, None], products.cut_elasticity[:, None]
    # Where a cut wins more than a rise loses, the kink is not convex: follow the side we are on.
    side = np.where(now < -1e-9, cut, rise)
    rise, cut = np.where(cut > rise, side, rise), np.where(cut > rise, side, cut)

    risen, fallen = builder.columns(now.shape, upper=1.0), builder.columns(now.shape, upper=1.0)
    change = builder.rows(now.shape, now, now)
    builder.put(change, risen)
    builder.put(change, fallen, -1.0)
    _put(builder, knots, change[:, week], moves, -slopes.change)
    _put(builder, knots, change[:, week[WEEK:]], moves, slopes.change[:, WEEK:])

    growth = builder.columns(now.shape, -1.0, 1.0)
    lost_now = np.where(now > 0, rise, cut) * now
    demand = builder.rows(now.shape, lost_now, lost_now)
    builder.put(demand, growth)
    builder.put(demand, risen, rise)
    builder.put(demand, fallen, -cut)
    _put(builder, knots, demand[:, week], moves, products.elasticity[:, None] * slopes.level)

    _add_sales(builder, formulation, growth, walk.sold)
    return growth, np.append(growth, np.where(now < 0, fallen, risen)), np.append(demand, change)


def _add_sales(builder: Builder, formulation: Formulation, growth: Ints, sold: Floats) -> None:
    """Let each of `growth` [k, w] do in every row, and earn, what its product's sales [j, k, w] do."""
    program, sales = formulation.program, formulation.columns.sold
    stands_for, units = np.zeros(len(program.gain), dtype=np.int64), np.zeros(len(program.gain))
    stands_for[sales], units[sales] = growth, sold
    builder.put(program.row, stands_for[program.column], program.value * units[program.column])
    builder.earn(growth, (program.gain[sales] * sold).sum(axis=0))


def _move_revenue(builder: Builder, formulation: Formulation, knots: Knots, moves: Ints, walk: _Walk) -> None:
    """The extra revenue of the same sales. It reaches cash only while that is short, for speed."""
    receipts = list(_receipts(formulation.case, walk))
    revenue = sum(units for units, _ in receipts) * walk.prices
    builder.earn(moves, knots.gather(revenue))
    short = walk.cash * formulation.cash_unit < revenue.sum(axis=0).mean()
    short_until, rows = np.flatnonzero(short).max(initial=-1), formulation.rows.cash_balance
    for units, paid in receipts:
        slopes = -units * walk.prices / formulation.cash_unit * (paid <= short_until)
        _put(builder, knots, rows[np.minimum(paid, len(rows) - 1)], moves, slopes)


def _receipts(case: Case, walk: _Walk) -> Iterator[tuple[Floats, Ints]]:
    """Parts of the revenue: the units [k, d] that earn each day's price, and the day [d] they are paid on."""
    horizon, week = case.horizon, case.horizon.week_of_day
    length = horizon.week_length[week]
    if case.pay_on is PayOn.SHIPMENT:
        for sold, delay in zip(walk.sold, case.payment_days, strict=True):
            yield sold[:, week] / length, horizon.last_day[week] + delay
    elif case.revenue_at is RevenueAt.DAY_PRICE:
        yield walk.runs, np.arange(horizon.days)
    else:
        for weekday in range(WEEK):
            made_on = np.minimum(horizon.first_day[week] + weekday, horizon.days - 1)
            yield (weekday < length) * walk.runs[:, made_on] / length, made_on
