"""The forecast command."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Iterator
from pathlib import Path

from solver.cli.console import Exit, UnusableError, say, warn
from solver.cli.files import check_output, finding_lines, refused, write_file
from solver.cli.interrupts import on_interrupt, raise_interrupt
from solver.cli.progress import Display
from solver.forecast import run
from solver.forecast.choices import Choices
from solver.forecast.expected_lots import expected_totals
from solver.forecast.files import HISTORIES, LOTS, SALES, try_reading
from solver.forecast.gather import Gathered, gather, includes_vat
from solver.forecast.marks import Subject
from solver.forecast.notes import findings_of, price_sentence
from solver.forecast.review import Decisions, Review, review
from solver.forecast.trials import trial_sentence
from solver.forecast.verdicts import CAVEAT
from solver.language import current_language, msg, tr
from solver.workbook.formats.cells import quoted
from solver.workbook.read_input import read_input
from solver.workbook.safe_save import same_file
from solver.workers import Workers


def forecast(arguments: Namespace) -> Exit:
    from solver.workbook.write_input import write_input

    path = arguments.output
    files = {key: file for key, file in ((SALES, arguments.sales), (LOTS, arguments.lots)) if file}
    check_output(path, arguments.input)
    if any(same_file(path, file) for file in files.values()):
        raise UnusableError(
            tr("{file} holds the history and is never overwritten. Choose another name.", file=path.name)
        )
    with on_interrupt(raise_interrupt):
        with Display(msg("Reading the history")):
            gathered = _gathered(arguments.input, files, arguments.vat)
        if gathered.prepared is None:
            raise refused(arguments.input, gathered.findings)
        with Display(msg("Forecasting")) as display, Workers() as workers:
            outlook = run.forecast(gathered.prepared, workers, display.show_count)
        if not outlook.demands and not outlook.offer:
            raise UnusableError(*finding_lines([*gathered.findings, *findings_of(outlook)]))
        done = review(gathered.tables, outlook, Decisions())
        warn(*finding_lines([*gathered.findings, *done.findings, *done.checks]))
        say(*_summary(done))

        def write() -> None:
            with Display(msg("Writing the workbook")):
                write_input(done.tables, path, current_language(), [arguments.input, *files.values()])

        return write_file(path, write)


def _gathered(path: Path, files: dict[str, Path], vat: float) -> Gathered:
    checked = read_input(path)
    if not checked.opened:
        raise refused(path, checked.findings)
    tables = checked.tables
    if not (files or tables[SALES].rows or tables[LOTS].rows):
        advice = tr(
            "There is no history. Give --sales or --lots, or fill in the sheet Sales history or Lot history."
        )
        said = [each for each in checked.findings if each.position and each.position.sheet in HISTORIES]
        raise UnusableError(*finding_lines(said), advice)
    readings = {key: try_reading(file, {key: Choices()}, tables) for key, file in files.items()}
    for key, reading in readings.items():
        if reading.refused:
            raise refused(files[key], reading.findings)
    said_to = {key: reading.includes_vat for key, reading in readings.items()} or {
        key: includes_vat(tables, key) or None for key in HISTORIES if tables[key].rows
    }
    choices = {key: Choices(vat=vat if _has_vat(key, said_to) else 0.0) for key in HISTORIES}
    return gather(tables, list(readings.values()), choices)


def _has_vat(key: str, said: dict[str, bool | None]) -> bool:
    """Sales come from the accounts and lots from elsewhere, so beside sales the lots must say so."""
    if key not in said or len(said) == 1 or said[key]:
        return key in said
    return key == SALES and not (said[SALES] is False and said[LOTS])


def _summary(done: Review) -> Iterator[object]:
    outlook, case = done.outlook, done.outlook.case
    for k in outlook.products:
        name, verdict = case.products.names[k], price_sentence(outlook, k)
        if k in outlook.demands:
            total = done.figures[Subject("demand", name)].used
            verdict = msg("demand of {total:,.0f} at the list price. {verdict}", total=total, verdict=verdict)
        yield tr("{name}: {message}", name=quoted(name), message=verdict)
    if any(not outlook.response(k).doubt for k in outlook.products):
        yield CAVEAT
    if outlook.demands:
        yield trial_sentence(outlook)
    for timber, (volume, price) in expected_totals(outlook).items():
        yield tr(
            "{name}: expected lots of {volume:,.0f} m³, at about {price:,.0f}.",
            name=quoted(case.timber.names[timber]), volume=volume, price=price,
        )  # fmt: skip
