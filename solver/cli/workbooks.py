"""The commands that need no solver: check, verify, template and roll."""

from __future__ import annotations

from argparse import Namespace
from collections import Counter
from collections.abc import Callable
from pathlib import Path

from solver.analysis import roll as rolling
from solver.cli.console import Exit, UnusableError, say, warn
from solver.cli.files import check_output, finding_lines, load_input, refused
from solver.language import current_language, tr
from solver.model.case import Case
from solver.model.replay import MOST_PER_RULE, Verdict
from solver.model.run import Result
from solver.workbook.digest import digest
from solver.workbook.plan.read import PlanError, ReadPlan, read_plan
from solver.workbook.safe_save import SaveError, same_file
from solver.workbook.validate.case import check_tables


def check(arguments: Namespace) -> Exit:
    _, case = load_input(arguments.input)
    horizon = case.horizon
    say(
        tr("The input is ready to plan."),
        tr("Period: {start} to {end}, {days:,} {days:day|days}", start=horizon.start,
           end=horizon.date(horizon.days - 1), days=horizon.days),
        tr("Products: {products}; timbers: {timbers}; lots: {lots:,}; nodes: {nodes}; routes: {routes:,}",
           products=len(case.products.names), timbers=len(case.timber.names), lots=len(case.lots.names),
           nodes=len(case.network.nodes), routes=len(case.network.origin)),
        tr("Digest: {digest}", digest=digest(case)),
    )  # fmt: skip
    return Exit.DONE


def _load_plan(path: Path, case: Case) -> ReadPlan:
    try:
        read = read_plan(path, case)
    except PlanError as error:
        raise refused(path, error.findings) from error
    warn(*finding_lines(read.findings))
    return read


def _broken_rules(verdict: Verdict) -> list[object]:
    counts = Counter(violation.rule for violation in verdict.violations)
    lines: list[object] = [violation.message for violation in verdict.violations]
    if max(counts.values()) >= MOST_PER_RULE:
        lines.append(tr("Only the first {count} breaches of each rule are listed.", count=MOST_PER_RULE))
    return [*lines, tr("The plan is not valid. Rules broken: {count}.", count=len(counts))]


def verify(arguments: Namespace) -> Exit:
    _, case = load_input(arguments.input)
    verdict = _load_plan(arguments.plan, case).verdict
    say(tr("Profit: {profit:,.0f}", profit=verdict.accounts.profit))
    if not verdict.valid:
        say(*_broken_rules(verdict))
        return Exit.FAILED
    say(tr("The plan is valid: every rule holds."))
    return Exit.DONE


def _write(path: Path, write: Callable[[], None]) -> Exit:
    try:
        write()
    except SaveError as error:
        warn(error.message)
        return Exit.FAILED
    say(tr("Written: {file}", file=path))
    return Exit.DONE


def template(arguments: Namespace) -> Exit:
    from solver.workbook.write_input import write_template

    path = arguments.output
    check_output(path)
    if path.exists() and not arguments.force:
        raise UnusableError(
            tr("{file} already exists. Choose another name, or add --force to replace it.", file=path)
        )
    return _write(path, lambda: write_template(path, current_language()))


def roll(arguments: Namespace) -> Exit:
    from solver.workbook.write_input import write_input

    path, sources = arguments.output, (arguments.input, arguments.plan)
    check_output(path, arguments.input)
    if same_file(path, arguments.plan):
        raise UnusableError(
            tr(
                "{file} is the plan to roll forward and is never overwritten. Choose another name.",
                file=path.name,
            )
        )
    tables, case = load_input(arguments.input)
    try:
        rolling.check_date(case, arguments.date)
    except rolling.RollError as error:
        raise UnusableError(error.message) from error
    read = _load_plan(arguments.plan, case)
    if not read.verdict.valid:
        raise UnusableError(*_broken_rules(read.verdict), tr("Only a valid plan can be rolled forward."))
    result = Result(case, read.plan, read.verdict.accounts)
    rolled = rolling.roll(tables, result, arguments.date)
    warn(*rolling.roll_notes(result, arguments.date), *finding_lines(check_tables(rolled).errors))
    return _write(path, lambda: write_input(rolled, path, current_language(), protect=sources))
