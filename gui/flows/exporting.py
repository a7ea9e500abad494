"""Writing a plan, with whatever has been worked out about it."""

from __future__ import annotations

from pathlib import Path

from gui import workbook_tasks
from gui.dialogs import messages
from gui.document.runs import Run
from gui.flows.analysing import Analysing
from gui.flows.saving import Then, unused_name, write
from gui.flows.workspace import Desk, Notice, open_outside
from solver.language import msg, tr

_NOT_IN_FILE_NAMES = str.maketrans(dict.fromkeys('<>:"/\\|?*', "_"))


class Exporting:
    def __init__(self, desk: Desk, analysing: Analysing) -> None:
        self._desk, self._analysing = desk, analysing

    def export(self, run: Run | None = None, then: Then | None = None, folder: Path | None = None) -> None:
        """Ask where to write a run's plan, by default the one on screen."""
        desk = self._desk
        if run := run or desk.runs.current:
            stem = run.name.translate(_NOT_IN_FILE_NAMES) or tr("{name} plan", name=run.source.stem)
            suggestion = unused_name(folder or desk.folder, stem)
            if path := messages.choose_target(desk.window, tr("Export the plan"), suggestion):
                self.export_to(run, path, then)

    def export_to(self, run: Run, path: Path, then: Then | None = None) -> None:
        desk = self._desk

        def done() -> None:
            desk.runs.set_exported(run)
            desk.settings.remember(path)
            text = msg("The plan is exported to {path}.", path=str(path))
            desk.notify(Notice(text, msg("Open in Excel"), lambda: open_outside(path)))
            if then:
                then()

        answers = [run.answers.get("risk"), run.answers.get("reasons"), self._analysing.comparison_with(run)]
        arguments = (run.result, run.tables, run.source.path, desk.input_paths.copy(), answers)
        write(
            desk,
            workbook_tasks.export,
            arguments,
            path,
            done,
            lambda: self.export(run, then, path.parent),
            "export",
        )
