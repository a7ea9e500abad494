"""The Forecast page's work, as functions for a helper process. They import no Qt."""

from __future__ import annotations

import pickle
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from solver.forecast.choices import Choices
from solver.forecast.files import Reading, try_reading
from solver.forecast.gather import Gathered, gather
from solver.forecast.review import Decisions, Review, review
from solver.forecast.run import Outlook
from solver.language import Language, set_language
from solver.workbook.tables import Table, Tables


@dataclass(frozen=True, eq=False)
class Packed:
    """A file as it was read. Its rows stay pickled, in which form they take a fifth of the memory."""

    reading: Reading  # with no rows
    count: int
    table: bytes


def read_files(files: Sequence[tuple[Path, Mapping[str, Choices]]], tables: Tables) -> list[Packed]:
    readings = (try_reading(path, choices, tables) for path, choices in files)
    return [
        Packed(replace(each, table=Table(each.table.sheet)), len(each.table.rows), pickle.dumps(each.table))
        for each in readings
    ]


def gather_files(tables: Tables, files: Sequence[Packed], choices: Mapping[str, Choices]) -> Gathered:
    return gather(tables, [replace(each.reading, table=pickle.loads(each.table)) for each in files], choices)


def review_in(language: Language, tables: Tables, outlook: Outlook, decisions: Decisions) -> Review:
    set_language(language)  # of the notes on Last forecast
    return review(tables, outlook, decisions)
