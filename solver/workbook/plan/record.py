"""What an exported plan carries in its hidden sheet: its input, and the story of its run.

The record is JSON, compressed with zlib and written as Base64 over as many cells as it needs. Excel
and LibreOffice keep it through a save, and zlib's checksum shows if it was touched.
"""

from __future__ import annotations

import base64
import hashlib
import json
import zlib
from collections.abc import Iterable
from dataclasses import asdict, astuple, dataclass, fields
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from solver.language import Message
from solver.model.gain import Gain
from solver.model.plan import Plan
from solver.model.run import Iteration, Method, Options, PaperOptions, Result, Status
from solver.workbook.digest import digest
from solver.workbook.formats.cells import spoken
from solver.workbook.schema.fields import Name
from solver.workbook.size_limits import MAX_UNPACKED_MB, MEGABYTE
from solver.workbook.tables import Tables
from solver.workbook.tables.storage import tables_from_json, tables_to_json

SHEET = "Timberplan"
VERSION = 1
_MARK = "data:"  # begins each cell, so that none looks like a number or a formula
_CELL_LENGTH = 30_000
T = TypeVar("T", Options, PaperOptions)


@dataclass(frozen=True, eq=False)
class PlanRecord:
    tables: Tables | None
    input_path: str | None
    input_digest: str
    prices_digest: str
    profit: float
    options: Options
    status: Status
    seconds: float
    profit_at_current_prices: float | None
    bound: float | None
    history: tuple[Iteration, ...]
    notes: tuple[Message, ...]
    gain_range: tuple[Gain, ...]


def prices_digest(plan: Plan) -> str:
    """Blind to the last digits, which a save in Excel may change."""
    return hashlib.sha256(np.round(plan.prices, 6).astype("<f8").tobytes()).hexdigest()[:16]


def encode(result: Result, tables: Tables | None, input_path: Path | None) -> list[str]:
    """The texts of the sheet's cells."""
    stored = {
        "version": VERSION,
        "tables": tables and tables_to_json(tables.without_history()),
        "input_path": input_path and str(input_path.absolute()),
        "input_digest": digest(result.case),
        "prices_digest": prices_digest(result.plan),
        "profit": result.profit,
        "options": asdict(result.options),
        "status": result.status,
        "seconds": result.seconds,
        "profit_at_current_prices": result.profit_at_current_prices,
        "bound": result.bound,
        "history": [astuple(iteration) for iteration in result.history],
        # Rendered, since a later release may word the same note differently.
        "notes": [[note.render("en"), note.render("ru")] for note in result.notes],
        "gain_range": [astuple(gain) for gain in result.gain_range],
    }
    text = base64.b64encode(zlib.compress(json.dumps(stored, default=np.generic.item).encode(), 3)).decode()
    return [_MARK + text[start : start + _CELL_LENGTH] for start in range(0, len(text), _CELL_LENGTH)]


def decode(cells: Iterable[object]) -> PlanRecord:
    """Raises ValueError if the record is damaged or comes from a later release."""
    text = "".join(cell[len(_MARK) :] for cell in cells if isinstance(cell, str) and cell.startswith(_MARK))
    try:
        unpacker = zlib.decompressobj()
        content = unpacker.decompress(base64.b64decode(text), MAX_UNPACKED_MB * MEGABYTE)
        stored = json.loads(content)
        if not unpacker.eof or stored["version"] > VERSION:
            raise ValueError("a record that is cut short, or of a later version")
        return _record(stored)
    except (zlib.error, KeyError, TypeError) as error:
        raise ValueError("a damaged record") from error


def _record(stored: dict[str, Any]) -> PlanRecord:
    options = stored["options"]
    options |= {"method": Method(options["method"]), "paper": _known(PaperOptions, options["paper"])}
    return PlanRecord(
        tables=stored["tables"] and tables_from_json(stored["tables"]),
        input_path=stored["input_path"],
        input_digest=stored["input_digest"],
        prices_digest=stored["prices_digest"],
        profit=stored["profit"],
        options=_known(Options, options),
        status=Status(stored["status"]),
        seconds=stored["seconds"],
        profit_at_current_prices=stored["profit_at_current_prices"],
        bound=stored["bound"],
        history=tuple(Iteration(*row[:4], tuple(row[4])) for row in stored["history"]),  # type: ignore
        notes=tuple(spoken(Name(*texts)) for texts in stored["notes"]),
        gain_range=tuple(Gain(*row) for row in stored.get("gain_range", ())),  # release 1.0 had none
    )


def _known(kind: type[T], values: dict[str, Any]) -> T:
    """Options come and go between releases; those that this one lacks are left out."""
    return kind(**{field.name: values[field.name] for field in fields(kind) if field.name in values})
