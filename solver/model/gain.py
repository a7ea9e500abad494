"""How far the gain from new prices can be trusted. It rests on elasticities, which nobody knows exactly."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from solver.language import Message, msg
from solver.model.case import CENT, Case, Flags, Floats, Products

_GUESS = (0.5, 1.5)  # times the elasticity, where no range is given
_MOST_NAMES = 5


@dataclass(frozen=True)
class Gain:
    """The profits at a plan's prices and at the current ones, under one set of elasticities."""

    profit: float | None  # None: no plan was found
    at_current_prices: float | None

    @property
    def amount(self) -> float | None:
        if self.profit is None or self.at_current_prices is None:
            return None
        return self.profit - self.at_current_prices

    @property
    def may_be_loss(self) -> bool:
        return self.profit is None or (self.amount or 0.0) <= -0.5


def elasticity_range(products: Products) -> tuple[Floats, Floats]:
    """[k] Elasticity low and high, with a guess for each blank."""
    low, high = (
        np.where(np.isnan(given), times * products.elasticity, given)
        for given, times in zip((products.elasticity_low, products.elasticity_high), _GUESS, strict=True)
    )
    return low, high


def repriced(case: Case, prices: Floats) -> Flags:  # [k]
    """The products that have demand, and whose price leaves the current one."""
    moved = np.abs(prices - case.products.current_price[:, None]) > CENT
    return np.logical_and(moved.any(axis=1), case.demand.any(axis=(0, 2)))


def has_range(case: Case, prices: Floats) -> bool:
    """Whether these prices earn differently at Elasticity low and at Elasticity high."""
    low, high = elasticity_range(case.products)
    return bool((repriced(case, prices) & (low != high)).any())


def range_sentences(case: Case, prices: Floats, low: Gain, high: Gain) -> list[Message]:
    products, sentences = case.products, []
    if low.may_be_loss or high.may_be_loss:
        sentences.append(msg("The new prices may bring a loss against the current ones."))
    sentences += [_sentence(low, msg("At Elasticity low")), _sentence(high, msg("At Elasticity high"))]
    blank = np.isnan(products.elasticity_low) | np.isnan(products.elasticity_high)
    moved = repriced(case, prices)
    if (guessed := blank & moved).any():
        sentences.append(
            msg("That range is a guess: half and one and a half times each Elasticity.")
            if (guessed == moved).all()
            else msg(
                "For {products} the range is a guess: half and one and a half times the Elasticity.",
                products=_names(products, guessed),
            )
        )
    return sentences


def default_sentence(products: Products, blank: Flags) -> Message:
    return msg(
        "The gain rests on a default: Elasticity is blank for {products}. Fill it in, or keep the current "
        "prices.",
        products=_names(products, blank),
    )


def _sentence(gain: Gain, where: Message) -> Message:
    if gain.profit is None:
        return msg("{where} no plan was found at the new prices.", where=where)
    if gain.amount is None:
        return msg(
            "{where} the new prices earn {profit:,.0f}, and no plan was found at the current ones.",
            where=where, profit=gain.profit,
        )  # fmt: skip
    if gain.may_be_loss:
        return msg("{where} the new prices lose {loss:,.0f}.", where=where, loss=-gain.amount)
    return msg("{where} the new prices gain {gain:,.0f}.", where=where, gain=gain.amount)


def _names(products: Products, chosen: Flags) -> Message | str:
    names = [products.names[k] for k in np.flatnonzero(chosen)]
    shown, rest = ", ".join(names[:_MOST_NAMES]), len(names) - _MOST_NAMES
    return msg("{names} and {count} more", names=shown, count=rest) if rest > 0 else shown
