"""How the forecast would have done on the end of the history, beside two ways of guessing."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from solver.forecast.outlook import Trial
from solver.forecast.run import Outlook
from solver.language import Message, msg
from solver.model.report import Entry, Heading, Kind, Table


def errors(trials: Sequence[Trial]) -> tuple[float, float, float]:
    """Of the forecast, "same as last year" and "same as lately": all periods' misses over all their sales."""
    sold = np.concatenate([trial.sold.sum(axis=0) for trial in trials])
    guesses = np.hstack([[each.forecast.sum(axis=0), each.last_year, each.lately] for each in trials])
    known = np.isfinite(guesses)
    missed, total = np.nansum(np.abs(guesses - sold), axis=1), known @ sold
    # Without most of the products, last year's figure can't be compared with the others.
    shares = np.where((total > 0) & (total > 0.8 * sold.sum()), missed / np.maximum(total, 1e-9), np.nan)
    return float(shares[0]), float(shares[1]), float(shares[2])


def trials_of(outlook: Outlook) -> dict[int, Trial]:
    return {k: each.trial for k, each in outlook.demands.items() if each.trial and each.trial.sold.sum() > 0}


def demand_spread(outlook: Outlook) -> float | None:
    """The even spread of one retailer's week that errs as much, on average, as the forecast did."""
    trials = trials_of(outlook).values()
    if not trials:
        return None
    # A month averages out some of its weeks' chance.
    missed = sum((np.abs(each.forecast - each.sold) * np.sqrt(each.periods.length)).sum() for each in trials)
    expected = max(sum(each.forecast.sum() for each in trials), 1e-9)
    return round(min(2 * float(missed / expected), 1.0), 2)


def trial_table(outlook: Outlook) -> Table:
    trials, names = trials_of(outlook), outlook.case.products.names
    rows: list[list[Entry]] = [[names[k], *errors([trial])] for k, trial in trials.items()]
    if len(trials) > 1:
        rows.insert(0, [msg("All products"), *errors(list(trials.values()))])
    methods = (msg("This forecast"), msg("Same as last year"), msg("Same as lately"))
    note = msg(
        "The last 13 weeks of the history were forecast from the weeks before, at the prices then asked. "
        "Each figure is the sum of a method's misses as a share of the sales, so less is better. Lately is "
        "the 13 weeks before those."
    )
    columns = [Heading(msg("Product")), *(Heading(method, Kind.SHARE) for method in methods)]
    return Table(msg("Trial on the past"), columns, rows, note)


def trial_sentence(outlook: Outlook) -> Message:
    trials = list(trials_of(outlook).values())
    if not trials:
        return msg("The history is too short to try the forecast on it, so its error is not known.")
    own, last_year, lately = errors(trials)
    found = {"own": own, "lately": lately}
    if np.isnan(last_year):
        return msg(
            'On the last 13 weeks this forecast would have missed by {own:.0%}, and "same as lately" by '
            "{lately:.0%}.", **found,
        )  # fmt: skip
    return msg(
        'On the last 13 weeks this forecast would have missed by {own:.0%}, "same as last year" by '
        '{last_year:.0%}, and "same as lately" by {lately:.0%}.', last_year=last_year, **found,
    )  # fmt: skip
