"""The commands that only read or write a workbook: check, verify and template."""

from __future__ import annotations

from argparse import Namespace

from solver.cli.console import Exit, UnusableError, say
from solver.cli.files import (
    broken_rules,
    check_output,
    load_input,
    load_plan,
    write_file,
)
from solver.language import current_language, tr
from solver.model.features import features, listing
from solver.workbook.digest import digest
from solver.workbook.safe_save import exists


def check(arguments: Namespace) -> Exit:
    _, case = load_input(arguments.input)
    horizon, used = case.horizon, features(case)
    say(
        tr("The input is ready to plan."),
        tr("Period: {start} to {end}, {days:,} {days:day|days}", start=horizon.start,
           end=horizon.date(horizon.days - 1), days=horizon.days),
        tr("Products: {products}; timbers: {timbers}; lots: {lots:,}; nodes: {nodes}; routes: {routes:,}",
           products=len(case.products.names), timbers=len(case.timber.names), lots=len(case.lots.names),
           nodes=len(case.network.nodes), routes=len(case.network.origin)),
        *([tr("In use: {features}", features=listing(used))] if used else []),
        tr("Digest: {digest}", digest=digest(case)),
    )  # fmt: skip
    return Exit.DONE


def verify(arguments: Namespace) -> Exit:
    _, case = load_input(arguments.input)
    verdict = load_plan(arguments.plan, case).verdict
    say(tr("Profit: {profit:,.0f}", profit=verdict.accounts.profit))
    if not verdict.valid:
        say(*broken_rules(verdict))
        return Exit.FAILED
    say(tr("The plan is valid: every rule holds."))
    return Exit.DONE


def template(arguments: Namespace) -> Exit:
    from solver.workbook.write_input import write_template

    path = arguments.output
    check_output(path)
    if exists(path) and not arguments.force:
        raise UnusableError(
            tr("{file} already exists. Choose another name, or add --force to replace it.", file=path)
        )
    return write_file(path, lambda: write_template(path, current_language(), arguments.full))
