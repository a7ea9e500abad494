"""Unsaved work as files in a folder, written and read by a helper process.

session.json holds the inputs and lists the plans. Each plan is an ordinary exported workbook, so it
comes back through the same replay as any other, and can be opened by hand. A history may be long, so it has a
file of its own, with a piece on each line, which is written only when the history has changed.
"""

from __future__ import annotations

import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path

from gui import workbook_tasks
from gui.document.source import Source
from solver.model.run import Result
from solver.workbook.safe_save import save_bytes
from solver.workbook.tables import Table, Tables, joined
from solver.workbook.tables.storage import tables_from_json, tables_to_json

RECOVERY_VERSION = 2  # 1 kept the histories among the other tables
SESSION_FILE = "session.json"


@dataclass(frozen=True)
class KeptRun:
    number: int
    name: str
    source: Source


@dataclass(frozen=True, eq=False)
class Session:
    source: Source
    tables: Tables  # without the histories
    modified: bool
    runs: tuple[KeptRun, ...]
    histories: tuple[str, ...]  # the keys of those that have a file


@dataclass(frozen=True, eq=False)
class Recovered:
    inputs: workbook_tasks.Opened
    modified: bool
    runs: list[tuple[KeptRun, workbook_tasks.Opened]]
    lost_runs: int


def _plan_file(folder: Path, number: int) -> Path:
    return folder / f"run-{number}.xlsx"


def _history_file(folder: Path, key: str) -> Path:
    return folder / f"{key}.jsonl"


def _history(folder: Path, key: str) -> Table:
    with _history_file(folder, key).open(encoding="utf-8") as file:
        return joined(tables_from_json(line)[key] for line in file)


def _source_fields(source: Source) -> dict[str, object]:
    return {"name": source.name, "path": source.path and str(source.path), "stamp": source.stamp}


def _source(fields: dict) -> Source:
    return Source(fields["name"], fields["path"] and Path(fields["path"]), tuple(fields["stamp"]))


def store(
    folder: Path,
    session: Session,
    new_histories: Mapping[str, Iterable[Table]],
    new_plans: Mapping[int, tuple[Result, Tables]],
) -> None:
    """The edits go first: they are quick to write, and only the planner can make them again."""
    for key, pieces in new_histories.items():
        lines = (tables_to_json(Tables({key: piece})).encode() for piece in pieces)
        save_bytes(b"\n".join(lines), _history_file(folder, key))
    runs = [
        {"number": run.number, "name": run.name, "source": _source_fields(run.source)} for run in session.runs
    ]
    content = {
        "version": RECOVERY_VERSION,
        "source": _source_fields(session.source),
        "modified": session.modified,
        "runs": runs,
        "histories": session.histories,
        "tables": tables_to_json(session.tables),
    }
    save_bytes(json.dumps(content).encode(), folder / SESSION_FILE)
    for number, (result, tables) in new_plans.items():
        from solver.workbook.plan.write import export_plan

        export_plan(result, _plan_file(folder, number), tables=tables)


def load(folder: Path) -> Recovered | None:
    """None if the session is damaged or comes from a later release."""
    try:
        content = json.loads((folder / SESSION_FILE).read_bytes())
        if content["version"] > RECOVERY_VERSION:
            return None
        source, tables = _source(content["source"]), tables_from_json(content["tables"])
        histories = {key: _history(folder, key) for key in content.get("histories", ())}
        tables = replace(tables, sheets=tables.sheets | histories)
        kept = [KeptRun(run["number"], run["name"], _source(run["source"])) for run in content["runs"]]
        modified = content["modified"]
    except (OSError, ValueError, KeyError, TypeError):
        return None
    plans = [(run, workbook_tasks.open_file(_plan_file(folder, run.number))) for run in kept]
    runs = [(run, plan) for run, plan in plans if isinstance(plan, workbook_tasks.Opened)]
    return Recovered(
        workbook_tasks.Opened(source, tables, workbook_tasks.check(tables)),
        modified,
        runs,
        len(kept) - len(runs),
    )
