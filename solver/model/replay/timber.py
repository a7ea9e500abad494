"""The rules about lots and the yard."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from solver.language import Message, msg
from solver.model.accounts import Accounts
from solver.model.case import FRACTION_TOLERANCE, Case
from solver.model.plan import Plan

VOLUME_TOLERANCE = FRACTION_TOLERANCE


def lot_volume(case: Case, plan: Plan, _: Accounts) -> Iterator[Message]:
    lots, bought = case.lots, plan.purchases
    within = (bought >= -VOLUME_TOLERANCE) & (bought <= lots.volume + VOLUME_TOLERANCE)
    for i in np.flatnonzero(~within):
        yield msg(
            "Lot volume: {bought:,.3f} m³ bought from lot {lot}, which offers {volume:,.3f} m³.",
            bought=bought[i], lot=lots.names[i], volume=lots.volume[i],
        )  # fmt: skip
    for i in np.flatnonzero(lots.whole & (np.minimum(bought, lots.volume - bought) > VOLUME_TOLERANCE)):
        yield msg(
            "Lot volume: {bought:,.3f} m³ bought from lot {lot}, which is sold only whole: {volume:,.3f} m³.",
            bought=bought[i], lot=lots.names[i], volume=lots.volume[i],
        )  # fmt: skip


def arrival(case: Case, plan: Plan, _: Accounts) -> Iterator[Message]:
    for i in np.flatnonzero(~case.arrives_in_time & (plan.purchases > VOLUME_TOLERANCE)):
        yield msg(
            "Arrival: lot {lot} would arrive on {date}, after the tail, so it can't be bought.",
            lot=case.lots.names[i], date=case.horizon.date(case.lots.arrival[i]),
        )  # fmt: skip


def timber_on_hand(case: Case, _: Plan, accounts: Accounts) -> Iterator[Message]:
    days = case.horizon.days
    morning = np.hstack([case.timber.opening_stock[:, None], accounts.stock[:, : days - 1]])
    for d, timber in np.argwhere((accounts.use[:, :days] > morning + VOLUME_TOLERANCE).T):
        yield msg(
            "Timber on hand: {use:,.3f} m³ of {timber} used on {date}, with {stock:,.3f} m³ in the yard.",
            use=accounts.use[timber, d], timber=case.timber.names[timber], date=case.horizon.date(d),
            stock=morning[timber, d],
        )  # fmt: skip


def safety_stock(case: Case, _: Plan, accounts: Accounts) -> Iterator[Message]:
    safety = case.timber.safety_stock
    for t, timber in np.argwhere(accounts.stock.transpose() < safety - VOLUME_TOLERANCE):
        yield msg(
            "Safety stock: {timber} falls to {stock:,.3f} m³ on {date}, below {safety:,.3f} m³.",
            timber=case.timber.names[timber], stock=accounts.stock[timber, t], date=case.horizon.date(t),
            safety=safety[timber],
        )  # fmt: skip


def warehouse(case: Case, _: Plan, accounts: Accounts) -> Iterator[Message]:
    held = accounts.stock.sum(axis=0)
    for t in np.flatnonzero(held > case.warehouse_capacity + VOLUME_TOLERANCE):
        yield msg(
            "Warehouse: {held:,.3f} m³ held on {date}, above its capacity of {capacity:,.3f} m³.",
            held=held[t], date=case.horizon.date(t), capacity=case.warehouse_capacity[t],
        )  # fmt: skip
