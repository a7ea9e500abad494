"""Where the open inputs came from, and what their check found."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

from resources import EXAMPLES
from solver.model.case import Case
from solver.workbook.findings import Finding, Severity

Stamp = tuple[int, ...]


def stamp_of(path: Path | None) -> Stamp:
    """Changes whenever the file is saved. Empty if there is no file."""
    try:
        status = path.stat() if path else None
    except OSError:
        return ()
    return (status.st_mtime_ns, status.st_size) if status else ()


@dataclass(frozen=True)
class Source:
    name: str  # a file's name, for titles
    path: Path | None = None  # None if the inputs came out of an exported plan
    stamp: Stamp = ()  # of the file as it was read or written
    ours: bool = False  # this window wrote it, so it holds nothing that saving again would drop

    @staticmethod
    def of(path: Path, ours: bool = False) -> Source:
        return Source(path.name, path, stamp_of(path), ours)

    @property
    def stem(self) -> str:
        return Path(self.name).stem

    @property
    def users_file(self) -> Path | None:
        """The file, unless it is one of the program's examples."""
        return self.path if self.path and self.path.parent != EXAMPLES else None


@dataclass(frozen=True, eq=False)
class Check:
    case: Case | None  # None if there are errors
    findings: tuple[Finding, ...]
    digest: str = ""  # equal for equal cases
    of_history: tuple[Finding, ...] = ()  # some of the findings

    def count(self, severity: Severity) -> int:
        return sum(finding.severity is severity for finding in self.findings)
