"""What the planner has said that a sheet, a column or a name of their own means.

It is kept in the user's folder, not with a workbook, as next week's file will have another name.
"""

from __future__ import annotations

import contextlib
import json
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace

from solver.logs import data_folder
from solver.workbook.findings import NAMES, SHEET_NAMES, Finding, Severity, Unknown
from solver.workbook.formats.cells import plain_text
from solver.workbook.safe_save import save_bytes
from solver.workbook.schema.inputs import SETTINGS, SHEETS
from solver.workbook.tables import Tables
from solver.workbook.text.names import NameIndex, fold
from solver.workbook.text.values import is_figure

VERSION = 1
LEFT_OUT = ""
NAME_LISTS = ("products", "timber", "regions", "nodes", "machines")  # the sheets whose names the others use
_FILE = "meanings.json"
_RECIPE_ITEMS = ("timber", "machines", "products")

Question = tuple[Unknown, dict[str, str]]  # with its possible meanings and their titles


@dataclass(frozen=True)
class Meanings:
    # By an `Unknown`'s scope and folded text: the key of a sheet or a column, a name, or LEFT_OUT.
    said: Mapping[str, Mapping[str, str]] = field(default_factory=dict)

    @staticmethod
    def load() -> Meanings:
        """A damaged file must not keep a workbook from opening."""
        try:
            stored = json.loads((data_folder() / _FILE).read_text(encoding="utf-8"))["meanings"]
            return Meanings({scope: {t: str(m) for t, m in texts.items()} for scope, texts in stored.items()})
        except (OSError, ValueError, LookupError, TypeError, AttributeError):
            return Meanings()

    def save(self) -> None:
        """Raises SaveError."""
        with contextlib.suppress(OSError):  # saving says what is wrong
            data_folder().mkdir(parents=True, exist_ok=True)
        text = json.dumps({"version": VERSION, "meanings": self.said}, indent=1)
        save_bytes(text.encode(), data_folder() / _FILE)

    def of(self, scope: str, text: str) -> str | None:
        return self.said.get(scope, {}).get(fold(text))

    def told(self, answers: Mapping[Unknown, str | None]) -> Meanings:
        """None forgets an earlier answer."""
        said = {scope: dict(texts) for scope, texts in self.said.items()}
        for unknown, meaning in answers.items():
            said.setdefault(unknown.scope, {}).pop(fold(unknown.text), None)
            if meaning is not None:
                said[unknown.scope][fold(unknown.text)] = meaning
        return Meanings({scope: texts for scope, texts in said.items() if texts})

    def quieted(self, finding: Finding) -> Finding:
        """What the planner has chosen to leave out needs no more warnings."""
        unknown = finding.unknown
        is_settled = unknown is not None and self.of(unknown.scope, unknown.text) == LEFT_OUT
        return replace(finding, severity=Severity.NOTE) if is_settled else finding


def questions(tables: Tables, findings: Iterable[Finding]) -> Iterator[Question]:
    """Each thing in a workbook that the planner can explain, once."""
    asked = set()
    for finding in findings:
        for unknown, choices in _asked_by(finding, tables):
            if (key := (unknown.scope, fold(unknown.text))) not in asked:
                asked.add(key)
                yield unknown, choices


def _asked_by(finding: Finding, tables: Tables) -> Iterator[Question]:
    unknown, position = finding.unknown, finding.position
    if unknown and unknown.scope == NAMES:
        lists = map(tables.names, NAME_LISTS)
        yield unknown, {name: name for names in lists if unknown.likely in names for name in names}
    elif unknown and unknown.scope == SHEET_NAMES:
        yield unknown, {key: sheet.name.text() for key, sheet in SHEETS.items()}
    elif unknown and unknown.scope in SHEETS:
        columns = SETTINGS.values() if unknown.scope == "settings" else SHEETS[unknown.scope].columns
        yield unknown, {column.key: column.name.text() for column in columns}
    elif position and position.column is not None and finding.severity is not Severity.NOTE:
        table, own = tables[position.sheet], len(SHEETS[position.sheet].columns)
        is_item = (position.sheet, position.column) == ("recipes", SHEETS["recipes"].index("item"))
        homes = _RECIPE_ITEMS if is_item else filter(None, [table.sheet.column(position.column).refers])
        names = NameIndex(name for home in homes for name in tables.names(home))
        if position.column >= own:
            text = table.items[position.column - own]
        else:
            text = "" if position.row is None else plain_text(table.rows[position.row][position.column])
        # A name that is a number could not be told from the figures beside it.
        if text and names.names and names.find(text) is None and not is_figure(text):
            yield Unknown(NAMES, text, names.suggest(text) or ""), {name: name for name in names.names}
