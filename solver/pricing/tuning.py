"""The constants of stage 2's search. They trade time against profit, and none can make a plan invalid."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class PriceTuning:
    # The descent. A round is one linear programme per scenario, and then gradient steps on its duals.
    open_rounds: int = 8  # with weekly route costs spread over the units
    routed_rounds: int = 10  # once the routes are chosen
    list_rounds: int = 3  # in place of both, before the linear steps take over the prices of a list
    gradient_steps: int = 40
    # The share of the way that a round goes at first and after a loss, since costs move with the prices.
    short_stride: float = 0.5
    # The slope of demand jumps where a rise turns into a cut. Within this band of log change the two are
    # mixed, or a flat path would look like a local optimum from either side.
    kink_width: float = 0.002
    slack_price: float = 20.0  # times cash or the dearest product, so that no sale is worth breaking a rule

    # The linear steps.
    linear_steps: int = 5
    reach_per_step: float = 0.0015  # the first trust region in log price, for each step to be taken
    # Sales and knots. Beyond this a step takes tens of seconds, for under 0.1% more than the descent.
    most_cells: int = 6000

    # The stairs.
    stair_reaches: tuple[float, ...] = (0.02, 0.02, 0.012, 0.006)  # each round's shift in log price
    stairless_rounds: int = 2  # of those, where demand is not rounded and only prices have steps
    fit_shifts: tuple[float, float] = (-0.001, 0.003)  # the last round's, which keeps the sales
    stair_choices: int = 41
    products_a_task: int = 5
    stairs_share: float = 1 / 8  # how far the costs follow each round's duals
    most_trials: int = 20  # linear programmes that a round may spend on single products
    most_nudges: int = 200  # and that single steps of list prices may take in all,
    nudged_weeks: int = 2000  # or fewer, so that their horizons add up to no more weeks than this
    nudged_lists: tuple[int, ...] = (1, 2, 3)  # how many in a row a nudge moves, if not all that follow
    turns_share: float = 3e-4  # of the profit: what all the turns of a random path would be charged
    change_cost: float = 0.1  # of a turn, so that a price stays put when nothing is gained
    lost_sale_cost: float = 3.0  # of its price

    # By how much the gap of a plan for the range of the gain may exceed that of the run's own plan,
    replan_close_gap: float = 0.002  # before its lots and wagons are settled with care,
    replan_wide_gap: float = 0.01  # and before its neighbourhoods are searched.

    few_whole_lots: int = 50  # with more, each checked plan takes seconds, so fewer are made


TUNING = PriceTuning()
