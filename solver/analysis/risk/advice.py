"""The safety stock and the cash reserve that get a mill through nearly all draws, and what they cost."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from solver.analysis.remedy import Change, Field, more_money, with_changes
from solver.analysis.risk.outcome import Breach, Draw
from solver.analysis.risk.replan import Replanning
from solver.language import Message, msg
from solver.model.case import Case, Floats
from solver.workers import Runner

COVERED = 0.95  # the share of draws to get through
_TRIED = 0.15  # the share of draws, the worst, that are lived again with the advice
_RAISES = 2  # of advice that they don't get through
_MARGIN = 1.15  # over the most safety stock that they use, and the least money that it takes
_FEWEST_TO_CUT = 10  # of those draws: what fewer use says little
_HALVINGS = 4  # of a rise in safety stock that leaves no plan


@dataclass(frozen=True)
class Advice:
    sentences: tuple[Message, ...]
    changes: tuple[Change, ...]
    cost: float  # of the plan's profit


@dataclass(frozen=True, eq=False)
class _Trial:
    start: Replanning  # of the best plan with the changes
    changes: tuple[Change, ...] = ()

    def then(self, changes: Sequence[Change], runner: Runner) -> _Trial | None:
        if not changes:
            return self
        [start] = runner.map(Replanning.under, [(self.start, with_changes(self.start.kept.case, changes))])
        return _Trial(start, (*self.changes, *changes)) if start else None

    def cost_over(self, other: _Trial) -> float:
        return max(other.start.relaxed_profit - self.start.relaxed_profit, 0.0)


@dataclass(frozen=True, eq=False)
class _Attempt:
    """Some advice, and the worst draws lived again with it."""

    stocked: _Trial  # with the safety stocks
    reserved: _Trial  # and the reserve too
    draws: list[Draw]
    left: Floats  # as of `_enough`, if the milder draws are taken to get through

    @property
    def safety(self) -> Floats:  # [l]
        return self.stocked.start.kept.case.timber.safety_stock

    @property
    def money(self) -> tuple[Change, ...]:
        """The reserve, and then any new money for it."""
        return self.reserved.changes[len(self.stocked.changes) :]

    @property
    def is_from_outside(self) -> bool:
        return len(self.money) > 1


def advise(start: Replanning, draws: Sequence[Draw], runner: Runner) -> Advice | None:
    """None if 95% of the draws have neither a stoppage nor a cash gap as it is.

    A first guess is tried on the worst draws. It is then raised if they fail, or cut to what they used.
    """
    as_it_is, needs = _Trial(start), _needs(draws)
    if not (guess := _enough(needs)).any():
        return None
    strain = _strain(needs)
    worst = [n for n in np.argsort(-strain)[: math.ceil(_TRIED * len(draws))].tolist() if strain[n]]

    def attempt(wanted: Floats, outside: bool) -> _Attempt:
        stocked = _with_safety(as_it_is, wanted[:-1], runner)
        reserved = _with_reserve(stocked, wanted[-1], outside, runner)
        again = runner.map(Replanning.draw, [(reserved.start, n + 1) for n in worst])
        padded = np.pad(_needs(again), ((0, len(draws) - len(again)), (0, 0)))
        return _Attempt(stocked, reserved, again, _enough(padded))

    best, outside = attempt(guess, False), False
    for _ in range(_RAISES):
        if not (best.left[-1] or (best.left > guess).any()):
            break
        # A gap that outlasts a reserve of the mill's own money can be closed only from outside.
        outside = outside or bool(guess[-1] and best.left[-1])
        gap = guess[-1] + best.left[-1] if best.is_from_outside else max(guess[-1], best.left[-1])
        guess = np.append(np.maximum(guess, best.left)[:-1], gap)
        best = attempt(guess, outside)
    if not best.left.any() and len(worst) >= _FEWEST_TO_CUT:
        used = np.max([draw.safety_used for draw in best.draws], axis=0)
        lean = np.minimum(guess, np.append(_MARGIN * used, np.inf))
        if (lean[:-1] < best.safety / _MARGIN)[guess[:-1] > 0].any():
            leaner = attempt(lean, outside)
            best = best if _needs(leaner.draws).any() else leaner
    return Advice(tuple(_told(as_it_is, best)), best.reserved.changes, best.reserved.cost_over(as_it_is))


def _needs(draws: Sequence[Draw]) -> Floats:
    """[n, l + 1] the safety stock of each timber, and then the money, that each draw lacked."""
    return np.array([[*draw.safety_needed, draw.breaches[Breach.CASH]] for draw in draws])


def _strain(needs: Floats) -> Floats:
    """[n] each draw's greatest need, as a share of the greatest of that kind."""
    return (needs / np.maximum(needs.max(axis=0), 1e-9)).max(axis=1)


def _enough(needs: Floats) -> Floats:
    """[l + 1] for all the needs of 95% of the draws."""
    return needs[np.argsort(_strain(needs))[: math.ceil(COVERED * len(needs))]].max(axis=0)


def _with_safety(trial: _Trial, safety: Floats, runner: Runner) -> _Trial:
    """As much of it as leaves a plan, with new money if need be. It must be at hand on the first day."""
    case = trial.start.kept.case
    old, at_hand = case.timber.safety_stock, case.timber.opening_stock + case.in_transit[:, 0]
    for halvings in range(_HALVINGS):
        new = np.minimum(
            [_two_digits(each) for each in old + (safety - old) / 2**halvings], np.floor(at_hand)
        )
        changes = [
            Change(
                msg(
                    "On the Timber sheet, raise Safety stock of {timber} from {old:,.0f} to {new:,.0f} m³.",
                    timber=case.timber.names[item], old=old[item], new=new[item],
                ),
                Field.SAFETY_STOCK, float(new[item]), item,
            )
            for item in np.flatnonzero((safety > old) & (new > old)).tolist()
        ]  # fmt: skip
        if stocked := trial.then(changes, runner):
            return stocked
        [lacking] = runner.map(Replanning.money_lacking, [(trial.start, with_changes(case, changes))])
        if lacking and (stocked := trial.then([*changes, _new_money(case, _MARGIN * lacking)], runner)):
            return stocked
    return trial


def _with_reserve(trial: _Trial, gap: float, outside: bool, runner: Runner) -> _Trial:
    """The plan's lowest cash is to be `gap` higher: by its own thrift if it can be, else by new money."""
    if not gap:
        return trial
    case, plan = trial.start.kept.case, trial.start.plan
    lowest = plan.values[plan.soft.formulation.columns.cash].min() * plan.soft.formulation.cash_unit

    def reserve(amount: float) -> Change:
        return Change(
            msg("On the Settings sheet, set Cash reserve to {new:,.0f}.", new=amount),
            Field.CASH_RESERVE,
            amount,
        )

    if not outside and (
        spared := trial.then([reserve(_two_digits(lowest + case.credit_limit + gap))], runner)
    ):
        return spared
    return trial.then([reserve(case.cash_reserve + _two_digits(gap)), _new_money(case, gap)], runner) or trial


def _new_money(case: Case, amount: float) -> Change:
    return more_money(case, _two_digits(amount), borrowed=case.credit_limit > 0)


def _two_digits(amount: float) -> float:
    """Rounded up: the draws can't tell more."""
    step = 10 ** max(math.floor(math.log10(max(amount, 1.0))) - 1, 0)
    return float(math.ceil(amount / step - 1e-6) * step)


def _cost(cost: float) -> Message:
    if cost < 1:
        return msg("That costs none of the plan's profit.")
    return msg("That costs about {cost:,.0f} of the plan's profit.", cost=cost)


def _told(as_it_is: _Trial, best: _Attempt) -> Iterator[Message]:
    stocked, reserved = best.stocked, best.reserved
    if reserved.changes and best.left.any():
        yield msg("Advice, which helps but does not get through 95% of draws.")
    elif reserved.changes:
        yield msg("Advice, to get through 95% of draws.")
    if stocked.changes:
        yield from (change.text for change in stocked.changes)
        yield _cost(stocked.cost_over(as_it_is))
    if best.is_from_outside:
        yield msg("The mill can't spare the reserve from its own money, so it must be found outside.")
    if best.money:
        yield from (change.text for change in best.money)
        yield _cost(reserved.cost_over(stocked))
    if not (failed := int(_needs(best.draws).any(axis=1).sum())):
        yield msg("Lived again this way, the worst draws have no stoppage and no cash gap.")
    elif reserved.changes:
        yield msg(
            "Lived again this way, some of the worst draws still have a stoppage or a cash gap: "
            "{failed} of {tried}.",
            failed=failed, tried=len(best.draws),
        )  # fmt: skip
    for item in np.flatnonzero(best.left[:-1]).tolist():
        yield msg(
            "{timber} needs a safety stock of about {needed:,.0f} m³, which the opening stock, the "
            "warehouse or the cash may not allow.",
            timber=stocked.start.kept.case.timber.names[item], needed=_two_digits(best.left[item]),
        )  # fmt: skip
