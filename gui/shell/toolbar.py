"""The toolbar: the main commands, and which plan the pages show."""

from __future__ import annotations

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QStandardItemModel
from PySide6.QtWidgets import QComboBox, QSizePolicy, QToolBar, QToolButton, QWidget

from gui.document.runs import Run
from gui.flows.workspace import Workspace
from gui.shell.commands import Commands
from solver.language import tr


def _chooser(tip: str, characters: int) -> QComboBox:
    box = QComboBox()
    box.setToolTip(tip)
    box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    box.setMinimumContentsLength(characters)
    box.setMinimumWidth(110)  # it shrinks rather than hide behind the toolbar's overflow button
    return box


class ToolBar(QToolBar):
    def __init__(self, commands: Commands, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self.setMovable(False)
        self.setIconSize(QSize(20, 20))
        self.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.addActions([commands.open, commands.save, commands.undo, commands.redo])
        self.addSeparator()
        self.addActions([commands.run, commands.stop, commands.options])
        self.addSeparator()
        self.addActions([commands.export, commands.roll])
        for action in (commands.save, commands.undo, commands.redo):
            if isinstance(button := self.widgetForAction(action), QToolButton):
                button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonIconOnly)
        spring = QWidget()
        spring.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        self.addWidget(spring)
        self.runs = _chooser(tr("The run that the pages show"), 26)
        self.scenarios = _chooser(tr("The scenario whose plan the pages show"), 14)
        self._runs_slot, self._scenarios_slot = self.addWidget(self.runs), self.addWidget(self.scenarios)
        self.runs.setPlaceholderText(tr("Earlier runs"))
        self.runs.activated.connect(self._choose_run)
        self.scenarios.activated.connect(self._choose_scenario)
        workspace.runs.changed.connect(self._list_runs)
        workspace.inputs.changed.connect(self._list_runs)
        self._list_runs()

    def _choose_run(self, place: int) -> None:
        self._workspace.runs.choose(self._workspace.runs.all[place])

    def _choose_scenario(self, place: int) -> None:
        self._workspace.runs.choose(self._workspace.runs.current, self.scenarios.itemData(place))

    def _list_runs(self) -> None:
        runs, inputs = self._workspace.runs, self._workspace.inputs
        self.runs.clear()
        for run in runs.all:
            self.runs.addItem(tr("{run}, stale", run=run.title) if run.is_stale(inputs) else run.title)
        self.runs.setCurrentIndex(runs.all.index(runs.current) if runs.current else -1)
        self._runs_slot.setVisible(bool(runs.all))
        self._list_scenarios(runs.current)

    def _list_scenarios(self, run: Run | None) -> None:
        scenarios = run.result.scenarios if run else ()
        model = self.scenarios.model()
        self.scenarios.clear()
        self.scenarios.addItem(tr("Expected case"), 0)
        for place, scenario in enumerate(scenarios, 1):
            self.scenarios.addItem(tr("Scenario {number}", number=scenario.number), scenario.number)
            if scenario.plan is None and isinstance(model, QStandardItemModel):
                model.item(place).setText(tr("Scenario {number}: no plan", number=scenario.number))
                model.item(place).setEnabled(False)
        self.scenarios.setCurrentIndex(self.scenarios.findData(self._workspace.runs.scenario))
        self._scenarios_slot.setVisible(bool(scenarios))
