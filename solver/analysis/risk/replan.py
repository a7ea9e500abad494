"""A draw lived day by day, by a planner who knows only the past.

The plan stands until there is news. It is then made again, for the rest of the horizon, on the first day
of each week, and on any morning when the norms have drifted or the yard lacks timber for the day's runs.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from solver.analysis.commitments import Commitments
from solver.analysis.extending import shifted
from solver.analysis.risk.futures import draw_future, outlook
from solver.analysis.risk.outcome import Draw, outcome
from solver.analysis.risk.soft import Penalties, SoftProgram, soften
from solver.model.accounts import timber_arrivals, timber_use
from solver.model.case import WEEK, Case, Flags, Floats, LockKind
from solver.model.demand import demand_at
from solver.model.replay import CASH_TOLERANCE, VOLUME_TOLERANCE
from solver.planning.cbc import solve_lp
from solver.planning.formulation import Formulation, formulate
from solver.planning.program import Basis, Program
from solver.planning.shipments import to_values

if TYPE_CHECKING:
    from solver.forecast.spread import OfferSpread

# Money that is not there can't be spent, so a gap outweighs all else. An order outweighs the safety stock.
_PENALTIES = Penalties(yard=10.0, order=100.0, daily_gap=500.0)
_STOPPAGE = 0.1  # of the day's timber: a smaller lack only trims the runs
_NOISE = 1e-9


@dataclass(frozen=True, eq=False)
class Standing:
    """The plan in force, as values of a programme's columns."""

    seen: Case  # the outlook that it was made for
    soft: SoftProgram  # of that outlook, or of an earlier one that differs only in demand and late timber
    values: Floats
    basis: Basis | None = None

    @property
    def runs(self) -> Floats:  # [r, d]
        return self.values[self.soft.formulation.columns.runs]

    @property
    def profit(self) -> float:
        return self.soft.formulation.program.objective(self.values)

    def arrivals(self, case: Case) -> Floats:  # [l, t]
        return timber_arrivals(case, self.values[self.soft.formulation.columns.bought])

    def stock(self, case: Case) -> Floats:
        """[l, t] closing, if it is carried out in this case."""
        flow = self.arrivals(case) - timber_use(case, self.runs)
        return case.timber.opening_stock[:, None] + np.cumsum(flow, axis=1)

    def lack(self, case: Case) -> tuple[Floats, Floats]:
        """[l, d] the m³ by which each day's runs exceed that morning's stock, and all that they use."""
        days = slice(case.horizon.days)
        use = timber_use(case, self.runs)[:, days]
        morning = np.column_stack([case.timber.opening_stock, self.stock(case)])[:, days]
        return np.where(use > morning + VOLUME_TOLERANCE, use - morning, 0.0), use

    def has_terms_of(self, seen: Case) -> bool:
        old = self.seen
        return old.fixed_cost == seen.fixed_cost and _same(
            (old.lots.volume, seen.lots.volume), (old.lots.price, seen.lots.price), (old.norms, seen.norms)
        )

    def allows_for(self, seen: Case) -> bool:
        """Whether this outlook holds no news for it."""
        old, prices = self.seen, self.soft.formulation.prices
        return self.has_terms_of(seen) and _same(
            (self.arrivals(old), self.arrivals(seen)), (demand_at(old, prices), demand_at(seen, prices))
        )


def _same(*pairs: tuple[Floats, Floats]) -> bool:
    return all(np.abs(one - other).max(initial=0.0) < _NOISE for one, other in pairs)


@dataclass(frozen=True, eq=False)
class Replanning:
    kept: Commitments  # with no lot sold only whole
    plan: Standing
    offer: OfferSpread | None
    seed: int
    relaxation_gain: float  # of a re-plan over the plan, with nothing unexpected

    @classmethod
    def of(cls, kept: Commitments, offer: OfferSpread | None, seed: int) -> Replanning:
        """A task."""
        case = replace(kept.case, lots=replace(kept.case.lots, whole=np.zeros_like(kept.case.lots.whole)))
        kept = replace(kept, case=case)
        soft = _soft_program(kept, case)
        plan = Standing(case, soft, to_values(soft.formulation, kept.plan))
        # Every draw starts from one basis, so no figure depends on which worker had the draw.
        again = _replan(plan, case, 0)
        return cls(kept, replace(plan, basis=again.basis), offer, seed, again.profit - plan.profit)

    def under(self, case: Case) -> Replanning | None:
        """A task: the same for the best plan in fractions of its case with other limits, if there is one."""
        kept = replace(self.kept, case=case)
        # The reserve is for bad luck, so the plan itself may no more use it than open a gap.
        thrifty = _soft_program(kept, case, replace(_PENALTIES, reserve=_PENALTIES.daily_gap))
        plan = _replan(replace(self.plan, seen=case, soft=thrifty), case, 0)
        expected = outcome(case, kept.plan.runs, plan.soft.formulation, plan.values)
        if any(expected.breaches.values()) or expected.cash.min() < case.cash_floor - CASH_TOLERANCE:
            return None
        return replace(
            self, kept=kept, plan=replace(plan, soft=_soft_program(kept, case)), relaxation_gain=0.0
        )

    def money_lacking(self, case: Case) -> float:
        """A task: the cash that its case with other limits lacks for a plan; 0 if none would help."""
        formulation, program = _committed(self.kept, case)
        solution = solve_lp(formulation.with_cash_slack(_PENALTIES.daily_gap, program))
        slack = solution.values[formulation.columns.cash_slack].sum() if solution.found else 0.0
        return float(slack * formulation.cash_unit)

    @property
    def relaxed_profit(self) -> float:
        return self.plan.profit + self.relaxation_gain

    def draw(self, number: int) -> Draw:
        """A task."""
        return self.live(draw_future(self.kept.case, self.kept.plan.prices, self.offer, self.seed, number))[0]

    def live(self, future: Case) -> tuple[Draw, Standing]:
        """How this future ends, and all that was done in it."""
        case, plan, days = self.kept.case, self.plan, future.horizon.days
        stoppages: dict[int, Floats] = {}
        first_replan, (lack, use) = days, plan.lack(future)
        for day in range(days):
            is_short = lack[:, day].any()
            if is_short and lack[:, day].sum() > _STOPPAGE * use[:, day].sum():
                stoppages[day] = lack[:, day]
            if day % WEEK and not is_short and _same((plan.seen.norms[:, :, day], future.norms[:, :, day])):
                continue
            seen = outlook(case, future, day)
            if is_short or not plan.allows_for(seen):
                if not plan.has_terms_of(seen):
                    plan = replace(plan, soft=_soft_program(self.kept, seen))
                plan, first_replan = _replan(plan, seen, day), min(day, first_replan)
                lack, use = plan.lack(future)
        true, values = formulate(future, self.kept.plan.prices), plan.values.copy()
        values[true.columns.stock] = plan.stock(future)
        draw = outcome(case, self.kept.plan.runs, true, values, len(stoppages))
        return replace(
            draw,
            profit=draw.profit - self.relaxation_gain * (1 - first_replan / days),
            safety_needed=_safety_needed(case, plan.arrivals(case) - plan.arrivals(future), stoppages),
        ), plan


def _soft_program(kept: Commitments, seen: Case, penalties: Penalties = _PENALTIES) -> SoftProgram:
    return soften(*_committed(kept, seen), kept.case, kept.plan.runs, penalties)


def _committed(kept: Commitments, seen: Case) -> tuple[Formulation, Program]:
    """Locked purchases are made, and the plan's routes stay open: part of a weekly cost is no option."""
    formulation = formulate(replace(seen, locks=()), kept.plan.prices)
    columns, locks = formulation.columns, [lock for lock in seen.locks if lock.kind is LockKind.PURCHASE]
    lots = np.array([lock.item for lock in locks], dtype=int)
    program = (
        formulation.program.fixed(columns.opened[kept.opened], 1.0)
        .rows_bounded(formulation.rows.route_opening[kept.opened], -np.inf, np.inf)
        .fixed(columns.bought[lots], np.minimum([lock.value for lock in locks], seen.lots.volume[lots]))
    )
    return formulation, program


def _replan(plan: Standing, seen: Case, day: int) -> Standing:
    """The best way on from the morning of `day`, with all that `plan` did before it kept."""
    formulation, program = plan.soft.formulation, plan.soft.program
    columns, rows = formulation.columns, formulation.rows
    # Formulating costs more than solving, so news of demand and of late timber only moves bounds.
    program = program.bounded(columns.sold, 0.0, demand_at(seen, formulation.prices))
    moved = plan.arrivals(seen) - plan.arrivals(formulation.case)
    for block in (rows.stock_balance, rows.timber_on_hand):
        program = shifted(program, block, moved[:, : block.shape[1]])

    values = plan.values.copy()
    values[columns.stock] = np.maximum(plan.stock(seen), 0.0)
    # Until new lots can come, the safety stock may be used as far as the news has already used it.
    soon = columns.stock[:, : day and day + WEEK + seen.regions.delivery_days.max(initial=0)]
    program = program.bounded(soon, np.minimum(program.lower[soon], values[soon]), np.inf)

    settled: Flags = formulation.program.week < day // WEEK
    settled[columns.runs[:, :day]] = settled[columns.stock[:, :day]] = True
    settled[columns.bought] = seen.lots.day < day
    return Standing(seen, plan.soft, *replace(plan.soft, program=program).solve(plan.basis, settled, values))


def _safety_needed(case: Case, missing: Floats, stoppages: dict[int, Floats]) -> Floats:
    """[l] for a timber that ran out: the most that was overdue that week, or its safety stock and the lack.

    `missing` [l, t] is what was due on each day, less what came.
    """
    overdue, needed = np.cumsum(missing, axis=1), np.zeros(len(missing))
    for day, lack in stoppages.items():
        most = overdue[:, max(day - 1, 0) : day + WEEK].max(axis=1)
        needed = np.maximum(needed, np.maximum(most, case.timber.safety_stock + lack) * (lack > 0))
    return needed
