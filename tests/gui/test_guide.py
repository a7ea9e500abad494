"""The guides' small mill, entered as they say."""

import re
from pathlib import Path

import pytest
from PySide6.QtCore import Qt

from solver.language import format_number
from solver.workbook.findings import Position
from solver.workbook.schema.inputs import SHEETS
from tests.gui.driving import CTRL

DOCS = Path(__file__).parents[2] / "docs"
SHEET_AND_TABLE = re.compile(r"^\*\*(\w+)\.\*\* .*\n(?:.+\n)*\n((?:\|.*\n)+)", re.MULTILINE)


@pytest.mark.parametrize(("language", "name"), [("en", "guide.md"), ("ru", "guide.ru.md")])
def test_the_worked_mill_earns_what_the_guide_says(planner, qapp, language, name):
    guide = (DOCS / name).read_text(encoding="utf-8")
    planner.launch(language)
    planner.files.append(planner.folder / "mill.xlsx")
    planner.command("full_template")
    for title, table in SHEET_AND_TABLE.findall(guide):
        [key] = [key for key, sheet in SHEETS.items() if title == getattr(sheet.name, language)]
        lines = (line.split("|")[1:-1] for line in table.splitlines() if "---" not in line)
        qapp.clipboard().setText("\n".join("\t".join(map(str.strip, line)) for line in lines))
        planner.workspace.show_cell(Position(key, 0, 0))
        planner.press(Qt.Key.Key_V, CTRL)
    assert planner.inputs.check.findings == ()
    assert format_number(planner.plan().result.profit).replace("\xa0", " ") in guide
