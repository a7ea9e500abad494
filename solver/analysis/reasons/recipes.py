"""What each recipe earns, and why one is not run."""

from __future__ import annotations

import numpy as np

from solver.analysis.commitments import locked_runs
from solver.analysis.reasons.relaxation import Relaxation
from solver.analysis.reasons.run_costs import RunCosts, usual_timber_cost
from solver.language import Message, msg
from solver.model.case import FRACTION_TOLERANCE, Case, Flags, Floats
from solver.model.report import Entry, Heading, Kind, Table
from solver.model.run import Result
from solver.planning.program import Builder
from solver.workers import Runner

_ABOUT = 0.001  # of what a run gives: a smaller loss counts as none


def recipe_table(result: Result, base: Relaxation, runner: Runner) -> Table:
    """Those that are not run come first."""
    case, runs, usual = result.case, result.plan.runs, usual_timber_cost(result)
    idle = runs.sum(axis=1) <= FRACTION_TOLERANCE
    tasks = [(base, recipe, usual[recipe]) for recipe in np.flatnonzero(idle).tolist()]
    rows = runner.map(_idle_row, tasks)
    costs = RunCosts.at(base, base.solution)
    for recipe in np.flatnonzero(~idle).tolist():
        figures = np.average(_figures(case, costs, recipe), axis=1, weights=runs[recipe]).tolist()
        rows.append((case.recipes.names[recipe], None, float(runs[recipe].sum()), None, *figures))
    money = (
        msg("At best, one run loses"), msg("Margin per run"), msg("Capacity used"), msg("Gives, worth"),
        msg("Products used"), msg("Timber used"), msg("Run cost"),
    )  # fmt: skip
    columns = (
        Heading(msg("Recipe")),
        Heading(msg("Why it is not run")),
        Heading(msg("Runs"), Kind.WHOLE),
        *(Heading(title, Kind.MONEY) for title in money),
    )
    note = msg(
        "Marginal estimates for one run, with products, timber and capacity at what they are worth to the "
        "plan. A recipe is run while its margin covers the capacity that it uses. One that is not run is "
        "shown on a typical day."
    )
    return Table(msg("Recipes"), columns, rows, note, msg("Reasons"))


def _figures(case: Case, costs: RunCosts, recipe: int) -> Floats:
    """[6, d] of one run: margin, capacity, gives, products used, timber and cost."""
    gives, uses = (each[:, recipe] @ costs.product for each in (case.recipes.gives, case.recipes.uses))
    timber, cost = costs.timber[recipe], np.full(len(gives), case.run_cost[recipe])
    capacity = costs.capacity[:, recipe].sum(axis=0)
    return np.array([gives - uses - timber - cost, capacity, gives, uses, timber, cost])


def _idle_row(base: Relaxation, recipe: int, usual_timber: Floats) -> tuple[Entry, ...]:
    """A task. The recipe is made to run once, on whichever day that costs least."""
    case, runs = base.formulation.case, base.formulation.columns.runs[recipe]
    builder = Builder(base.program)
    builder.put(builder.rows(1, lower=1.0), runs)
    solution, name = base.solve(builder.build()), case.recipes.names[recipe]
    if not (solution.found and _free_days(case, recipe).any()):
        return (name, _why_impossible(case, recipe), 0.0, *[None] * 7)
    costs = RunCosts.at(base, solution)
    daily, days = _figures(case, costs, recipe), np.flatnonzero(_free_days(case, recipe))
    day = days[np.argsort((daily[0] - daily[1])[days])[len(days) // 2]]
    margin, _, gives, uses, timber, cost = figures = daily[:, day].tolist()
    capacity = costs.capacity[:, recipe, day]
    if capacity.sum() - margin <= _ABOUT * abs(gives):
        why = msg("About break-even: the plan does as well without it")
    elif margin > 0 and capacity.any():
        scarcest = (msg("Daily capacity"), *case.machines.names)[capacity.argmax()]
        why = msg("{limit} earns more on other recipes", limit=scarcest)
    elif margin + timber - usual_timber[day] > 0:
        why = msg("Its timber is scarce, and earns more in other recipes")
    elif uses > 0 and gives > timber + cost:
        why = msg("The products that it uses earn more sold or used otherwise")
    else:
        why = msg("What it gives is worth less than the run costs")
    return (name, why, 0.0, max(base.loss(solution), 0.0), *figures)


def _free_days(case: Case, recipe: int) -> Flags:  # [d]
    return (case.most_runs[recipe] > 0) & ~locked_runs(case)[recipe]


def _why_impossible(case: Case, recipe: int) -> Message:
    if not case.most_runs[recipe].any():
        return msg("No day has the capacity for it")
    if not _free_days(case, recipe).any():
        return msg("Locks hold it at zero")
    return msg("What it uses can't be had, or what it gives has nowhere to go")
