"""The Last forecast sheet, by which a figure of the forecast's is told from one of the planner's."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterable
from typing import Any, NamedTuple

from solver.workbook.formats.cells import Cell
from solver.workbook.tables import Tables, edits
from solver.workbook.text.names import fold

SHEET = "last_forecast"
PRODUCT_FIGURES = (
    "elasticity", "elasticity_low", "elasticity_high", "rise_elasticity", "cut_elasticity",
    "min_price", "max_price",
)  # fmt: skip

Record = dict[str, Any]


class Subject(NamedTuple):
    figure: str
    product: str = ""  # or timber
    retailer: str = ""
    week: float | None = None

    @property
    def folded(self) -> Subject:
        return Subject(self.figure, fold(self.product), fold(self.retailer), self.week)


class Marks:
    def __init__(self, tables: Tables) -> None:
        self._records = {
            Subject(
                each["figure"], str(each["product"] or ""), str(each["retailer"] or ""), each["week"]
            ).folded: each
            for each in tables[SHEET].records()
            if each["figure"]
        }

    def is_own(self, subject: Subject, value: Cell) -> bool:
        """Whether the cell holds just what the forecast wrote."""
        written = self._records.get(subject.folded, {}).get("value")
        return isinstance(value, float) and isinstance(written, float) and math.isclose(value, written)

    def is_changed(self, subject: Subject, value: Cell) -> bool:
        """Whether the planner has put another figure there. To clear a cell is to hand it back."""
        return value is not None and subject.folded in self._records and not self.is_own(subject, value)

    def put(self, subject: Subject, value: float | None, note: str | None = None) -> None:
        names = {"product": subject.product or None, "retailer": subject.retailer or None}
        self._records[subject.folded] = subject._asdict() | names | {"value": value, "note": note}

    def remove(self, subjects: Iterable[Subject]) -> None:
        for subject in subjects:
            self._records.pop(subject.folded, None)

    def forget_demand(self, products: Iterable[str]) -> None:
        folded = set(map(fold, products))
        self.remove([each for each in self._records if each.figure == "demand" and each.product in folded])

    def stored_in(self, tables: Tables) -> Tables:
        """The few figures that a planner may want to read come before the many of Demand."""
        order = sorted(
            self._records, key=lambda each: (each.week or 0, each.product, each.retailer, each.figure)
        )
        return edits.set_records(tables, SHEET, [self._records[each] for each in order])

    def released(self, tables: Tables, products: Collection[str]) -> Tables:
        """With only the planner's figures left on these products' rows."""
        table = tables["products"]
        places = {key: table.sheet.index(key) for key in PRODUCT_FIGURES}
        blanks = {
            (at, place): None
            for at, row in enumerate(table.rows)
            for key, place in places.items()
            if row[0] in products and self.is_own(Subject(key, str(row[0])), row[place])
        }
        return edits.set_cells(tables, "products", blanks)
