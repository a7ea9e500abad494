"""The solve command: read, optimise, analyse, export."""

from __future__ import annotations

import threading
from argparse import Namespace
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, fields, replace
from functools import partial

from solver.analysis.exchange import exchange
from solver.analysis.risk.mode import RiskMode
from solver.analysis.this_week.describe import this_week_with_bids
from solver.cli.console import Exit, UnusableError, report_error, say, warn
from solver.cli.files import check_output, load_input
from solver.cli.interrupts import on_interrupt
from solver.cli.progress import Display
from solver.cli.rescue import save_plan
from solver.language import Message, joined, msg, tr
from solver.model.case import Case
from solver.model.report import Table
from solver.model.run import Method, NoPlanError, Options, PaperOptions, Result, Status, UnfinishedError
from solver.optimize import optimize
from solver.workbook.tables import Tables
from solver.workers import DeadlineError, StoppedError, WorkerError, Workers

_Found = tuple[Sequence[Table], Sequence[Message]]  # an analysis's sheets, and what to print


@dataclass
class _Analyses:
    tables: list[Table] = field(default_factory=list)
    answers: list[Message] = field(default_factory=list)  # to print
    notes: list[Message] = field(default_factory=list)  # on those that are missing
    failed: bool = False


def solve(arguments: Namespace, workers: Workers) -> Exit:
    options = _options(arguments)
    check_output(arguments.output, arguments.input)
    tables, case = load_input(arguments.input)
    if refusal := options.refusal(case):
        raise UnusableError(refusal)
    # The export is inside the block too, so that a second Ctrl-C can't cut it short.
    with on_interrupt(workers.stop):
        try:
            result = _optimise(case, options, workers)
        except NoPlanError as error:
            return _explain(case, options, workers, error)
        except UnfinishedError as error:
            warn(error.message)
            return Exit.FAILED
        analyses = _analyse(result, tables, arguments, workers)
        result = replace(result, notes=(*result.notes, *analyses.notes))
        week = this_week_with_bids(result, workers)
        workers.close()
        _print_result(result, analyses)
        saved = _export(result, arguments, tables=tables, extra=analyses.tables, this_week=week)
    return Exit.DONE if saved and not analyses.failed and result.status is not Status.FAILED else Exit.FAILED


def _options(arguments: Namespace) -> Options:
    given = {each.name: getattr(arguments, f"paper_{each.name}", None) for each in fields(PaperOptions)}
    paper = {name: value for name, value in given.items() if value is not None}
    method = Method(arguments.method)
    if paper and method is not Method.PAPER:
        raise UnusableError(tr("The --paper-... flags work only with --method paper."))
    return Options(
        keep_prices=arguments.keep_prices,
        method=method,
        scenarios=arguments.scenarios,
        seed=arguments.seed,
        threads=arguments.threads,
        time_limit=arguments.time_limit,
        paper=PaperOptions(**paper),
    )


def _load_exporter() -> Callable[..., None]:
    from solver.workbook.plan.write import export_plan

    return export_plan


def _optimise(case: Case, options: Options, workers: Workers) -> Result:
    # Importing openpyxl takes about as long as a year's export, so it is done while the workers solve.
    threading.Thread(target=_load_exporter).start()
    display = Display(msg("Starting the run"))
    try:
        with display:
            return optimize(case, options, workers, display.show_run)
    except Exception as error:
        if display.best is None:
            raise
        report_error(error)
        return replace(display.best, status=Status.FAILED)


def _explain(case: Case, options: Options, workers: Workers, verdict: NoPlanError) -> Exit:
    from solver.analysis.no_plan.explain import explain_no_plan

    try:
        with Display(joined([verdict.message, msg("Finding out why")])):
            lines = explain_no_plan(case, options, workers, verdict.proven).lines()
    except (StoppedError, DeadlineError):
        lines = [verdict.message, msg("The search for the cause was stopped.")]
    except WorkerError as error:
        report_error(error)
        lines = [verdict.message, msg("The search for the cause failed.")]
    warn(*lines)
    return Exit.NO_PLAN


def _risk(result: Result, tables: Tables, arguments: Namespace, workers: Workers) -> _Found:
    from solver.analysis.risk.assess import assess_risk

    draws, mode = arguments.risk, RiskMode(arguments.risk_mode)
    with Display(msg("Trying the plan against random draws"), total=draws) as display:
        risk = assess_risk(result, draws, result.options.seed, workers, display.show_count, mode, tables)
    return risk.tables(), risk.answer


def _reasons(result: Result, workers: Workers) -> _Found:
    from solver.analysis.reasons.explain import find_reasons

    with Display(msg("Finding the reasons behind the plan")):
        reasons = find_reasons(result, workers)
    return reasons.tables(), (*reasons.answer, reasons.note)


def _analyse(result: Result, tables: Tables, arguments: Namespace, workers: Workers) -> _Analyses:
    """An analysis that is stopped or fails is left out, and the plan is exported all the same."""
    steps: list[tuple[bool, Message, Callable[[], _Found]]] = [
        (arguments.risk > 0, msg("Risk"), lambda: _risk(result, tables, arguments, workers)),
        (arguments.reasons, msg("Reasons"), lambda: _reasons(result, workers)),
        (True, msg("Exchange"), lambda: (exchange(result).tables(), ())),
    ]
    analyses = _Analyses()
    for wanted, name, step in steps:
        try:
            sheets, answer = step() if wanted else ((), ())
        except StoppedError:
            analyses.notes.append(msg("{analysis}: left out, because the run was stopped.", analysis=name))
        except Exception as error:
            report_error(error)
            analyses.notes.append(msg("{analysis}: left out, because the analysis failed.", analysis=name))
            analyses.failed = True
        else:
            analyses.tables += sheets
            analyses.answers += answer
    return analyses


def _print_result(result: Result, analyses: _Analyses) -> None:
    warn(*filter(None, [result.gap_warning]), *result.notes)
    say(tr("Profit: {profit:,.0f}", profit=result.profit))
    if result.profit_at_current_prices is not None and not result.options.keep_prices:
        say(tr("At current prices: {profit:,.0f}", profit=result.profit_at_current_prices))
    say(*result.gain_sentences)
    if result.case.payment_days.any():
        say(tr("Unpaid at the end: {unpaid:,.0f}", unpaid=result.accounts.unpaid))
    lowest_on = result.case.horizon.date(result.accounts.lowest_cash_day)
    say(
        tr("Lowest cash: {cash:,.0f} on {date}", cash=result.accounts.lowest_cash, date=lowest_on),
        result.status_line,
        *analyses.answers,
    )
    if result.far_from_bound and result.options.time_limit is None:
        warn(tr("To search longer, add --time-limit SECONDS."))


def _export(result: Result, arguments: Namespace, **more: object) -> bool:
    export = partial(_load_exporter(), result, input_path=arguments.input)
    try:
        return save_plan(partial(export, **more), arguments.output)
    except Exception as error:
        report_error(error)
        warn(tr("Exporting the plan alone, without its input and the analyses."))
        save_plan(export, arguments.output)
        return False
