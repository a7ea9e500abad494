"""Slivers: purchases so small a part of their lot that no buyer would make them."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from solver.model.case import FRACTION_TOLERANCE, Case, Floats
from solver.planning.cbc import solve_lp
from solver.planning.formulation import Formulation
from solver.planning.program import Basis, Program
from solver.planning.tuning import TUNING

_FEW = 3


def least_worth_buying(case: Case, purchases: Floats) -> Floats:
    """[i] m³: a share of the lot, or of a few mean purchases if the lot is really an open supply."""
    made = purchases[purchases > FRACTION_TOLERANCE]
    least = TUNING.sliver * np.minimum(case.lots.volume, _FEW * made.mean() if len(made) else 0.0)
    return np.where(least > 1, np.ceil(least), least)


def drop_slivers(
    formulation: Formulation, program: Program, values: Floats, basis: Basis | None, budget: float
) -> Floats:
    """Leave each sliver to the other lots that are bought, or else buy enough of it, if `budget` allows.

    The whole numbers stay as they are.
    """
    bought = formulation.columns.bought
    least = least_worth_buying(formulation.case, values[bought] * formulation.lot_unit)
    free = (~program.integer & (program.lower < program.upper))[bought]
    lots, least = bought[free], least[free]
    whole = np.flatnonzero(program.integer)
    program = program.fixed(whole, np.round(values[whole]))
    for dropping in (True, False):
        volume = values[lots]
        sliver = (volume > FRACTION_TOLERANCE) & (volume < least - FRACTION_TOLERANCE)
        if budget <= 0 or not sliver.any():
            break
        # Each sliver may cost an equal part of the budget, in each direction.
        way = np.where(dropping, -volume, least - volume)[sliver]
        lower, upper = (
            np.clip(volume, 0.0, least),
            np.where(volume > FRACTION_TOLERANCE, program.upper[lots], volume),
        )
        lower[sliver], upper[sliver] = np.sort([volume[sliver], volume[sliver] + way], axis=0)
        gain = program.gain.copy()
        gain[lots[sliver]] += budget / 2 / len(way) / way
        solution = solve_lp(replace(program, gain=gain).bounded(lots, lower, np.maximum(upper, lower)), basis)
        if solution.found:
            values, basis = solution.values, solution.basis
    return values
