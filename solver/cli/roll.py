"""The roll command."""

from __future__ import annotations

from argparse import Namespace

from solver.analysis import roll as rolling
from solver.analysis.roll.next_week import next_input
from solver.cli.console import Exit, UnusableError, warn
from solver.cli.files import (
    broken_rules,
    check_output,
    finding_lines,
    load_input,
    load_plan,
    write_file,
)
from solver.language import current_language, tr
from solver.model.run import Result
from solver.workbook.safe_save import same_file
from solver.workbook.validate.case import check_tables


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
    read = load_plan(arguments.plan, case)
    if not read.verdict.valid:
        raise UnusableError(*broken_rules(read.verdict), tr("Only a valid plan can be rolled forward."))
    result = Result(case, read.plan, read.verdict.accounts)
    rolled = next_input(tables, result, arguments.date, arguments.extend)
    warn(*rolled.notes, *finding_lines(check_tables(rolled.tables).errors))
    return write_file(path, lambda: write_input(rolled.tables, path, current_language(), protect=sources))
