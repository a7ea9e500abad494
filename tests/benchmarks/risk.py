"""Re-planning draws against fixed commitments, and their time: python -m tests.benchmarks.risk [CASE...]

The targets: the draws take at most ten default runs; and on mill they earn more than fixed commitments,
with at most a quarter of their overflow. Run it on a quiet machine.
"""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from python_calamine import CalamineWorkbook

from tests.benchmarks.command import PROJECT
from tests.benchmarks.tables import header, row
from tests.cases import workbook

DRAWS = 100


def seconds_to_solve(name, plan, *flags):
    started = time.perf_counter()
    command = [sys.executable, PROJECT / "main.py", "solve", workbook(name), "-o", plan, *flags]
    subprocess.run(command, check=True, capture_output=True)
    return time.perf_counter() - started


def risk_sheet(plan):
    with CalamineWorkbook.from_path(plan) as book:
        titles, *rows = book.get_sheet_by_name("Risk").to_python()
    return dict(zip(titles, np.array(rows).T, strict=True))


def compare(name, folder):
    default = seconds_to_solve(name, folder / f"{name}.xlsx")
    for mode in ("replan", "fixed"):
        plan = folder / f"{name}-{mode}.xlsx"
        seconds = seconds_to_solve(name, plan, "--risk", str(DRAWS), "--risk-mode", mode) - default
        draws = risk_sheet(plan)
        over = draws["Over warehouse capacity, m³"]
        row(
            f"{name}, {mode}", f"{draws['Profit'].mean():,.0f}", f"{over.mean():,.1f}",
            f"{(over > 0).mean():.0%}", f"{seconds:.1f}", f"{default:.1f}", f"{seconds / default:.1f}",
        )  # fmt: skip


if __name__ == "__main__":
    sys.stdout.reconfigure(encoding="utf-8")
    header(
        f"{DRAWS} draws", "mean profit", "mean overflow, m³", "draws that overflow", "seconds",
        "default run, s", "ratio",
    )  # fmt: skip
    with tempfile.TemporaryDirectory() as folder:
        for name in sys.argv[1:] or ("mill", "sawmill"):
            compare(name, Path(folder))
