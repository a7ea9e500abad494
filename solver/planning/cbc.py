"""The one door to CBC. Call it in a worker process: it can't be interrupted, and it prints from C.

python-mip builds a model one Python object at a time, which takes longer than most of our solves,
so the arrays go straight into its CBC model. Linear programmes go to CBC's own simplex (Clp), whose
C interface takes and returns a basis: that makes a warm start an argument instead of hidden state.
Everything is minimised inside, because CBC rejects a valid start when it maximises.
"""

from __future__ import annotations

import platform
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from enum import Enum
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from solver.model.case import Floats, Ints
from solver.planning.program import Basis, Outcome, Program, Solution, fractional

_LOAD_ARGUMENTS = "void *, int, int, int *, int *, double *, double *, double *, double *, double *, double *"
_DECLARATIONS = f"""
    void Cbc_loadProblem({_LOAD_ARGUMENTS});
    void Clp_loadProblem({_LOAD_ARGUMENTS});
    int Cbc_getIterationCount(void *);
    int Cbc_getNodeCount(void *);
    void *Clp_newModel(void);
    void Clp_deleteModel(void *);
    void Clp_setLogLevel(void *, int);
    void Clp_setPerturbation(void *, int);
    void Clp_scaling(void *, int);
    void Clp_copyinStatus(void *, unsigned char *);
    unsigned char *Clp_statusArray(void *);
    int Clp_initialDualSolve(void *);
    int Clp_initialPrimalSolve(void *);
    void Clp_setMaximumIterations(void *, int);
    void Clp_chgObjCoefficients(void *, double *);
    int Clp_dual(void *, int);
    int Clp_primal(void *, int);
    int Clp_status(void *);
    int Clp_secondaryStatus(void *);
    double *Clp_getColSolution(void *);
    double *Clp_getRowPrice(void *);
"""
_HUGE = sys.float_info.max
_BASIC, _AT_LOWER = 1, 3
_OPTIMAL, _INFEASIBLE = 0, 1
_ONLY_WHEN_SCALED = (2, 3, 4)
_NONE = np.empty(0)
# Turning heuristics off leaves VND and RINS running, so they are named too.
_BARE = dict.fromkeys(("preprocess", "cuts", "heur", "Vnd", "Rins"), "off")


class Style(Enum):
    """CBC's parameters for each way of searching."""

    USUAL = ()
    # Preprocessing, cuts and heuristics cost a tiny problem more than they save.
    LIGHT = (*_BARE.items(),)
    LIGHT_WITH_CUTS = (*LIGHT, ("mixed", "root"), ("gomory", "root"), ("two", "root"))
    ROUNDING_CUTS = (*LIGHT, ("mixed", "root"), ("strong", "0"))
    # CBC's quick dives in a small problem use up the nodes, and seldom find anything.
    THOROUGH = (("depth", "-999"),)


@cache
def libraries() -> tuple[Any, Any, Any]:
    """The foreign-function interface, and the CBC and Clp libraries that python-mip has loaded."""
    _keep_off_wmi()
    import cffi
    import mip.cbc

    ffi = cffi.FFI()
    ffi.cdef(_DECLARATIONS)
    cbc = Path(mip.cbc.libfile)
    return ffi, ffi.dlopen(str(cbc)), ffi.dlopen(str(cbc.with_name(cbc.name.replace("Cbc", "Clp"))))


def _keep_off_wmi() -> None:
    """cbcbox calls `platform.machine()`, which on Windows asks WMI from Python 3.12 on.

    Before 3.13.4 that can crash a process on a busy machine. Refused, `platform` reads the environment.
    """

    def refuse(*_: object) -> None:
        raise OSError("WMI is not used")

    vars(platform)["_wmi_query"] = refuse


def _load(load: Any, model: Any, program: Program) -> None:
    ffi = libraries()[0]
    columns, rows = len(program.gain), len(program.row_lower)
    starts = np.searchsorted(program.column, np.arange(columns + 1))
    whole = [ffi.from_buffer("int[]", each.astype(np.intc)) for each in (starts, program.row)]
    real = [
        ffi.from_buffer("double[]", np.clip(each, -_HUGE, _HUGE))
        for each in (
            program.value, program.lower, program.upper, -program.gain, program.row_lower, program.row_upper
        )
    ]  # fmt: skip
    load(model, columns, rows, *whole, *real)


def _read(pointer: Any, size: int, kind: type = np.float64) -> np.ndarray:
    if size == 0:
        return np.empty(0, kind)
    return np.frombuffer(libraries()[0].buffer(pointer, size * np.dtype(kind).itemsize), kind).copy()


def no_solution(outcome: Outcome) -> Solution:
    return Solution(outcome, _NONE, -np.inf, -np.inf if outcome is Outcome.INFEASIBLE else np.inf, _NONE)


def _statuses(basis: Basis, columns: int, rows: int) -> np.ndarray:
    """A basis fitted to a programme that may have more, or fewer, columns and rows at its end."""
    statuses = np.concatenate([np.full(columns, _AT_LOWER, np.uint8), np.full(rows, _BASIC, np.uint8)])
    statuses[: min(columns, len(basis.columns))] = basis.columns[:columns]
    statuses[columns : columns + min(rows, len(basis.rows))] = basis.rows[:rows]
    return statuses


def extended(basis: Basis, program: Program, columns: Ints, rows: Ints) -> Basis:
    """The basis for a programme with more at its end, whose new `rows` define as many new `columns`."""
    size = len(program.gain)
    statuses = _statuses(basis, size, len(program.row_lower))
    statuses[columns], statuses[size + rows] = _BASIC, _AT_LOWER
    return Basis(statuses[:size], statuses[size:])


def solve_lp(program: Program, basis: Basis | None = None, primal: bool = False) -> Solution:
    """Solve with whole numbers relaxed. `primal` suits a basis whose solution is still feasible."""
    if (program.lower > program.upper).any() or (program.row_lower > program.row_upper).any():
        return no_solution(Outcome.INFEASIBLE)
    size = len(program.row_lower) + len(program.gain)
    if basis is not None:
        # A warm start can stall for minutes, so it gets about what a cold start would take.
        solution = _simplex(program, basis, primal, 500 + len(program.row_lower))
        if solution.outcome is not Outcome.UNKNOWN:
            return solution
    solution = _simplex(program, None, False, 2000 + 3 * len(program.row_lower))
    if solution.outcome is Outcome.UNKNOWN:
        return _simplex(program, None, True, 10_000 + 20 * size)
    return solution


def _simplex(program: Program, basis: Basis | None, primal: bool, iterations: int) -> Solution:
    ffi, _, clp = libraries()
    columns, rows = len(program.gain), len(program.row_lower)
    with ffi.gc(clp.Clp_newModel(), clp.Clp_deleteModel) as model:
        clp.Clp_setLogLevel(model, 0)
        _load(clp.Clp_loadProblem, model, program)
        clp.Clp_setPerturbation(model, 50)
        clp.Clp_setMaximumIterations(model, iterations)
        if basis is None:
            (clp.Clp_initialPrimalSolve if primal else clp.Clp_initialDualSolve)(model)
        else:
            statuses = _statuses(basis, columns, rows)
            clp.Clp_copyinStatus(model, ffi.from_buffer("unsigned char[]", statuses))
            # From a basis that leans on a row since lifted, the dual method is a hundred times slower.
            lifted = (
                np.isinf(program.row_lower) & np.isinf(program.row_upper) & (statuses[columns:] != _BASIC)
            )
            (clp.Clp_primal if primal or lifted.any() else clp.Clp_dual)(model, 0)
        if clp.Clp_status(model) == _OPTIMAL and clp.Clp_secondaryStatus(model) in _ONLY_WHEN_SCALED:
            clp.Clp_scaling(model, 0)
            clp.Clp_primal(model, 0)
        if (status := clp.Clp_status(model)) != _OPTIMAL:
            return no_solution(Outcome.INFEASIBLE if status == _INFEASIBLE else Outcome.UNKNOWN)
        values = _read(clp.Clp_getColSolution(model), columns)
        duals = -_read(clp.Clp_getRowPrice(model), rows)
        statuses = _read(clp.Clp_statusArray(model), columns + rows, np.uint8) & 7
    objective = program.objective(values)
    return Solution(
        Outcome.SOLVED, values, objective, objective, duals, Basis(statuses[:columns], statuses[columns:])
    )


@contextmanager
def resolver(program: Program) -> Iterator[Callable[[Floats], Floats | None]]:
    """A function from gains to the values that are best for them, or None if it finds none.

    The model stays loaded, which makes a small change to a small programme many times cheaper.
    """
    ffi, _, clp = libraries()
    with ffi.gc(clp.Clp_newModel(), clp.Clp_deleteModel) as model:
        clp.Clp_setLogLevel(model, 0)
        _load(clp.Clp_loadProblem, model, program)
        clp.Clp_scaling(model, 0)

        def solve(gain: Floats) -> Floats | None:
            clp.Clp_chgObjCoefficients(model, ffi.from_buffer("double[]", -gain))
            clp.Clp_setMaximumIterations(model, 2000 + 3 * len(gain))
            clp.Clp_primal(model, 0)
            return (
                _read(clp.Clp_getColSolution(model), len(gain)) if clp.Clp_status(model) == _OPTIMAL else None
            )

        yield solve


def solve_milp(
    program: Program,
    gap: float = 0.0,
    max_nodes: int | None = None,
    start: Floats | None = None,
    style: Style = Style.USUAL,
) -> Solution:
    """Search until the best solution is within `gap` of the bound, in the objective's own units.

    The limit is on nodes, not seconds, so that a run repeats exactly and its bound can be trusted.
    """
    whole = np.flatnonzero(program.undecided)
    if len(whole) == 0 or (program.lower > program.upper).any():
        return solve_lp(program)
    solution = _branch_and_cut(program, whole, gap, max_nodes, start, style)
    # CBC sometimes loses its start. If it also claims that nothing so good exists, its bound is false.
    if (
        start is not None
        and (known := program.objective(start)) > solution.objective
        and program.allows(start)
    ):
        if solution.bound < known - 1e-9 * (1 + abs(known)):
            return replace(solution, outcome=Outcome.FEASIBLE, values=start, objective=known, bound=np.inf)
        outcome = solution.outcome if solution.found else Outcome.FEASIBLE
        return replace(
            solution, outcome=outcome, values=start, objective=known, bound=max(solution.bound, known)
        )
    return solution


def bound_by_cuts(program: Program) -> float:
    """The bound after mixed-integer rounding, the kind of cut that does most for wagons and weekly costs."""
    relaxed, whole = solve_lp(program), np.flatnonzero(program.undecided)
    if not relaxed.found:
        return np.inf
    if not fractional(relaxed.values[whole]).any():
        return relaxed.bound
    solution = _branch_and_cut(program, whole, 0.0, 0, None, Style.ROUNDING_CUTS)
    return min(relaxed.bound, np.inf if solution.outcome is Outcome.INFEASIBLE else solution.bound)


def _branch_and_cut(
    program: Program,
    whole: Ints,
    gap: float,
    max_nodes: int | None,
    start: Floats | None,
    style: Style,
) -> Solution:
    cbc = libraries()[1]
    import mip
    from mip.cbc import cbclib

    model = mip.Model(solver_name=mip.CBC)
    model.verbose = 0
    handle = model.solver._model
    _load(cbc.Cbc_loadProblem, handle, program)
    for column in whole.tolist():
        cbclib.Cbc_setInteger(handle, column)
    model.lp_method = mip.LP_Method.DUAL
    model.max_mip_gap, model.max_mip_gap_abs = 0.0, gap
    if max_nodes is not None:
        cbclib.Cbc_setMaximumNodes(handle, max_nodes)
    for name, value in style.value:
        cbclib.Cbc_setParameter(handle, name.encode(), value.encode())
    if start is not None:
        cbclib.Cbc_setMIPStartI(handle, len(whole), whole.tolist(), np.round(start[whole]).tolist())

    solution = _answer(program, whole, gap, model.solver.optimize(), handle)
    nodes, iterations = cbc.Cbc_getNodeCount(handle), cbc.Cbc_getIterationCount(handle)
    # Fitted to the seconds that light searches take, most of which it tells to within a factor of two.
    pivots = 200 + len(program.gain) / 2 + iterations
    return replace(solution, work=4.5e-4 * (5 + nodes) + 2.3e-7 * len(program.row_lower) * pivots)


def _answer(program: Program, whole: Ints, gap: float, status: Any, handle: Any) -> Solution:
    import mip
    from mip.cbc import cbclib

    statuses = mip.OptimizationStatus
    if status == statuses.INFEASIBLE:
        return no_solution(Outcome.INFEASIBLE)
    solution = no_solution(Outcome.UNKNOWN)
    if status in (statuses.OPTIMAL, statuses.FEASIBLE):
        values = _read(cbclib.Cbc_getColSolution(handle), len(program.gain))
        values[whole] = np.round(values[whole])
        objective = program.objective(values)
        if status == statuses.OPTIMAL:
            return Solution(Outcome.SOLVED, values, objective, objective + gap, _NONE)
        solution = Solution(Outcome.FEASIBLE, values, objective, np.inf, _NONE)
    elif status != statuses.NO_SOLUTION_FOUND:
        return solution
    # After a limit CBC may give 0, a huge number or the incumbent as its bound.
    bound = program.constant - cbclib.Cbc_getBestPossibleObjValue(handle)
    trusted = bound != program.constant and solution.objective + gap < bound and abs(bound) < 1e30
    return replace(solution, bound=bound) if trusted else solution
