"""The forecast command, from files to an input that gives a plan."""

from contextlib import nullcontext

import pytest

from solver import cli
from solver.workbook.digest import digest
from solver.workbook.read_input import read_input
from solver.workbook.write_input import write_input
from solver.workers import InProcess
from tests.histories import Market, days_ago, lots, mill, write_csv

SALES, TRUTH = Market(weeks=50, season=0, moves=0.08, noise=0.1, skips=0).draw(1)
LOTS = lots(1, weeks=20)[0]


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("solver.cli.forecast.Workers", lambda: nullcontext(InProcess()))
    write_input(mill(weeks=2), tmp_path / "mill.xlsx", "en")
    write_csv(tmp_path / "sales.csv", SALES)
    write_csv(tmp_path / "lots.csv", LOTS)
    return lambda words: (cli.main(words.split()), *capsys.readouterr())


def test_from_two_files_to_a_plan(run, tmp_path):
    before = (tmp_path / "mill.xlsx").read_bytes()
    status, text, remarks = run("forecast mill.xlsx --sales sales.csv --lots lots.csv -o next.xlsx")
    assert status == 0 and (tmp_path / "mill.xlsx").read_bytes() == before
    assert all(
        words in text for words in ("Board: demand of", "can reveal", "same as lately", "Pine: expected")
    )
    assert "Warning: Under two years" in remarks
    checked = read_input("next.xlsx")
    assert checked.case.demand.sum() == pytest.approx(TRUTH[:, :2].sum(), rel=0.1)
    assert [len(checked.tables[key].rows) for key in ("sales_history", "lot_history")] == [
        len(SALES),
        len(LOTS),
    ]
    assert run("solve next.xlsx -o plan.xlsx --keep-prices")[0] == 0


def test_next_week_needs_only_the_new_rows(run, tmp_path):
    write_csv(tmp_path / "old.csv", [row for row in SALES if days_ago(row) > 7])
    write_csv(tmp_path / "new.csv", [row for row in SALES if days_ago(row) <= 14])
    run("forecast mill.xlsx --sales old.csv -o first.xlsx --language ru")
    remarks = run("forecast first.xlsx --sales new.csv -o second.xlsx --language en")[2]
    assert "new.csv: It replaces the earlier rows of the same dates: 5." in remarks
    run("forecast mill.xlsx --sales sales.csv -o whole.xlsx")
    assert digest(read_input("second.xlsx").case) == digest(read_input("whole.xlsx").case)


def test_vat_comes_off_the_sales_but_not_off_lots_that_do_not_claim_it(run):
    assert (
        "VAT of 25%" in run("forecast mill.xlsx --sales sales.csv --lots lots.csv --vat 25 -o next.xlsx")[2]
    )
    tables = read_input("next.xlsx").tables
    for key, rows, share in (("sales_history", SALES, 0.8), ("lot_history", LOTS, 1)):
        prices = sum(row["price"] for row in tables[key].records())
        assert prices == pytest.approx(share * sum(row["price"] for row in rows))


@pytest.mark.parametrize(
    ("words", "reason"),
    [
        ("-o next.xlsx", "There is no history"),
        ("--sales sales.csv -o mill.xlsx", "mill.xlsx"),
        ("--sales absent.csv -o next.xlsx", "absent.csv can't be used"),
        ("--sales lots.csv -o next.xlsx", "No column was found for Retailer, Product"),
        ("--sales short.csv -o next.xlsx", "Nothing can be forecast"),
    ],
)
def test_nothing_is_written_without_a_forecast(run, tmp_path, words, reason):
    write_csv(tmp_path / "short.csv", SALES[-5:])
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    status, _, remarks = run(f"forecast mill.xlsx {words}")
    assert status == 2 and reason in remarks
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before
