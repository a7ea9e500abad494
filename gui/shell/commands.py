"""The actions that the menus and the toolbar share, and when each is available."""

from __future__ import annotations

from collections.abc import Callable

from PySide6.QtCore import QObject
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QWidget

from gui.dialogs import messages
from gui.dialogs.about import AboutDialog
from gui.dialogs.options import OptionsDialog, describe_options
from gui.dialogs.run_name import ask_run_name
from gui.flows.all_flows import Flows
from gui.outside import open_outside
from gui.shell.icons import icon
from gui.theme import theme_changed
from solver.language import tr


class Commands(QObject):
    def __init__(self, window: QWidget, flows: Flows) -> None:
        super().__init__(window)
        self._flows, self._workspace = flows, flows.workspace
        workspace, add = flows.workspace, self._action
        self.open = add(tr("Open…"), flows.opening.choose, "Ctrl+O")
        self.template = add(tr("New simple template…"), flows.opening.start_template, "Ctrl+N")
        self.full_template = add(tr("New full template…"), lambda: flows.opening.start_template(full=True))
        self.reload = add(tr("Reload from disk"), flows.opening.reload, "Ctrl+R")
        self.in_excel = add(tr("Open the input file in Excel"), self._open_in_excel)
        self.save = add(tr("Save inputs"), flows.saving.save, "Ctrl+S")
        self.save_as = add(tr("Save inputs as…"), flows.saving.save_as, "Ctrl+Shift+S")
        self.export = add(tr("Export the plan…"), flows.exporting.export, "Ctrl+E")
        self.quit = add(tr("Exit"), window.close, "Ctrl+Q")
        self.undo = add(tr("Undo"), self._undo, "Ctrl+Z")
        self.redo = add(tr("Redo"), workspace.inputs.redo, "Ctrl+Y", "Ctrl+Shift+Z")
        self.run = add(tr("Run"), flows.running.start, "F5")
        self.stop = add(tr("Stop"), flows.stop, "Shift+F5")
        self.search_longer = add(tr("Search longer"), flows.running.search_longer)
        self.options = add(tr("Run options…"), self._choose_options, "Ctrl+F5")
        self.name_run = add(tr("Name this run…"), self._name_run, "Ctrl+K")
        self.roll = add(tr("Next week…"), flows.next_week.start, "Ctrl+Shift+N")
        self.about = add(tr("About Timberplan"), lambda: messages.confirmed(AboutDialog(window)))
        self.export.setIconText(tr("Export"))
        self._paint()
        self._enable()
        theme_changed.connect(self._paint)
        for signal in (
            workspace.changed,
            workspace.inputs.changed,
            workspace.runs.changed,
            workspace.settings.options_changed,
        ):
            signal.connect(self._enable)
        flows.analysing.changed.connect(self._enable)

    def _action(self, text: str, slot: Callable[[], object], *keys: str) -> QAction:
        action = QAction(text, self)
        action.setIconText(text.rstrip("…"))
        action.setShortcuts([QKeySequence(key) for key in keys])
        action.setToolTip(f"{text} ({keys[0]})" if keys else text)
        action.triggered.connect(lambda: slot())
        return action

    def _paint(self) -> None:
        for name in ("open", "save", "export", "undo", "redo", "run", "stop", "options", "roll"):
            getattr(self, name).setIcon(icon(name))

    def _enable(self) -> None:
        workspace, source = self._workspace, self._workspace.inputs.source
        writing, has_plan = workspace.is_writing, workspace.runs.current is not None
        for action, enabled in (
            (self.template, not writing),
            (self.full_template, not writing),
            (self.reload, source and source.path),
            (self.in_excel, source and source.users_file),
            (self.save, source and not writing),
            (self.save_as, source and not writing),
            (self.export, has_plan and not writing),
            (self.undo, workspace.inputs.can_undo),
            (self.redo, workspace.inputs.can_redo),
            (self.run, (source or "open" in workspace.lanes) and not self._flows.running.is_active),
            (self.stop, self._flows.can_stop),
            (self.search_longer, has_plan and not self._flows.running.is_active),
            (self.name_run, has_plan),
            (self.roll, has_plan and not writing),
        ):
            action.setEnabled(bool(enabled))
        # Options last from one session to the next, so unusual ones stay in sight.
        unusual = describe_options(workspace.settings.options)
        self.options.setIconText(tr("Options: {unusual}", unusual=unusual) if unusual else tr("Options"))

    def _choose_options(self) -> None:
        workspace = self._workspace
        dialog = OptionsDialog(workspace.window, workspace.settings.options, workspace.jobs.threads)
        if messages.confirmed(dialog):
            workspace.settings.options = dialog.options()

    def _undo(self) -> None:
        self._workspace.typing_must_end.emit()
        self._workspace.inputs.undo()

    def _name_run(self) -> None:
        if run := self._workspace.runs.current:
            ask_run_name(self._workspace.window, self._workspace.runs, run)

    def _open_in_excel(self) -> None:
        if (source := self._workspace.inputs.source) and source.users_file:
            open_outside(source.users_file)
