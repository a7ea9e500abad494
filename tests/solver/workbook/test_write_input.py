import re
from itertools import chain
from pathlib import Path

import openpyxl
import pytest

from solver.language import LANGUAGES
from solver.workbook.digest import digest
from solver.workbook.read_input import read_input
from solver.workbook.safe_save import SaveError
from solver.workbook.schema.inputs import OFFERED, SETTINGS, SHEETS
from solver.workbook.tables import edits
from solver.workbook.validate.case import check_tables
from solver.workbook.write_input import write_input, write_template
from tests.cases import workbook
from tests.inputs import clean_book, clean_digest, read, real_book, typed
from tests.spreadsheets import Error, Formula, Merged

DOCS = (Path(__file__).parents[3] / "docs" / "workbook.md").read_text(encoding="utf-8")


@pytest.mark.parametrize("language", LANGUAGES)
def test_the_template_guides_every_column_and_setting(language, tmp_path):
    write_template(tmp_path / "blank.xlsx", language, full=True)
    book = openpyxl.load_workbook(tmp_path / "blank.xlsx")
    assert book.sheetnames == [SHEETS[key].name.text(language) for key in OFFERED]
    for sheet, page in zip(map(SHEETS.get, OFFERED), book, strict=True):
        rules = page.data_validations.dataValidation
        guided = [
            (column, cell, cell.offset(1)) for column, cell in zip(sheet.columns, page[1], strict=False)
        ]
        if sheet.key == "settings":
            guided += [
                (setting, None, row[1])
                for setting, row in zip(SETTINGS.values(), page.iter_rows(2), strict=True)
            ]
        for column, header, below in guided:
            (rule,) = (rule for rule in rules if below.coordinate in rule.sqref)
            note = column.note.render(language)
            assert note in (header.comment.text if header else rule.prompt)
            assert header is None or header.value == column.name.text(language)
        assert all(len(r.prompt) < 255 and len(r.promptTitle) <= 32 and len(r.formula1) <= 255 for r in rules)
        assert not any("$2" in rule.formula1 for rule in rules)  # which breaks when that row is deleted
    assert not any("%" in row[1].number_format for row in book.worksheets[0])


def test_only_what_a_book_uses_is_written(tmp_path):
    tables = edits.reveal(read(clean_book(Payments=real_book()["Payments"])).tables, "routes", "wagon_size")
    write_input(edits.set_settings(tables, credit_limit=5), tmp_path / "input.xlsx", "en")
    book = openpyxl.load_workbook(tmp_path / "input.xlsx")
    assert book.sheetnames == [s.name.en for s in SHEETS.values() if not s.extra or s.key == "payments"]
    assert [cell.value for cell in book["Settings"]["A"]][-2:] == ["Revenue at", "Credit limit"]
    assert [cell.value for cell in book["Routes"][1]][-2:] == ["Week", "Wagon size"]
    assert [book[title][1][-1].value for title in ("Products", "Calendar")] == [
        "Unit cost",
        "Warehouse capacity",
    ]


def test_the_russian_sawmill_is_the_english_one():
    one, other = (read_input(workbook(name)) for name in ("sawmill", "sawmill.ru"))
    assert other.warnings == ()
    for key, table in one.tables.sheets.items():
        pairs = zip(chain(*table.rows), chain(*other.tables[key].rows), strict=True)
        assert all(a == b or (isinstance(a, str) and not b.isascii()) for a, b in pairs)
    case = other.case
    assert not re.search("[a-z]", "".join(case.products.names + case.recipes.names + case.network.nodes))


@pytest.mark.parametrize(("language", "full"), [("en", False), ("ru", False), ("en", True), ("ru", True)])
def test_the_template_can_be_filled_in(language, full, tmp_path):
    write_template(tmp_path / "blank.xlsx", language, full)
    blank = read_input(tmp_path / "blank.xlsx")
    assert [error.cell for error in blank.findings] == ["B2", "B3", "B4", "B5", "", "", ""]
    tables, filled = blank.tables, read(clean_book()).tables
    for key in list(SHEETS)[1:]:
        tables = edits.add_records(tables, key, filled[key].records())
    tables = edits.set_settings(tables, **dict(filled["settings"].rows))
    assert digest(check_tables(tables).case) == clean_digest()


@pytest.mark.parametrize(
    "cells",
    [
        {"Products_B1": "Price, USD"},
        {"Lots_E1": "Volume, t"},
        {"Lots_E3": "1,250"},
        {"Lots_A2": Error()},
        {"Lots_A2": Formula()},
        {"Lots_G1": "Lot", "Lots_G2": "Z"},
        {"Lots_G1": "Price", "Lots_G2": 5},
        {"Lots_G1": "Whole lot", "Lots_G2": "yes", "Lots_H1": "Whole lot", "Lots_H2": "no"},
        {"Products_E1": Error()},
        {"Demand_D2": Merged(30, down=2), "Demand_D3": None},
        {"Settings_A8": "Tail days", "Settings_B8": 5},
    ],
    ids=lambda cells: next(iter(cells)),
)
def test_saving_does_not_make_a_refused_value_good(cells, tmp_path):
    refused = read(typed(**cells))
    write_input(refused.tables, tmp_path / "copy.xlsx", "en")
    assert (refused.case, read_input(tmp_path / "copy.xlsx").case) == (None, None)


def test_the_source_is_not_overwritten(tmp_path):
    path, tables = tmp_path / "input.xlsx", read(clean_book()).tables
    path.write_bytes(b"theirs")
    with pytest.raises(SaveError):
        write_input(tables, path, "en", protect=[path])
    assert path.read_bytes() == b"theirs"


def test_the_reference_lists_every_name_in_both_languages():
    sheets = [SHEETS[key] for key in OFFERED if not SHEETS[key].history]
    columns = [column for sheet in sheets for column in sheet.columns] + list(SETTINGS.values())
    names = [part.name for part in (*sheets, *columns)]
    names += [choice.name for column in columns for choice in column.choices]
    lines = DOCS.splitlines()
    assert [name.en for name in names if not any(name.en in line and name.ru in line for line in lines)] == []
    assert [alias for name in names for alias in name.aliases if alias not in DOCS] == []
