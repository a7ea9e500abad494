import io
import re
import struct
import subprocess
import sys
from pathlib import Path

import pytest
from openpyxl import Workbook

from solver.workbook.digest import digest
from solver.workbook.formats.calamine import CalamineFailedError, Values
from solver.workbook.read_input import read_input
from tests.cases import DATA, PUBLIC, workbook
from tests.inputs import (
    assert_findings,
    assert_refused,
    assert_same_as_clean,
    clean_book,
    clean_digest,
    read,
    read_bytes,
    typed,
)
from tests.spreadsheets import (
    DATE,
    PERCENT,
    WRITERS,
    Error,
    Far,
    Formula,
    Merged,
    compound_file,
    ods,
    unzipped,
    xls,
    xlsb,
    xlsb_record,
    xlsx,
    zipped,
)

every_format = pytest.mark.parametrize("form", WRITERS)


@pytest.mark.parametrize("path", sorted((DATA / "same-as-small").iterdir()), ids=lambda path: path.name)
def test_samples_are_the_same_as_small(path):
    checked = read_input(path)
    assert checked.warnings == ()
    assert digest(checked.case) == digest(read_input(workbook("small")).case)


def test_small_is_read_right():
    case = read_input(workbook("small")).case
    assert (case.horizon.days, case.horizon.tail_days, case.fixed_cost) == (28, 6, 500_000)
    assert case.products.unit_cost.tolist() == [1200, 1500.5, 2100, 2400]
    assert case.norms[:, 0, 0].tolist() == [3, 2]
    assert (case.lots.volume.sum(), case.demand.sum(), case.in_transit.sum()) == (51_129, 3571, 2400)
    assert (case.lots.day[1], case.lots.arrival[1]) == (0, 5)
    assert case.network.route_name(0) == "Plant → Khabarovsk"


@pytest.mark.skipif(not PUBLIC.exists(), reason="the published problems are not here")
def test_published_problems_are_read():
    assert [len(read_input(PUBLIC / f"{n}.xlsx").case.network.origin) for n in ("egout", "cap41")] == [
        55,
        816,
    ]


def test_refused_samples_name_their_cells():
    def errors(name):
        return read_input(workbook(f"refused/{name}")).errors

    assert_findings(errors("uncached-formula"), ("Products H3", "no saved value", "Excel"))
    assert_findings(errors("error-cell"), ("Products D2", "#N/A"))
    assert_findings(
        errors("four-mistakes"),
        ("Lots C7", 'Did you mean "Irkutsk"'),
        ("Lots E12", "-40", "negative"),
        ("Routes C4", '"many" is not a number'),
        ("Demand C9", "Veneer"),
    )


@pytest.mark.parametrize("form", ["ods", "xls", "xlsx"])
def test_error_cells_saved_by_libreoffice(form):
    checked = read_input(DATA / "refused" / f"libreoffice-errors.{form}")
    assert_findings(checked.errors, ("Products E2", "#DIV/0!"), ("Lots F4", "#N/A"))
    assert checked.tables.has_formulas
    assert checked.tables["lots"].rows[1][2] == "North"  # merged with the cell above
    assert checked.tables["routes"].rows[2][2] is None  # a formula that gives ""
    assert checked.tables.setting("max_price_change") == 0.006  # shown as 0.60% beside a % in its name


@every_format
@pytest.mark.parametrize("is_1904", [False, True])
def test_dates_and_day_numbers_in_both_systems(form, is_1904):
    serial = 45355 - 1462 * is_1904
    assert_same_as_clean(typed(Lots_B2=serial, Lots_B3=f"{serial}"), form, is_1904=is_1904)


@every_format
def test_the_format_is_told_by_content(form):
    assert digest(read_bytes(WRITERS[form](clean_book()), "Лес и план.xlsm").case) == clean_digest()


@every_format
def test_error_cells(form):
    book = typed(Products_E3=Error("#DIV/0!"), Routes_C4=Error(), Lots_A5=Error("#REF!"), Lots_H9=Error())
    errors = [error for error in read(book, form).errors if "blank" not in str(error)]
    assert_findings(errors, ("Products E3", "#DIV/0!"), ("Lots A5", "#REF!"), ("Routes C4", "#N/A"))


@pytest.mark.parametrize("form", ["xlsx", "xls", "ods"])
def test_formulas_with_no_saved_value(form):
    assert_refused(typed(Products_E3=Formula()), ("Products E3", "no saved value"), form=form)


def test_formulas_that_a_library_saved_as_zero():
    parts = unzipped(xlsx(typed(Products_E3=Formula(0))))
    assert read_bytes(zipped(parts)).case.products.unit_cost[1] == 0
    parts["xl/workbook.xml"] = parts["xl/workbook.xml"].replace(
        b"</sheets>", b'</sheets><calcPr fullCalcOnLoad="1"/>'
    )
    assert_findings(read_bytes(zipped(parts)).errors, ("Products E3", "no saved value"))


@every_format
def test_formulas_give_their_saved_value(form):
    checked = read(typed(Products_E3=Formula(77.5)), form)
    assert checked.case.products.unit_cost[1] == 77.5
    assert checked.tables.has_formulas
    assert not read(clean_book(), form).tables.has_formulas


@every_format
def test_merged_cells(form):
    assert_same_as_clean(typed(Demand_A2=Merged(1, down=3), Demand_A3=None, Demand_A4=None), form)


@every_format
@pytest.mark.parametrize("value", [0.6, "0,6", "0,6 %", PERCENT(0.006)])
def test_a_percentage_is_divided_once(form, value):
    assert_same_as_clean(typed(Settings_A6="Max daily price change, %", Settings_B6=value), form)


def each_part(change):
    return lambda parts: {name: change(data) if "sheet" in name else data for name, data in parts.items()}


def with_sheet(link):
    def change(parts):
        added = f'<sheet name="Module1" sheetId="99" state="veryHidden" r:id="{link}"/></sheets>'.encode()
        return parts | {"xl/workbook.xml": parts["xl/workbook.xml"].replace(b"</sheets>", added)}

    return change


QUIRKS = {
    "a sheet with no part": with_sheet(""),
    "a sheet with a lost link": with_sheet("rId77"),
    "backslashes": lambda parts: {name.replace("/", "\\"): data for name, data in parts.items()},
    "capitals": lambda parts: {name.replace("sheet0", "Sheet0"): data for name, data in parts.items()},
    "absolute targets": lambda parts: {
        n: d.replace(b'Target="works', b'Target="/xl/works') for n, d in parts.items()
    },
    "no content types": lambda parts: {name: data for name, data in parts.items() if "Content" not in name},
    "another main part": lambda parts: {
        name.replace("workbook.xml", "book.xml"): data.replace(b"workbook.xml", b"book.xml")
        for name, data in parts.items()
    },
    "prefixes": each_part(
        lambda xml: re.sub(rb"<(/?)(?=\w)", rb"<\1x:", xml).replace(b"xmlns=", b"xmlns:x=")
    ),
    "single quotes": each_part(lambda xml: xml.replace(b'"', b"'")),
    "byte order mark": each_part(lambda xml: b"\xef\xbb\xbf" + xml),
    "utf-16": each_part(
        lambda xml: ('<?xml version="1.0" encoding="UTF-16"?>' + xml.decode()).encode("utf-16")
    ),
    "indented": each_part(lambda xml: re.sub(rb"(<(?:row|c|v)\b)", rb"\n  \1", xml)),
    "no addresses": each_part(lambda xml: re.sub(rb' r="[AB]?\d+"', b"", xml)),
    "far formatting": each_part(
        lambda xml: xml.replace(
            b"</sheetData>", b'<row r="1048576"><c r="XFD1048576" s="1"/></row></sheetData>'
        )
    ),
    "far empty text": each_part(
        lambda xml: xml.replace(
            b"</sheetData>", b'<row r="999999"><c r="XFD999999" s="1"></c></row></sheetData>'
        )
    ),
}


@pytest.mark.parametrize("quirk", QUIRKS)
def test_packaging_quirks(quirk):
    checked = read_bytes(zipped(QUIRKS[quirk](unzipped(xlsx(clean_book())))))
    assert checked.findings == ()
    assert digest(checked.case) == clean_digest()
    damaged = read_bytes(zipped(QUIRKS[quirk](unzipped(xlsx(typed(Products_B3=Error()))))))
    assert_findings(damaged.errors, ("Products B3", "#N/A"))


def test_a_zip_whose_two_headers_disagree_is_read():
    book = Workbook()
    for title, rows in typed(Lots_A2="A_x000D_", Lots_G1="Whole lot", Lots_G2=False).items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(file := io.BytesIO())
    data = re.sub(rb"(?s)(PK\x03\x04\x14\0\0\0\x08\0)..", rb"\1AA", file.getvalue())  # each part's time
    with pytest.raises(CalamineFailedError):
        Values(data)
    assert digest(read_bytes(data).case) == clean_digest()


@pytest.mark.parametrize("form", ["xlsx", "xls", "xlsb"])
def test_a_panic_in_calamine_is_not_shown(form, capfd):
    checked = read(typed(Lots_B2=DATE(-1e18)), form)
    expected = ("Lots B2", "is not a date") if form == "xlsx" else ("Lots", "save it from there as .xlsx")
    assert_findings(checked.errors, expected)
    assert capfd.readouterr().err == ""


def test_xlsb_cells_that_calamine_passes_over_are_refused():
    parts = unzipped(xlsb(clean_book()))
    short_number = xlsb_record(16, struct.pack("<Id", 0, 5))
    name = "xl/worksheets/sheet4.bin"
    parts[name] = parts[name].replace(xlsb_record(146), short_number + xlsb_record(146))
    assert_findings(read_bytes(zipped(parts)).errors, ("Regions", "Save the file as .xlsx"))


def locked_ods():
    return zipped(unzipped(ods(clean_book())) | {"META-INF/manifest.xml": "<manifest:encryption-data/>"})


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (b"", "empty"),
        (b"Product;Price\nBoard;5\n", "not a workbook"),
        (b"<html><table></table></html>", "not a workbook"),
        (zipped({"word/document.xml": "<w/>"}), "not a workbook"),
        (compound_file("WordDocument", b"text"), "not a workbook"),
        (compound_file("EncryptedPackage", b"secret"), "Unprotect Workbook"),
        (xls(clean_book(), password=True), "password"),
        (locked_ods(), "password"),
        *((write(clean_book())[:1000], "cut short") for write in WRITERS.values()),
        ((DATA / "small.plan.xlsx").read_bytes(), "a plan, not an input"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_files_that_are_refused_whole(data, words):
    checked = read_bytes(data)
    assert_findings(checked.findings, ("", words))
    assert not checked.opened


def test_paths_that_are_no_workbook(tmp_path):
    assert_findings(read_input(tmp_path / "none.xlsx").findings, ("", "There is no file", "none.xlsx"))
    assert_findings(read_input(tmp_path).findings, ("", "is a folder"))
    assert_findings(read_bytes(b"\x05owner", "~$mill.xlsx").findings, ("", "lock file", "Open mill.xlsx"))


def test_a_file_that_is_held_open_is_read(tmp_path):
    path = tmp_path / "input.xlsx"
    path.write_bytes(xlsx(clean_book()))
    with path.open("r+b"):
        assert read_input(path).case is not None


@every_format
def test_a_stray_value_nearby_or_on_another_sheet_does_no_harm(form):
    assert_same_as_clean(typed(clean_book(Scratch=[[Far(6000, 255)]]), Lots_H1=Far(3000, 30)), form)


def run_python(code, *arguments):
    root = Path(__file__).parents[3]
    done = subprocess.run([sys.executable, "-c", code, *arguments], cwd=root, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout.splitlines()


def test_limits_hold_under_a_memory_cap(tmp_path):
    def stray(row, column):
        return typed(Lots_H1=Far(row, column))

    repeated = unzipped(ods(clean_book()))
    repeated["content.xml"] = repeated["content.xml"].replace(
        b"</table:table>",
        b'<table:table-row table:number-rows-repeated="900000"><table:table-cell office:value-type="float" '
        b'office:value="1" table:number-columns-repeated="16384"/></table:table-row></table:table>',
        1,
    )
    unaddressed = QUIRKS["prefixes"](unzipped(xlsx(stray(5999, 16383))))
    bomb = bytearray(xlsx(clean_book()))
    struct.pack_into("<I", bomb, bomb.rfind(b"PK\1\2") + 24, 600 << 20)  # the last part's unpacked size
    understated = bytearray(xlsx(clean_book(Demand=[["x" * 100_000]])))
    struct.pack_into("<I", understated, understated.rfind(b"xl/worksheets/sheet8") - 22, 10)
    files = [
        *((write(stray(5999, 16383)), "Lots XFD6000: .*limit") for write in (xlsx, xlsb, ods)),
        *((write(stray(1_048_575, 16383)), "Lots XFD1048576: .*limit") for write in (xlsx, xlsb, ods)),
        (xlsx(stray(1_048_575, 0)), "Lots A1048576: .*limit"),
        (xls(stray(65535, 255)), "Lots IV65536: .*limit"),
        (xls(clean_book(**{f"S{n}": [[Far(65535, 255)]] for n in range(9)})), "S0 IV65536: .*limit"),
        (zipped(repeated), "Settings XFD.*limit"),
        (zipped(unaddressed), "Lots XFD6000: .*limit"),
        (bomb, ".*limit of 500 MB"),
        (understated, ".*damaged"),
        (b"PK\3\4" + bytes(51 << 20), ".*limit of 50 MB"),
    ]
    for number, (data, _) in enumerate(files):
        (tmp_path / str(number)).write_bytes(data)
    lines = run_python(
        "import os, sys\n"
        "os.environ['OPENBLAS_NUM_THREADS'] = '1'\n"
        "if sys.platform == 'linux':\n"
        "    import resource\n"
        "    resource.setrlimit(resource.RLIMIT_AS, (3 << 30, 3 << 30))\n"
        "from solver.workbook.read_input import read_input\n"
        "for path in sys.argv[1:]:\n"
        "    print(read_input(path).errors[0])",
        *(str(tmp_path / str(number)) for number in range(len(files))),
    )
    assert [
        line for line, (_, pattern) in zip(lines, files, strict=True) if not re.match(pattern, line)
    ] == []


def test_reading_imports_nothing_heavy():
    code = (
        "import sys; from solver.workbook.read_input import read_input; assert read_input(sys.argv[1]).case\n"
        "print([name for name in ('openpyxl', 'scipy', 'mip', 'PySide6') if name in sys.modules])"
    )
    assert run_python(code, str(workbook("small"))) == ["[]"]
