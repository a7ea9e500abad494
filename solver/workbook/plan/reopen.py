"""Opens an exported plan again, with its input and without solving."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path, PureWindowsPath

from solver.language import Message, msg
from solver.model.replay import CASH_TOLERANCE
from solver.model.run import Result, Status
from solver.workbook.digest import digest
from solver.workbook.findings import Finding, RefusedError, Severity
from solver.workbook.formats.book import Book
from solver.workbook.plan import names
from solver.workbook.plan import record as plan_record
from solver.workbook.plan.read import PlanError, open_plan_book, read_decisions
from solver.workbook.plan.record import PlanRecord
from solver.workbook.plan.stale import summary_row
from solver.workbook.read_input import read_input
from solver.workbook.safe_save import same_file
from solver.workbook.tables import Tables
from solver.workbook.tables.edits import with_table
from solver.workbook.validate.case import Checked, check_tables


class NoInputError(PlanError):
    """The plan carries no input, and none was found. Ask for one, and pass it to `open_plan`."""


@dataclass(frozen=True, eq=False)
class OpenedPlan:
    result: Result
    checked: Checked
    findings: tuple[Finding, ...]  # warnings and notes about the plan's file
    input_path: Path | None  # the file that holds exactly this input, if there is one


def open_plan(path: Path, input_path: Path | None = None) -> OpenedPlan:
    """Raises `PlanError` if the plan can't be read or breaks a rule.

    The input is `input_path` if it is given, else the one that the plan carries, else the Input file
    that its Summary names.
    """
    book = open_plan_book(path)
    record = _record(book)
    checked, source, remarks = _input(path, book, record, input_path)
    case = checked.case
    if case is None:
        cause = msg("The plan's input, {file}, can't be used.", file=(source or path).name)
        raise PlanError(Finding(Severity.ERROR, cause), *checked.errors)
    read = read_decisions(book, case)
    if not read.verdict.valid:
        broken = (Finding(Severity.ERROR, violation.message) for violation in read.verdict.violations)
        raise PlanError(*broken, *remarks)
    result = Result(case, read.plan, read.verdict.accounts, status=Status.EDITED)
    if record:
        result, changes = _with_story(result, record)
        remarks += [Finding(Severity.WARNING, change) for change in changes]
    return OpenedPlan(result, checked, (*remarks, *read.findings), source)


def _record(book: Book) -> PlanRecord | None:
    """None if the sheet is gone or damaged; the plan may still open with its input file."""
    if plan_record.SHEET in book.titles:
        with suppress(RefusedError, ValueError):
            return plan_record.decode(cell for row in book.grid(plan_record.SHEET).rows for cell in row)
    return None


def _input(
    path: Path, book: Book, record: PlanRecord | None, chosen: Path | None
) -> tuple[Checked, Path | None, list[Finding]]:
    if chosen:
        return read_input(chosen), chosen, []
    files = {file: read_input(file) for file in _input_files(path, book, record)}
    for file, checked in files.items():
        if record and checked.case and digest(checked.case) == record.input_digest:
            return checked, file, []
    if record and record.tables:
        note = msg(
            "The plan was opened with the input that it carries, since no file with the same data was found."
        )
        return (
            check_tables(_with_history(record.tables, files.values())),
            None,
            [Finding(Severity.NOTE, note)],
        )
    for file, checked in files.items():
        return checked, file, []
    message = msg(
        "This plan does not carry its input, and its input workbook was not found. "
        "Put that workbook in the plan's folder, under the name in the Summary's Input file row."
    )
    raise NoInputError(Finding(Severity.ERROR, message))


def _with_history(tables: Tables, files: Iterable[Checked]) -> Tables:
    """A plan carries no history, but next week's forecast needs it, and its input file may still have it."""
    for checked in files:
        for key, table in checked.tables.sheets.items():
            if table.sheet.history and not tables[key].rows:
                tables = with_table(tables, table)
    return tables


def _input_files(path: Path, book: Book, record: PlanRecord | None) -> list[Path]:
    """Where the input may be: beside the plan, or where it was at the export."""
    files = []
    match summary_row(book, names.INPUT_FILE):
        case (_, _, str() as name) if name:
            files.append(path.parent / PureWindowsPath(name).name)
    # Merely looking for a file on another machine's share would log in to that machine.
    if record and record.input_path and not record.input_path.startswith(("\\\\", "//")):
        files.append(Path(record.input_path))
    if path.stem.lower().endswith(".plan"):
        files.append(path.with_stem(path.stem[: -len(".plan")] or path.stem))
    found = {}
    for file in files:
        with suppress(OSError, ValueError):
            if file.is_file() and not same_file(file, path):
                found[file.resolve()] = file
    return list(found.values())


def _with_story(result: Result, record: PlanRecord) -> tuple[Result, list[Message]]:
    """The result with as much of its run's story as still holds, and what has changed since."""
    if digest(result.case) != record.input_digest:
        return result, [
            msg("The input has changed since this plan was exported, so its bound no longer holds.")
        ]
    result = replace(result, profit_at_current_prices=record.profit_at_current_prices)
    if plan_record.prices_digest(result.plan) != record.prices_digest:
        return result, [msg("The prices were edited after the export, so the plan's bound no longer holds.")]
    result = replace(result, options=record.options, gain_range=record.gain_range)
    # The replay's tolerances can let an edited plan earn a little more than the bound.
    if record.bound is not None and record.bound >= result.profit - CASH_TOLERANCE:
        result = replace(result, bound=record.bound)
    if abs(result.profit - record.profit) > CASH_TOLERANCE:
        return result, [
            msg("The plan was edited after the export, when it earned {profit:,.0f}.", profit=record.profit)
        ]
    story = replace(
        result, status=record.status, seconds=record.seconds, history=record.history, notes=record.notes
    )
    return story, []
