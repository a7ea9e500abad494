"""Writing input workbooks, and the second try that every write gets."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from gui import workbook_tasks
from gui.dialogs import messages
from gui.document.source import Source, stamp_of
from gui.flows.workspace import Workspace
from solver.language import Message, current_language, msg, tr
from solver.logs import log_error
from solver.workbook.safe_save import exists
from solver.workbook.tables import Tables

Then = Callable[[], object]


def unused_name(folder: Path, stem: str, suffix: str = ".xlsx") -> Path:
    """A suggestion that replaces nothing."""
    path, copies = folder / f"{stem}{suffix}", 1
    while exists(path):
        copies += 1
        path = folder / f"{stem} {copies}{suffix}"
    return path


def write(
    workspace: Workspace,
    task: Callable[..., Message | None],
    arguments: tuple[Any, ...],
    path: Path,
    done: Then,
    choose_again: Then,
    lane: str = "write",
    cancelled: Then = lambda: None,
) -> None:
    """Run `task(path, language, *arguments)`, which returns why it could not write."""

    def ended(problem: Message | None) -> None:
        if problem is None:
            done()
        else:
            workspace.once_kept(lambda: ask(problem))

    def ask(problem: Message) -> None:
        headline = tr("{name} was not written. Nothing is lost.", name=path.name)
        answer = messages.ask(
            workspace.window, headline, str(problem), [tr("Try again"), tr("Choose another…")]
        )
        if answer == 0:
            write(workspace, task, arguments, path, done, choose_again, lane, cancelled)
        elif answer == 1:
            choose_again()
        else:
            cancelled()

    def failed(error: Exception) -> None:
        ended(msg("An unexpected error occurred. Details are in {log}.", log=str(log_error(error))))

    doing = msg("Writing {name}…", name=path.name)
    workspace.call(lane, doing, task, (path, current_language(), *arguments), ended, failed)


def write_new_input(
    workspace: Workspace,
    tables: Tables | workbook_tasks.Template,
    title: str,
    suggestion: Path,
    done: Callable[[Path], object],
    cancelled: Then = lambda: None,
) -> None:
    """Ask where, and write the tables there."""
    path = messages.choose_target(workspace.window, title, suggestion)
    if path is None:
        cancelled()
        return

    def again() -> None:
        write_new_input(workspace, tables, title, unused_name(path.parent, path.stem), done, cancelled)

    def inspected(holds_more: bool) -> None:
        answer = _ask_about_loss(workspace, path) if holds_more else 1
        if answer == 0:
            again()
        elif answer == 1:
            written = partial(done, path)
            write(workspace, workbook_tasks.write_tables, (tables,), path, written, again, "write", cancelled)
        else:
            cancelled()

    if exists(path):
        doing = msg("Reading {name}…", name=path.name)
        workspace.call(
            "write", doing, workbook_tasks.holds_more, (path,), inspected, lambda _: inspected(True)
        )
    else:
        inspected(False)


def _ask_about_loss(workspace: Workspace, path: Path) -> int | None:
    return messages.ask(
        workspace.window,
        tr("{name} holds formulas, or sheets and cells that Timberplan does not use.", name=path.name),
        tr("Timberplan writes only the values of its own tables, so replacing the file would lose the rest."),
        [tr("Save under another name…"), tr("Replace and lose them")],
    )


class Saving:
    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace

    def save(self, then: Then | None = None) -> None:
        """Only a file that this window wrote, and that nobody has changed since, is replaced unasked."""
        self._workspace.typing_must_end.emit()
        source, tables = self._workspace.inputs.source, self._workspace.inputs.tables
        if source and (path := source.path) and source.ours and source.stamp == stamp_of(path):
            saved = self._saved(source, tables, then)
            write(
                self._workspace,
                workbook_tasks.write_tables,
                (tables,),
                path,
                lambda: saved(path),
                lambda: self.save_as(then),
            )
        else:
            self.save_as(then)

    def save_as(self, then: Then | None = None) -> None:
        workspace = self._workspace
        workspace.typing_must_end.emit()
        if source := workspace.inputs.source:
            is_a_copy = tr("{name} edited", name="") in source.stem
            stem = source.stem if is_a_copy else tr("{name} edited", name=source.stem)
            suggestion = unused_name(workspace.folder, stem)
            saved = self._saved(source, workspace.inputs.tables, then)
            write_new_input(workspace, workspace.inputs.tables, tr("Save the inputs"), suggestion, saved)

    def protect_edits(self, then: Then) -> None:
        """Go on with something that replaces the inputs, once their edits are saved or given up."""
        workspace = self._workspace
        workspace.typing_must_end.emit()
        if not (workspace.inputs.source and workspace.inputs.is_modified):
            then()
            return
        question = tr("Save your changes to {name} first?", name=workspace.inputs.source.name)
        answer = messages.ask(workspace.window, question, "", [tr("Save…"), tr("Don't save")])
        if answer == 0:
            self.save(lambda: self.protect_edits(then))
        elif answer == 1:
            then()

    def _saved(self, source: Source, tables: Tables, then: Then | None) -> Callable[[Path], None]:
        def saved(path: Path) -> None:
            self._workspace.settings.remember(path)
            if self._workspace.inputs.source is source:  # else something else was opened meanwhile
                self._workspace.inputs.set_saved(tables, Source.of(path, ours=True))
            if then:
                then()

        return saved
