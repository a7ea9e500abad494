"""The most worth bidding for each lot that a plan buys in its first week.

That is the price at which the plan does as well without the lot as with it. It comes from stage 1 as a
linear programme at the plan's prices and routes, in which only the coming weeks may change. A shadow
price speaks of the last m³ alone, so a whole lot is taken out altogether and the programme solved again.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from solver.analysis.commitments import Commitments, locked_lots
from solver.model.case import FRACTION_TOLERANCE, WEEK, Floats, Ints
from solver.model.run import Result
from solver.planning.cbc import solve_lp
from solver.planning.formulation import Formulation, formulate
from solver.planning.program import Builder, Outcome, Program, Solution
from solver.planning.shipments import to_values
from solver.workers import Runner

MOST_LOTS = 60  # no more fit on the page
WEEKS_TO_ADAPT = 6  # after the last of the lots arrives

# By lot, a m³'s price; inf if nothing was found to take its place. A lot whose worth is unknown is absent.
Bids = dict[int, float]


def lots_to_buy(result: Result) -> Ints:
    """The real lots that are bought in the first week, by date."""
    lots = result.case.lots
    bought = np.flatnonzero((result.plan.purchases > FRACTION_TOLERANCE) & ~lots.expected & (lots.day < WEEK))
    return bought[np.argsort(lots.day[bought], kind="stable")]


def find_bids(result: Result, runner: Runner) -> Bids:
    lots = lots_to_buy(result)[:MOST_LOTS]
    lots = lots[~locked_lots(result.case)[lots]]
    return runner.map(_bids, [(Commitments.of(result), lots)])[0] if len(lots) else {}


def _bids(kept: Commitments, lots: Ints) -> Bids:
    formulation = formulate(kept.case, kept.plan.prices)
    near = _Near.of(formulation, kept, lots)
    if not near.solution.found:  # a plan edited to the edge of the replay's tolerances
        return {}
    premiums = {lot: near.premium(lot, kept.plan.purchases[lot]) for lot in lots.tolist()}
    return {
        lot: float(kept.case.lots.price[lot] + premium / kept.plan.purchases[lot])
        for lot, premium in premiums.items()
        if not np.isnan(premium)
    }


@dataclass(frozen=True, eq=False)
class _Near:
    """The programme of the coming weeks, with the later ones held as planned."""

    formulation: Formulation
    program: Program
    solution: Solution
    place: Ints  # [column of the formulation] its column here
    paid: Ints  # [day of the week] columns for a payment on top, held at 0
    advantage: Floats  # [column] the reduced costs

    @classmethod
    def of(cls, formulation: Formulation, kept: Commitments, lots: Ints) -> _Near:
        columns, values = formulation.columns, to_values(formulation, kept.plan)
        builder = Builder(formulation.with_routes(kept.opened))
        days = formulation.rows.cash_balance[:WEEK]
        builder.put(days, paid := builder.columns(len(days), upper=0.0, week=0))
        whole = builder.build()
        free = whole.week <= kept.case.lots.arrival[lots].max() // WEEK + WEEKS_TO_ADAPT
        for carried_on in (columns.stock, columns.product_stock, columns.short, columns.cash, columns.debt):
            free[carried_on] = True
        program, place = whole.restricted(free, np.append(values, np.zeros(len(paid)))), np.cumsum(free) - 1
        solution = solve_lp(program)
        advantage = program.gain - program.charge(solution.duals) if solution.found else program.gain
        return cls(formulation, program, solution, place, place[paid], advantage)

    def premium(self, lot: int, volume: float) -> float:
        """What could be paid for this volume on top of its cost; nan if the solver can't tell."""
        case, columns = self.formulation.case, self.formulation.columns
        column, day = self.place[columns.bought[lot]], case.lots.day[lot]
        amount = min(volume / self.formulation.lot_unit[lot], self.program.upper[column])
        buying = self.program.bounded(column, amount, self.program.upper[column])
        if case.lots.whole[lot]:
            bought, without = self._solve(buying), self._solve(self.program.fixed(column, 0.0))
            if not (bought.found and without.found):
                return np.inf if bought.found and without.outcome is Outcome.INFEASIBLE else np.nan
            worth = bought.objective - without.objective
        else:
            bought, worth = self.solution, self.advantage[column] * amount
        if worth <= FRACTION_TOLERANCE:
            return 0.0
        cash = bought.values[self.place[columns.cash[day:]]].min() * self.formulation.cash_unit
        is_spare = worth <= cash - max(case.cash_floor, 0.0 if case.interest_rate else -np.inf)
        return worth if is_spare else self._affordable(buying, bought, worth, self.paid[day])

    def _solve(self, program: Program) -> Solution:
        """One that only has narrower bounds needs no solving if the best solution keeps them."""
        values = self.solution.values
        is_same = np.allclose(values.clip(program.lower, program.upper), values, rtol=0, atol=1e-9)
        return self.solution if is_same else solve_lp(program, self.solution.basis)

    def _affordable(self, program: Program, bought: Solution, worth: float, paid: Ints) -> float:
        """The payment that costs `worth` once its interest, and what else the cash would buy, are counted."""
        unit, gain = self.formulation.cash_unit, program.gain
        builder = Builder(replace(program, gain=np.zeros_like(gain)).bounded(paid, 0.0, np.inf))
        builder.earn(paid, np.ones(()))
        profit = builder.rows(1, lower=(bought.objective - program.constant - worth) / unit)
        builder.put(profit, np.arange(len(gain)), gain / unit)
        builder.put(profit, paid, -1.0)
        solution = solve_lp(builder.build(), bought.basis, primal=True)
        return float(solution.values[paid] * unit) if solution.found else np.nan
