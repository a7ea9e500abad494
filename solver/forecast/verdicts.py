"""What the history says of a product's response to price, in figures and in a planner's words."""

from __future__ import annotations

import math
from dataclasses import dataclass
from enum import Enum

from solver.language import Message, msg

CAVEAT = msg(
    "If prices were raised when demand was strong and cut when it was weak, buyers care more about price "
    "than these figures show. No history of sales can reveal that."
)
_SURE = 0.25  # half the range, as a share of the estimate


class Doubt(Enum):
    """Why the history can't tell an elasticity."""

    NO_SALES = msg("it has too few sales")
    NO_PRICES = msg("its sales have no prices")
    SHORT = msg("its history is too short, or its sales too rare")
    SOLD_OUT = msg("it was sold out most of the time")
    STILL = msg("its price hardly moved, apart from inflation")
    SEASONAL = msg("its price moved only with the season")
    WRONG_SIGN = msg("more was sold when it was dearer, so the price must have followed demand")
    WIDE = msg("the effect of its price is lost among the ups and downs of its sales")
    TOO_LARGE = msg("the effect is too large to believe, as when large orders get discounts")
    FAR = msg("its current price is far from every price in the history")


@dataclass(frozen=True)
class Response:
    """An elasticity with its 90% range, or the doubt that there is instead."""

    doubt: Doubt | None
    elasticity: float = math.nan
    low: float = math.nan
    high: float = math.nan
    rise: float = 0.0
    cut: float = 0.0

    @property
    def sureness(self) -> Message:
        if self.doubt:
            return msg("can't be told")
        return msg("fairly sure") if self.high - self.elasticity <= _SURE * self.elasticity else msg("rough")

    @property
    def sentence(self) -> Message:
        if self.doubt:
            return msg("The history can't tell its response to price: {reason}.", reason=self.doubt.value)
        return msg(
            "A price 1% higher loses about {value:.1f}% of demand. The figure is {sureness}: nine chances in "
            "ten that it is between {low:.1f} and {high:.1f}.",
            value=self.elasticity, sureness=self.sureness, low=self.low, high=self.high,
        )  # fmt: skip
