import json
import pickle

import pytest

from solver.language import set_language
from solver.workbook.findings import Position
from solver.workbook.read_input import read_input
from solver.workbook.tables import edits
from solver.workbook.tables.storage import VERSION, tables_from_json, tables_to_json
from solver.workbook.validate.case import check_tables
from solver.workbook.write_input import write_input
from tests.inputs import assert_findings, clean_book, day, read, typed


@pytest.fixture(scope="module")
def tables():
    return read(clean_book()).tables


@pytest.mark.parametrize(("language", "volume"), [("en", 1234), ("ru", 1.234)])
def test_typed_text_is_read_in_the_windows_language(tables, language, volume):
    set_language(language)
    edited = edits.set_cells(tables, "lots", {(0, 4): "1,234", (0, 1): "05.03.2024", (0, 6): "да"})
    assert edited["lots"].rows[0] == ("A", day(1), "North", "Logs", volume, 4700, True, None)
    assert tables["lots"].rows[0][4] == 100


def test_a_bad_entry_is_a_finding_until_it_is_typed_over(tables):
    bad = edits.set_cells(tables, "settings", {(2, 1): "plenty"})
    (error,) = check_tables(bad).errors
    assert (error.place, error.position) == ("Settings B4", Position("settings", 2, 1))
    assert edits.set_settings(bad, opening_cash="2 500 000") == tables


def test_cells_keep_their_place_in_the_file_as_rows_come_and_go(tables):
    edited = edits.insert_rows(edits.remove_rows(tables, "lots", [0]), "lots", 0, 2)
    edited = edits.set_cells(edited, "lots", {(3, 4): -1})
    (error,) = check_tables(edited).errors
    assert (error.cell, error.position, edited["lots"].address(0, 4)) == ("E4", Position("lots", 3, 4), "")


def test_pasting_past_the_end_adds_rows(tables):
    edited = edits.set_cells(tables, "regions", {(3, 0): "Far", (3, 1): "9", (3, 7): "spill"})
    assert check_tables(edited).case.regions.delivery_days.tolist() == [2, 7, 9]


def test_unnamed_lots_keep_their_row_numbers_through_edits_and_saving(tmp_path):
    lots = [["Title"], [], *(row[1:] for row in clean_book()["Lots"])]
    tables = read(clean_book(Lots=lots, Locks=[["Kind", "Item", "Value"], ["purchase", 6, 9]])).tables
    tables = edits.remove_rows(tables, "lots", [0])
    tables = edits.add_records(tables, "lots", [{**tables["lots"].records()[0], "lot": None}])
    write_input(tables, tmp_path / "input.xlsx", "en")
    case = read_input(tmp_path / "input.xlsx").case
    assert case.lots.names == ("5", "6", "7")
    assert case.lots.volume[case.locks[0].item] == 70.5


def test_item_columns_follow_their_names(tables):
    edited = edits.set_cells(tables, "timber", {(1, 0): "Chips", (2, 0): "Oak", (2, 1): 5})
    assert edited["norms"].records()[0]["items"] == {"Logs": 3, "Chips": 2, "Oak": None}
    assert edits.remove_rows(edited, "timber", [1, 2])["norms"].items == (
        "Logs",
        "Chips",
    )  # figures are not lost


def test_a_missing_sheet_or_column_can_be_made_good_in_the_tables():
    tables = read(typed(clean_book(Routes=None), Regions_B1="Remoteness")).tables
    assert_findings(
        check_tables(tables).errors, ("Regions A1", "Delivery days is missing"), ("", "Routes is missing")
    )
    tables = edits.add_records(tables, "routes", [{"origin": "Mill", "destination": "East"}])
    assert check_tables(edits.set_cells(tables, "regions", {(0, 1): 1, (1, 1): 2})).errors == ()


@pytest.mark.parametrize(
    "store", [lambda t: tables_from_json(tables_to_json(t)), lambda t: pickle.loads(pickle.dumps(t))]
)
def test_stored_tables_give_the_same_findings(store):
    checked = read(typed(clean_book(Routes=None, Notes=[["x"]]), Nodes_B2="plnat", Lots_B2="03/04/2024"))
    again = check_tables(store(checked.tables))
    assert [f.render("ru") for f in again.findings] == [f.render("ru") for f in checked.findings]
    assert again.findings[0].position == checked.findings[0].position


def test_damaged_or_later_json_is_refused(tables):
    stored = json.loads(tables_to_json(tables))
    later, short = stored | {"version": VERSION + 1}, stored | {"sheets": {"lots": {"rows": [[1]]}}}
    for text in ("", "[]", '{"version": 1}', json.dumps(later), json.dumps(short)):
        with pytest.raises(ValueError):
            tables_from_json(text)


def test_a_long_history_is_pickled_whole_and_stays_out_where_it_is_not_wanted(tables, monkeypatch):
    monkeypatch.setattr("solver.workbook.tables.PIECE_ROWS", 3)
    sales = [{"date": day(-n), "retailer": "East", "product": "Board", "quantity": n} for n in range(1, 9)]
    full = edits.add_records(tables, "sales_history", sales)
    back = pickle.loads(pickle.dumps(full))
    assert back == full and back["sales_history"].origins == full["sales_history"].origins
    assert tables_from_json(tables_to_json(full)) == full != full.without_history() == tables
