"""Everything that puts other inputs in the workspace: a workbook, a plan, a template."""

from __future__ import annotations

from pathlib import Path

from gui import workbook_tasks
from gui.dialogs import messages
from gui.document.runs import Run
from gui.document.source import Source
from gui.flows.saving import Saving, Then, unused_name, write_new_input
from gui.flows.workspace import Notice, Workspace
from gui.outside import open_outside
from resources import EXAMPLES
from solver.language import msg, tr
from solver.workbook.findings import Finding
from solver.workbook.safe_save import exists

_FINDINGS_IN_A_BOX = 5


class Opening:
    def __init__(self, workspace: Workspace, saving: Saving) -> None:
        self._workspace, self._saving = workspace, saving

    def make_way(self, then: Then) -> None:
        """Go on with something that replaces the inputs, if the planner lets a run and the edits go."""
        if "run" in self._workspace.lanes:
            text = tr("Opening other inputs stops it. Its best plan so far stays in the list of runs.")
            answers = [tr("Stop it and go on")]
            if messages.ask(self._workspace.window, tr("A run is in progress."), text, answers) is None:
                return
        self._saving.protect_edits(then)

    def choose(self) -> None:
        if path := messages.choose_workbook(self._workspace.window, self._workspace.folder):
            self.open(path)

    def open(self, path: Path) -> None:
        self.make_way(lambda: self._read(path.absolute()))

    def open_example(self, name: str) -> None:
        self.open(EXAMPLES / f"{name}.xlsx")

    def reload(self) -> None:
        if (source := self._workspace.inputs.source) and (path := source.path):
            self.make_way(lambda: self._read(path, reloading=True))

    def start_template(self, full: bool = False) -> None:
        def written(path: Path) -> None:
            text = msg("Fill in the template here, or in Excel and then reload it.")
            self._read(path, Notice(text, msg("Open in Excel"), lambda: open_outside(path)))

        suggestion = unused_name(self._workspace.folder, tr("Timberplan inputs"))
        title, template = tr("Save a blank template"), workbook_tasks.Template(full)
        self.make_way(lambda: write_new_input(self._workspace, template, title, suggestion, written))

    def open_own(self, path: Path, notice: Notice, then: Then | None = None) -> None:
        """A file that this window has just written."""
        self._read(path, notice, then=then)

    def _read(
        self,
        path: Path,
        notice: Notice | None = None,
        reloading: bool = False,
        plans_input: Path | None = None,
        then: Then | None = None,
    ) -> None:
        """With a notice, the file is one that this window has just written."""
        workspace = self._workspace
        before = workspace.inputs.tables

        def adopt(opened: workbook_tasks.Opened) -> None:
            self._adopt(path, opened, notice, reloading)
            if then:
                then()

        def done(opened: workbook_tasks.Opened | workbook_tasks.Refused) -> None:
            if isinstance(opened, workbook_tasks.Refused):
                self._refuse(path, opened)
            elif workspace.inputs.tables is before:
                adopt(opened)
            else:  # edited while the file was being read
                self._saving.protect_edits(lambda: adopt(opened))

        workspace.call(
            "open",
            msg("Reading {name}…", name=path.name),
            workbook_tasks.open_file,
            (path, plans_input),
            done,
        )

    def _adopt(
        self, path: Path, opened: workbook_tasks.Opened, notice: Notice | None, reloading: bool
    ) -> None:
        workspace = self._workspace
        source = Source.of(path, ours=True) if notice else opened.source
        workspace.inputs.load(source, opened.tables, opened.check)
        workspace.notify(notice)
        if path.parent != EXAMPLES:
            workspace.settings.remember(path)
        if opened.result:
            workspace.runs.add(
                Run(opened.result, opened.tables, opened.check.digest, source, path.stem, True)
            )
            workspace.page_requested.emit("overview")
        elif not reloading or (workspace.runs.current and workspace.runs.current.was_cut_short):
            workspace.runs.choose_for(workspace.inputs)
        if opened.check.case is None or not (opened.result or reloading):
            workspace.page_requested.emit("inputs")
        if opened.remarks:
            workspace.notify(self._notice_of(path, opened.remarks))

    def _notice_of(self, path: Path, remarks: tuple[Finding, ...]) -> Notice:
        if len(remarks) == 1 and not remarks[0].place:
            return Notice(remarks[0].message)
        text = msg("{name} is open, with warnings.", name=path.name)
        return Notice(text, msg("Show them"), lambda: self._list(str(text), remarks))

    def _refuse(self, path: Path, refused: workbook_tasks.Refused) -> None:
        window = self._workspace.window
        if exists(path.parent) and not exists(path):  # a share that is out of reach may come back
            self._workspace.settings.forget(path)
        if not refused.needs_input:
            self._list(tr("{name} can't be opened.", name=path.name), refused.findings)
            return
        headline = tr("{name} is a plan that does not carry its input.", name=path.name)
        wanted = messages.ask(window, headline, "", [tr("Choose its input workbook…")]) == 0
        if wanted and (chosen := messages.choose_workbook(window, path.parent)):
            self._read(path, plans_input=chosen)

    def _list(self, headline: str, findings: tuple[Finding, ...]) -> None:
        lines = [str(finding) for finding in findings]
        everything = "\n".join(lines) if len(lines) > _FINDINGS_IN_A_BOX else ""
        messages.warn(self._workspace.window, headline, "\n\n".join(lines[:_FINDINGS_IN_A_BOX]), everything)
