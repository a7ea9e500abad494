"""Writing a plan, with whatever has been worked out about it."""

from __future__ import annotations

from functools import partial
from pathlib import Path

from gui import workbook_tasks
from gui.dialogs import messages
from gui.document.runs import Run
from gui.flows.comparing import Comparing
from gui.flows.saving import Saving, Then, unused_name, write
from gui.flows.workspace import Notice, Workspace
from gui.outside import open_outside
from gui.pages.registry import PAGES
from solver.language import msg, tr
from solver.workbook.safe_save import clean_name


class Exporting:
    def __init__(self, workspace: Workspace, saving: Saving, comparing: Comparing) -> None:
        self._workspace, self._saving, self._comparing = workspace, saving, comparing

    def export(self, run: Run | None = None, then: Then | None = None) -> None:
        """Ask where to write a run's plan, by default the one on screen."""
        workspace = self._workspace
        if (run := run or workspace.runs.current) is None:
            return
        go_on = partial(self._choose_target, run, then)
        answer: int | None = 1
        if workspace.inputs.has_unsaved_history:
            why = tr("A plan does not carry the history of sales and lots, which next week's forecast needs.")
            answers = [tr("Save…"), tr("Don't save")]
            answer = messages.ask(workspace.window, tr("Save the inputs first?"), why, answers)
        if answer == 0:
            self._saving.save(go_on)
        elif answer == 1:
            go_on()

    def _choose_target(self, run: Run, then: Then | None, folder: Path | None = None) -> None:
        stem = clean_name(run.name or tr("{name} plan", name=run.source.stem))
        suggestion = unused_name(folder or self._workspace.folder, stem)
        if path := messages.choose_target(self._workspace.window, tr("Export the plan"), suggestion):
            self.export_to(run, path, then)

    def export_to(self, run: Run, path: Path, then: Then | None = None) -> None:
        workspace = self._workspace

        def done() -> None:
            workspace.runs.set_exported(run)
            workspace.settings.remember(path)
            text = msg("The plan is exported to {path}.", path=str(path))
            workspace.notify(Notice(text, msg("Open in Excel"), lambda: open_outside(path)))
            if then:
                then()

        answers = [*(run.answers.get(name) for name in PAGES), self._comparing.comparison_with(run)]
        inputs = workspace.inputs  # they may have been saved since the run
        source = inputs.source if inputs.source and not run.is_stale(inputs) else run.source
        arguments = (run.result, run.tables, source.path, workspace.input_paths.copy(), answers)
        write(
            workspace,
            workbook_tasks.export,
            arguments,
            path,
            done,
            lambda: self._choose_target(run, then, path.parent),
            "export",
        )

    def save_pdf(self, content: bytes) -> None:
        """Ask where to write the handout of the plan on screen."""
        workspace, result = self._workspace, self._workspace.runs.shown
        stem = f"{tr('This week')} {result.case.horizon.start if result else ''}"
        suggestion = unused_name(workspace.folder, stem, ".pdf")
        if path := messages.choose_target(workspace.window, tr("Save as PDF"), suggestion):
            notice = Notice(
                msg("{path} is saved.", path=str(path)), msg("Open it"), lambda: open_outside(path)
            )
            done, again = partial(workspace.notify, notice), partial(self.save_pdf, content)
            arguments = (content, workspace.input_paths.copy())
            write(workspace, workbook_tasks.write_bytes, arguments, path, done, again, "export")
