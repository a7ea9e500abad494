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
from solver.forecast.expected_lots import expected_lots
from solver.forecast.files import LOTS, SALES, Reading, merged, net_of_vat, try_reading
from solver.forecast.fill import fill, planned_demand
from solver.forecast.notes import findings_of, price_sentence
from solver.forecast.trials import trial_sentence
from solver.forecast.verdicts import CAVEAT
from solver.language import current_language, msg, tr
from solver.workbook.findings import RefusedError
from solver.workbook.formats.cells import quoted
from solver.workbook.read_input import read_input
from solver.workbook.safe_save import same_file
from solver.workbook.tables import Tables
from solver.workbook.tables.edits import with_table
from solver.workbook.validate.case import check_tables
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
            tables, prepared, remarks = _read(arguments.input, files, arguments.vat or 0.0)
        with Display(msg("Forecasting")) as display, Workers() as workers:
            outlook = run.forecast(prepared, workers, display.show_count)
        if not outlook.demands and not outlook.offer:
            raise UnusableError(*remarks, *finding_lines(findings_of(outlook)))
        filled = fill(tables, outlook)
        checked = check_tables(filled.tables.without_history())
        warn(
            *dict.fromkeys(
                [*remarks, *finding_lines([*findings_of(outlook), *filled.findings, *checked.findings])]
            )
        )
        say(*_summary(outlook))

        def write() -> None:
            with Display(msg("Writing the workbook")):
                write_input(filled.tables, path, current_language(), [arguments.input, *files.values()])

        return write_file(path, write)


def _read(path: Path, files: dict[str, Path], vat: float) -> tuple[Tables, run.Prepared, list[str]]:
    """The input with the files merged in, and what there is to say about the history's rows."""
    checked = read_input(path)
    if not checked.opened:
        raise refused(path, checked.findings)
    tables = checked.tables
    findings = [each for each in checked.findings if each.position and each.position.sheet in (SALES, LOTS)]
    if not (files or tables[SALES].rows or tables[LOTS].rows):
        advice = tr(
            "There is no history. Give --sales or --lots, or fill in the sheet Sales history or Lot history."
        )
        raise UnusableError(*finding_lines(findings), advice)
    readings = {key: try_reading(file, {key: Choices()}, tables) for key, file in files.items()}
    for key, reading in readings.items():
        if reading.refused:
            raise refused(files[key], reading.findings)
    try:
        if vat and not files:
            own = net_of_vat(Reading(tables[SALES] if tables[SALES].rows else tables[LOTS], ()), vat)
            tables, findings = with_table(tables, own.table), [*findings, *own.findings]
        for key in files:
            reading = net_of_vat(readings[key], vat if _has_vat(key, readings) else 0.0)
            tables, findings = merged(tables, reading.table), [*findings, *reading.findings]
        return tables, run.prepare(tables), finding_lines(findings)
    except RefusedError as error:
        raise refused(path, error.findings) from error


def _has_vat(key: str, readings: dict[str, Reading]) -> bool:
    """Sales come from the accounts and lots from elsewhere, so the lots must say so themselves."""
    if len(readings) == 1 or readings[key].includes_vat:
        return True
    return key == SALES and not (readings[SALES].includes_vat is False and readings[LOTS].includes_vat)


def _summary(outlook: run.Outlook) -> Iterator[object]:
    case = outlook.case
    for k in outlook.products:
        name, verdict = quoted(case.products.names[k]), price_sentence(outlook, k)
        if k in outlook.demands:
            total = planned_demand(case, outlook.demands[k].weekly).sum()
            verdict = msg("demand of {total:,.0f} at the list price. {verdict}", total=total, verdict=verdict)
        yield tr("{name}: {message}", name=name, message=verdict)
    if any(not outlook.response(k).doubt for k in outlook.products):
        yield CAVEAT
    if outlook.demands:
        yield trial_sentence(outlook)
    if outlook.offer:
        volumes = [lot["volume"] for lot in expected_lots(outlook, range(1, case.horizon.weeks + 1))]
        yield tr("Expected lots: {count:,}, with {volume:,.0f} m³.", count=len(volumes), volume=sum(volumes))
