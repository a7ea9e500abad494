"""One week's routes on a network too large for CBC to be quick: close each in turn, and see what pays."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from solver.model.case import Floats
from solver.planning.cbc import no_solution, resolver
from solver.planning.program import Outcome, Program, Solution

_PASSES = 2
_OPEN, _SHUT = 1e-4, 1e4  # shares of the fee: next to nothing, and out of the question
_IDLE = 1e-9


def close_routes(program: Program) -> Solution:
    """The programme's only whole numbers open routes, each for a fee and in one row of its own.

    The load of a route that closes may go over open ones for no fee, or share out the fee of a new one.
    """
    routes = np.flatnonzero(program.undecided)
    fee, most = -program.gain[routes], -program.charge(np.ones(len(program.row_lower)))[routes]
    shut = _SHUT * fee.max(initial=0.0)
    with resolver(program) as solve:

        def attempt(fees: Floats) -> tuple[Solution, Floats]:
            """The solution with every route that it uses opened, and the routes' loads."""
            gain = program.gain.copy()
            gain[routes] = -fees
            if (values := solve(gain)) is None:
                return no_solution(Outcome.UNKNOWN), np.zeros(len(routes))
            load = values[routes] * most
            values[routes] = load > _IDLE
            found = no_solution(Outcome.FEASIBLE)
            return replace(found, values=values, objective=program.objective(values)), load

        def on_those_used(load: Floats) -> tuple[Solution, Floats]:
            return attempt(np.where(load > _IDLE, _OPEN * fee, shut))

        best, load = on_those_used(attempt(fee)[1])
        for _ in range(_PASSES):
            for route in np.argsort(load / fee, kind="stable"):
                if load[route] > _IDLE:
                    fees = np.where(load > _IDLE, _OPEN * fee, fee * np.maximum(most / load[route], 1.0))
                    fees[route] = shut
                    found, moved = attempt(fees)
                    if found.objective > best.objective:
                        best, load = on_those_used(moved)
    return best
