"""Which two runs stand side by side, and their comparison."""

from __future__ import annotations

from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal

from gui.document.runs import Run
from gui.flows.workspace import Workspace
from solver.language import msg

if TYPE_CHECKING:
    from solver.analysis.compare import Comparison

Pair = tuple[Run, Run]


class Comparing(QObject):
    """Each new run is set against the same first one, since trying ideas on one baseline is the usual way.

    Another workbook starts afresh: its first run is set against the run before, and is the next baseline.
    """

    changed = Signal()  # the comparison has come

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._workspace, self._runs = workspace, workspace.runs
        self.pair: Pair | None = None
        self.comparison: Comparison | None = None  # of the pair
        self.baseline: Run | None = None
        self._asked: tuple[str, str] | None = None  # the titles under which the pair is being compared
        self._runs.added.connect(self._set_against_baseline)
        self._runs.changed.connect(self._drop_removed)
        workspace.inputs.loaded.connect(self._start_afresh)

    def choose(self, first: Run, second: Run) -> None:
        self.baseline = first
        self._set_pair((first, second))

    def work_out(self) -> None:
        """Not before somebody looks, since large plans take a while."""
        from solver.analysis.compare import compare

        if self.pair is None or self._asked == (titles := (self.pair[0].title, self.pair[1].title)):
            return
        self._asked, self.comparison = titles, None

        def done(comparison: Comparison) -> None:
            self.comparison = comparison
            self.changed.emit()

        arguments = (self.pair[0].result, self.pair[1].result, titles)
        self._workspace.call("compare", msg("Comparing…"), compare, arguments, done)

    def comparison_with(self, run: Run) -> Comparison | None:
        return self.comparison if self.pair and run in self.pair else None

    def _set_pair(self, pair: Pair | None) -> None:
        if pair != self.pair:
            self._workspace.abandon("compare")
            self.pair, self.comparison, self._asked = pair, None, None

    def _set_against_baseline(self, run: Run) -> None:
        if first := self.baseline or next(iter(self._runs.all[-2:-1]), None):
            self._set_pair((first, run))
        if self.baseline is None and not run.is_stale(self._workspace.inputs):
            self.baseline = run

    def _start_afresh(self) -> None:
        """A reload is only another what-if."""
        source = self._workspace.inputs.source
        if not (self.baseline and source and source.path and source.path == self.baseline.source.path):
            self.baseline = None

    def _drop_removed(self) -> None:
        runs = self._runs.all
        if self.baseline not in runs:
            self.baseline = None
        if self.pair and not all(run in runs for run in self.pair):
            self._set_pair((runs[-2], runs[-1]) if len(runs) > 1 else None)
