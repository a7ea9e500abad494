"""What reading and checking have to say about a workbook."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from enum import StrEnum
from typing import NamedTuple

from solver.language import Language, Message, msg

# One mistake copied down a long column must not bury the others.
MOST_ALIKE = 100


class Severity(StrEnum):
    ERROR = "error"
    WARNING = "warning"
    NOTE = "note"

    @property
    def label(self) -> Message:
        return {"error": msg("Error"), "warning": msg("Warning"), "note": msg("Note")}[self.value]


class Position(NamedTuple):
    """A place in `Tables`."""

    sheet: str  # its key
    row: int | None = None
    column: int | None = None


SHEET_NAMES, NAMES = "sheets", "names"


class Unknown(NamedTuple):
    """Words in a workbook that the planner can say the meaning of."""

    scope: str  # SHEET_NAMES, NAMES, or for a column or a setting the key of its sheet
    text: str
    likely: str = ""  # the key, or the name, that it probably means


@dataclass(frozen=True)
class Finding:
    severity: Severity
    message: Message
    sheet: str = ""  # its title in the file; empty for the file as a whole
    cell: str = ""
    position: Position | None = None
    unknown: Unknown | None = field(default=None, compare=False)

    @property
    def place(self) -> str:
        return f"{self.sheet} {self.cell}".strip()

    def render(self, language: Language | None = None) -> str:
        text = self.message.render(language)
        return f"{self.place}: {text}" if self.place else text

    def __str__(self) -> str:
        return self.render()


class RefusedError(Exception):
    """A file or a sheet that can't be read at all."""

    def __init__(self, *findings: Finding) -> None:
        super().__init__(*findings)
        self.findings = findings

    def __str__(self) -> str:
        return "\n".join(map(str, self.findings))


def refusal(message: Message, sheet: str = "", cell: str = "") -> RefusedError:
    return RefusedError(Finding(Severity.ERROR, message, sheet, cell))


class Report:
    """Collects findings, and folds a long run of alike ones into a count."""

    def __init__(self) -> None:
        self._kept: list[Finding] = []
        self._counts: Counter[tuple[object, ...]] = Counter()
        self._first_folded: dict[tuple[object, ...], Finding] = {}

    def add(self, finding: Finding) -> None:
        column = finding.position.column if finding.position else None
        kind = (finding.severity, finding.sheet, column, finding.message.template)
        self._counts[kind] += 1
        if self._counts[kind] <= MOST_ALIKE:
            self._kept.append(finding)
        else:
            self._first_folded.setdefault(kind, finding)

    def extend(self, findings: Iterable[Finding]) -> None:
        """Add findings that have been folded already."""
        self._kept.extend(findings)

    @property
    def refused(self) -> bool:
        return any(finding.severity is Severity.ERROR for finding in self._kept)

    def findings(self) -> tuple[Finding, ...]:
        """Errors, then warnings, then notes; each by sheet and row."""
        found = self._kept + [
            replace(
                first,
                message=msg(
                    "{first} From here on, cells with a finding like this: {count:,}.",
                    first=first.message,
                    count=self._counts[kind] - MOST_ALIKE,
                ),
            )
            for kind, first in self._first_folded.items()
        ]
        severities, sheets = list(Severity), list(dict.fromkeys(finding.sheet for finding in found))

        def order(finding: Finding) -> tuple[int, int, int]:
            row = finding.position.row if finding.position else None
            return severities.index(finding.severity), sheets.index(finding.sheet), -1 if row is None else row

        return tuple(sorted(found, key=order))
