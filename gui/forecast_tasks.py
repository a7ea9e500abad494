"""The Forecast page's work, as functions for a helper process. They import no Qt."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from pathlib import Path

from solver.forecast.choices import Choices
from solver.forecast.files import Reading, try_reading
from solver.forecast.review import Decisions, Review, review
from solver.forecast.run import Outlook
from solver.language import Language, set_language
from solver.workbook.tables import Tables


def read_files(files: Sequence[tuple[Path, Mapping[str, Choices]]], tables: Tables) -> list[Reading]:
    return [try_reading(path, choices, tables) for path, choices in files]


def review_in(language: Language, tables: Tables, outlook: Outlook, decisions: Decisions) -> Review:
    set_language(language)  # of the notes on Last forecast
    return review(tables, outlook, decisions)
