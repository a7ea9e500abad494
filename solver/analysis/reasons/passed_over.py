"""Why a plan left a lot, or a part of it, on the exchange."""

from __future__ import annotations

from enum import IntEnum

import numpy as np

from solver.analysis.commitments import locked_lots
from solver.analysis.reasons.shadow_prices import Worth
from solver.language import Message, msg
from solver.model.case import Case, Floats, Ints
from solver.model.money import YEAR
from solver.model.plan import Plan
from solver.model.replay import VOLUME_TOLERANCE

_ABOUT = 0.002  # prices this close count as equal


class LotReason(IntEnum):
    TOO_LATE = 0
    LOCKED = 1
    ONLY_WHOLE = 2
    NO_CASH = 3
    NO_ROOM = 4
    NOT_NEEDED = 5
    TOO_DEAR = 6
    BREAK_EVEN = 7
    INTEREST = 8

    @property
    def label(self) -> Message:
        return {
            LotReason.TOO_LATE: msg("It would arrive after the tail days"),
            LotReason.LOCKED: msg("A lock fixes this purchase"),
            LotReason.ONLY_WHOLE: msg("Worth its price in part, but sold only whole"),
            LotReason.NO_CASH: msg("Cash is tight, and earns more spent elsewhere"),
            LotReason.NO_ROOM: msg("No room in the warehouse to keep it until it is needed"),
            LotReason.NOT_NEEDED: msg("No more of this timber can be used"),
            LotReason.TOO_DEAR: msg("Too dear: cheaper timber covers all the output that pays"),
            LotReason.BREAK_EVEN: msg("About break-even: the plan took only what its output needs"),
            LotReason.INTEREST: msg("Worth its price, but not the interest on the money"),
        }[self]


def volume_left(case: Case, plan: Plan) -> Floats:
    """[i] m³ not bought."""
    left = case.lots.volume - plan.purchases
    return np.where(left > VOLUME_TOLERANCE, left, 0.0)


def lot_reasons(case: Case, worth: Worth) -> Ints:
    """[i] the `LotReason` for whatever is left of each lot: the first that applies."""
    lots = case.lots
    where = (lots.timber, np.minimum(lots.arrival, case.horizon.stock_days - 1))
    gain, paying = worth.free_timber[where], worth.cost_of_paying[lots.timber, lots.day]
    # Timber that keeps can be worth more on a later day only if the yard is full in between.
    from_next_day = np.pad(worth.timber_in_use[:, 1:], ((0, 0), (0, 1)))
    gain_later = np.maximum.accumulate(from_next_day[:, ::-1], axis=1)[:, ::-1][where]
    above, below = lots.price * (1 + _ABOUT), lots.price * (1 - _ABOUT)
    interest = (1 + case.interest_rate / YEAR) ** (case.horizon.days - lots.day)
    but_for_cash = (gain > above) & (paying > 1 + _ABOUT)
    applies = {
        LotReason.TOO_LATE: ~case.arrives_in_time,
        LotReason.LOCKED: locked_lots(case),
        LotReason.ONLY_WHOLE: lots.whole & (gain > 0) & (gain >= below * paying),
        LotReason.INTEREST: but_for_cash & (paying <= interest + _ABOUT),
        LotReason.NO_CASH: but_for_cash,
        LotReason.NO_ROOM: (gain_later > above * paying) & (gain_later > gain * (1 + _ABOUT)),
        LotReason.NOT_NEEDED: gain == 0,
        LotReason.TOO_DEAR: gain < below,
    }
    return np.select(list(applies.values()), list(applies), LotReason.BREAK_EVEN)
