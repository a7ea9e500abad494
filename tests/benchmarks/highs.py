"""The peer: HiGHS on the merged model at current prices, on one thread."""

import time
from typing import NamedTuple

import highspy
import numpy as np

from solver.model.replay import replay
from solver.planning.formulation import formulate
from solver.planning.shipments import to_plan
from solver.pricing.paths import current_prices


class Answer(NamedTuple):
    profit: float | None  # None with no plan that passes the replay
    bound: float  # -inf if it proved that there is no plan
    seconds: float  # building the model is not on its clock
    finished: bool


def solve_with_highs(case, time_limit):
    """(profit, seconds, whether a gap of 0.1% was reached)"""
    answer = ask_highs(case, time_limit, gap=1e-3)
    return -np.inf if answer.profit is None else answer.profit, answer.seconds, answer.finished


def ask_highs(case, time_limit, gap):
    """The limit is on processor time, so that a busy machine doesn't weaken the peer."""
    formulation = formulate(case, current_prices(case))
    highs = highspy.Highs()
    for name, value in {"output_flag": False, "threads": 1, "mip_rel_gap": gap}.items():
        highs.setOptionValue(name, value)
    highs.passModel(_model(formulation.program))
    started = time.process_time()
    highs.cbMipInterrupt += lambda event: event.interrupt(time.process_time() - started > time_limit)
    highs.run()
    seconds = min(time.process_time() - started, time_limit)
    status, info = highs.getModelStatus(), highs.getInfo()
    if status == highspy.HighsModelStatus.kInfeasible:
        return Answer(None, -np.inf, seconds, True)
    profit, finished = None, status == highspy.HighsModelStatus.kOptimal
    if info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible:
        verdict = replay(case, to_plan(formulation, np.array(highs.getSolution().col_value)))
        profit = verdict.accounts.profit if verdict.valid else None
    return Answer(profit, info.mip_dual_bound, seconds, finished)


def _model(program):
    model = highspy.HighsLp()
    model.num_col_, model.num_row_ = len(program.gain), len(program.row_lower)
    model.sense_, model.offset_ = highspy.ObjSense.kMaximize, program.constant
    model.col_cost_, model.col_lower_, model.col_upper_ = program.gain, program.lower, program.upper
    model.row_lower_, model.row_upper_ = program.row_lower, program.row_upper
    model.a_matrix_.start_ = np.searchsorted(program.column, np.arange(model.num_col_ + 1))
    model.a_matrix_.index_, model.a_matrix_.value_ = program.row, program.value
    kinds = (highspy.HighsVarType.kContinuous, highspy.HighsVarType.kInteger)
    model.integrality_ = [kinds[whole] for whole in program.integer.tolist()]
    return model
