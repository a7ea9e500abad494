"""Every threshold at which stage 1 stops, or changes its method by a programme's size."""

from __future__ import annotations

from dataclasses import dataclass

from solver.model.run import WIDE_GAP


@dataclass(frozen=True)
class Tuning:
    """Limits are on nodes and rounds, never on seconds, so that a run repeats exactly.

    A gap is a share of the profit, unless it is said to be of the margin: the profit before fixed costs.
    A size counts only the whole-number columns that are still undecided. Work is `Solution.work`.
    """

    # When to stop.
    target_gap: float = 1e-3
    wide_gap: float = WIDE_GAP  # over this, the neighbourhood search is patient
    margin_gap: float = 1.5e-3  # of the margin; under this, and under the wide gap, it doesn't start
    stalled: float = 2e-4  # a round that gains less has stalled

    # Levelling.
    levelling_allowance: float = 4e-4  # for even loads and for slivers together
    optimum_allowance: float = 5e-5  # the same for the proven optimum of a real mill
    sliver: float = 0.1  # of a lot
    stopped_seconds: float = 1.5  # for the plan of a run that is cut short, which can't repeat anyway
    stopped_runs: int = 8000  # recipes times days, over which that is not even tried

    # Routes.
    route_rounds: int = 3
    small_network: int = 30  # routes with a weekly cost or wagons, up to which CBC solves each week
    weeks_gap: float = 1e-4  # what the single weeks, all together, may leave unproven
    week_nodes: int = 1000
    stretch_columns: tuple[int, ...] = (2000, 4500)  # of any kind, in a stretch of weeks bounded by cuts
    try_weeks_gap: float = 5e-4  # below this, proposals are not worth a solve for every week
    wider_windows_gap: float = 3e-3  # below this, what is left is mostly the bound's own slack
    most_windows: int = 12

    # Windows of a few weeks, for routes, lots and wagons.
    window_gap: float = 2e-5
    window_nodes: int = 200
    quick_nodes: int = 50  # for a plan that is wanted at once

    # Neighbourhoods.
    batch: int = 4  # solved side by side in a round, whatever the number of threads
    neighbourhood: int = 30  # its first size
    patience: float = 1.5  # work without a gain that ends the search, if the programme has few rows
    wide_patience: float = 2.5  # the same for any programme whose gap is wide
    first_patience: float = 0.5  # the same before a small programme goes to CBC in one piece
    most_work: float = 20.0  # on one rung of one bout
    least_work: float = 0.01  # that a neighbourhood counts for

    # A programme in one piece.
    small_programme: int = 250  # size up to which CBC usually closes the gap in a second or two
    small_rows: int = 1200
    closing_nodes: int = 200
    whole_effort: int = 500_000  # nodes times rows
    one_week_nodes: int = 5000
    last_resort_nodes: int = 2000

    # The least slack that gives a plan.
    slack_in_one_piece: int = 800  # size
    slack_proven: int = 120  # size
    slack_nodes: int = 2500
    slack_budget: int = 1_500_000  # nodes times columns
    slack_unproven: int = 25_000  # columns of any kind, over which the relaxation alone is too slow


TUNING = Tuning()
