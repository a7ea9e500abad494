"""Runs `solve` as a user does, and reads the figures from the plan that it writes."""

import subprocess
import sys
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import psutil
from python_calamine import CalamineWorkbook

from solver.planning.levelling import swing
from solver.workbook.read_input import read_input
from tests.benchmarks.references import turns_a_week

PROJECT = Path(__file__).parents[2]


@dataclass
class Measured:
    seconds: float
    megabytes: float  # of all its processes together
    profit: float
    at_current_prices: float
    fixed_costs: float
    gap: float  # nan if no bound is proven
    first_plan: float  # seconds into the run
    swing: float
    turns: float
    risen: int  # products that end dearer than they start


def peak_megabytes(process):
    """Waits for the process, and samples it and its workers ten times a second."""
    peak = 0
    while True:
        with suppress(psutil.TimeoutExpired):
            process.wait(0.1)
            return peak / 2**20
        with suppress(psutil.NoSuchProcess):
            peak = max(peak, sum(each.memory_info().rss for each in (process, *process.children())))


def measure(workbook, plan, *flags, program=PROJECT):
    """The plan must then pass this project's `verify`, whichever `program` wrote it."""
    started = time.perf_counter()
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    with psutil.Popen(
        [sys.executable, program / "main.py", "solve", workbook, "-o", plan, *flags], **quiet
    ) as process:
        megabytes = peak_megabytes(process)
    seconds = time.perf_counter() - started
    subprocess.run([sys.executable, PROJECT / "main.py", "verify", workbook, plan], check=True, **quiet)

    with CalamineWorkbook.from_path(plan) as book:
        sheets = ("Summary", "Prices", "Production", "Convergence")
        summary, prices, made, history = (book.get_sheet_by_name(name).to_python()[1:] for name in sheets)
    plan.unlink()
    summary = {row[0]: np.nan if row[1] == "" else row[1] for row in summary}
    prices, made = (np.array([row[1:] for row in rows]).T for rows in (prices, made))
    case = read_input(workbook).case
    return Measured(
        seconds,
        megabytes,
        profit=summary["Profit"],
        at_current_prices=summary["Profit at current prices"],
        fixed_costs=case.fixed_cost * case.horizon.days,
        gap=(summary["Bound at these prices"] - summary["Profit"]) / abs(summary["Profit"]),
        first_plan=history[0][1],
        swing=swing(case, made),
        turns=turns_a_week(prices),
        risen=int((prices[:, -1] > prices[:, 0]).sum()),
    )
