"""Reading and writing as all the commands do it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable
from pathlib import Path

from solver.cli.console import Exit, UnusableError, say, warn
from solver.language import tr
from solver.model.case import Case
from solver.model.replay import MOST_PER_RULE, Verdict
from solver.workbook.findings import Finding, Severity
from solver.workbook.plan.read import PlanError, ReadPlan, read_plan
from solver.workbook.read_input import read_input
from solver.workbook.safe_save import SaveError, check_target
from solver.workbook.tables import Tables


def finding_lines(findings: Iterable[Finding]) -> list[str]:
    """Each once: a header cell of a demand grid has a finding for every row under it."""
    return list(dict.fromkeys(f"{finding.severity.label}: {finding}" for finding in findings))


def refused(path: Path, findings: Iterable[Finding]) -> UnusableError:
    findings = list(findings)
    errors = len({str(finding) for finding in findings if finding.severity is Severity.ERROR})
    last = tr("{file} can't be used: {count} {count:error|errors}.", file=path.name or path, count=errors)
    return UnusableError(*finding_lines(findings), last)


def load_input(path: Path) -> tuple[Tables, Case]:
    """The input, with its warnings and notes printed."""
    checked = read_input(path)
    if checked.case is None:
        raise refused(path, checked.findings)
    warn(*finding_lines(checked.findings))
    return checked.tables, checked.case


def check_output(path: Path, *protect: Path) -> None:
    """Refuse now, before any long work, a file that could not be written afterwards."""
    try:
        check_target(path, protect)
    except SaveError as error:
        raise UnusableError(error.message) from error
    if path.suffix.lower() != ".xlsx":
        raise UnusableError(tr("{file} must end in .xlsx, or Excel won't open it.", file=path.name))


def load_plan(path: Path, case: Case) -> ReadPlan:
    try:
        read = read_plan(path, case)
    except PlanError as error:
        raise refused(path, error.findings) from error
    warn(*finding_lines(read.findings))
    return read


def broken_rules(verdict: Verdict) -> list[object]:
    counts = Counter(violation.rule for violation in verdict.violations)
    lines: list[object] = [violation.message for violation in verdict.violations]
    if max(counts.values()) >= MOST_PER_RULE:
        lines.append(tr("Only the first {count} breaches of each rule are listed.", count=MOST_PER_RULE))
    return [*lines, tr("The plan is not valid. Rules broken: {count}.", count=len(counts))]


def write_file(path: Path, write: Callable[[], None]) -> Exit:
    try:
        write()
    except SaveError as error:
        warn(error.message)
        return Exit.FAILED
    say(tr("Written: {file}", file=path))
    return Exit.DONE
