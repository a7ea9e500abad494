"""The window's work with workbooks, as functions for a helper process.

They import no Qt, and import the Excel libraries only when called, so the window never loads those.
What the planner can put right comes back as a value; an exception is an unexpected error.
"""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from gui.document.source import Check, Source
from solver.language import Language, Message, set_language
from solver.model.handout import Handout
from solver.model.run import Result
from solver.workbook.findings import Finding, Severity
from solver.workbook.safe_save import SaveError, check_target, save_bytes
from solver.workbook.tables import Table, Tables
from solver.workers import InProcess

if TYPE_CHECKING:
    from solver.analysis.roll.morning import Fact
    from solver.analysis.roll.next_week import NextInput
    from solver.forecast.files import Reading
    from solver.workbook.validate.case import Checked


@dataclass(frozen=True, eq=False)
class Opened:
    source: Source
    tables: Tables
    check: Check
    result: Result | None = None  # if the file is an exported plan
    remarks: tuple[Finding, ...] = ()  # on that plan


@dataclass(frozen=True)
class Refused:
    findings: tuple[Finding, ...]
    needs_input: bool = False  # it is a plan that would open if its input workbook were named


@dataclass(frozen=True)
class Template:
    full: bool  # with the sheets and columns of every optional feature


def warm_up() -> None:
    """Get the imports done while the planner is still choosing a file."""
    import solver.workbook.plan.reopen  # noqa: F401


def _check_of(checked: Checked) -> Check:
    from solver.workbook.digest import digest

    return Check(
        checked.case, checked.findings, digest(checked.case) if checked.case else "", checked.of_history
    )


def check(tables: Tables, of_history: tuple[Finding, ...] | None = None) -> Check:
    from solver.workbook.validate.case import check_tables

    return _check_of(check_tables(tables, of_history))


def open_file(path: Path, plans_input: Path | None = None) -> Opened | Refused:
    """An input workbook, or an exported plan with its input."""
    from solver.workbook.plan.read import PlanError, is_plan
    from solver.workbook.plan.reopen import NoInputError, open_plan
    from solver.workbook.read_input import read_input

    source = Source.of(path)  # before reading, so that a save made meanwhile is noticed
    checked = read_input(path)
    if checked.opened:
        return Opened(source, checked.tables, _check_of(checked))
    if not is_plan(path):
        return Refused(checked.findings)
    try:
        plan = open_plan(path, plans_input)
    except PlanError as error:
        return Refused(error.findings, isinstance(error, NoInputError))
    source = Source.of(plan.input_path) if plan.input_path else Source(path.name)
    return Opened(source, plan.checked.tables, _check_of(plan.checked), plan.result, plan.findings)


def holds_more(path: Path) -> bool:
    """Whether the file has anything that writing input tables over it would not bring back."""
    from solver.workbook.read_input import read_input

    checked = read_input(path)
    return not checked.opened or checked.tables.has_formulas or checked.tables.has_extras


def write_tables(path: Path, language: Language, tables: Tables | Template) -> Message | None:
    """Returns why not."""
    from solver.workbook.write_input import write_input, write_template

    try:
        if isinstance(tables, Template):
            write_template(path, language, tables.full)
        else:
            write_input(tables, path, language)
    except SaveError as error:
        return error.message
    return None


def write_bytes(path: Path, _: Language, content: bytes, protected: Iterable[Path]) -> Message | None:
    """Returns why not."""
    try:
        save_bytes(content, path, protected)
    except SaveError as error:
        return error.message
    return None


def export(
    path: Path,
    language: Language,
    result: Result,
    tables: Tables,
    input_path: Path | None,
    protected: Iterable[Path],
    answers: Sequence[Any],
) -> Message | None:
    """Write a plan with the tables of each answer that is not None. Returns why not."""
    from solver.analysis.exchange import Exchange, exchange
    from solver.analysis.this_week.describe import this_week_with_bids
    from solver.workbook.plan.write import export_plan

    # These two are quick, so every export has them.
    if not any(isinstance(answer, Exchange) for answer in answers):
        answers = [*answers, exchange(result)]
    week = next((answer for answer in answers if isinstance(answer, Handout)), None)
    extra = [table for answer in answers if answer and answer is not week for table in answer.tables()]
    try:
        check_target(path, protected)
        week = week or this_week_with_bids(result, InProcess())
        export_plan(
            result, path, tables=tables, input_path=input_path, language=language, extra=extra, this_week=week
        )
    except SaveError as error:
        return error.message
    return None


def read_news(source: Path | str, tables: Tables, stored_choices: Mapping[str, Any]) -> Reading:
    """A file or pasted text as lots or as sales, whichever its columns suggest."""
    from solver.analysis.roll.news import of_known_names
    from solver.forecast.choices import Choices
    from solver.forecast.files import LOTS, SALES, net_of_vat, try_reading

    kinds = {SALES: SALES, "lots": LOTS, LOTS: LOTS}
    choices = {key: Choices.from_stored(stored_choices.get(kind)) for key, kind in kinds.items()}
    reading = try_reading(source, choices, tables)
    if reading.refused:
        return reading
    key = reading.table.sheet.key
    strange = of_known_names(tables, reading.table.records())[1] if key != SALES else []
    findings = (*(Finding(Severity.WARNING, note) for note in strange), *reading.findings)
    return net_of_vat(replace(reading, findings=findings), choices[key].vat)


def next_week(
    language: Language,
    tables: Tables,
    result: Result,
    date: dt.date,
    extend: bool,
    facts: Sequence[Fact],
    news: Sequence[Table],
) -> NextInput | Message:
    """Or why not."""
    from solver.analysis.roll import RollError
    from solver.analysis.roll.next_week import next_input

    set_language(language)  # of the notes on its Payments
    try:
        return next_input(tables, result, date, extend, facts, news)
    except RollError as error:
        return error.message
