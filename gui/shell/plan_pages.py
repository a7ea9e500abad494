"""Keeps the pages that show a run in step with the document, and carries out what they ask."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QObject

from gui.document.locks import locks_in, with_locks, without_locks
from gui.flows.all_flows import Flows
from gui.pages.base import AnalysisPage, ResultPage
from solver.model.case import Case, Lock
from solver.workbook.findings import Position
from solver.workbook.tables import Tables


class PlanPages(QObject):
    def __init__(self, parent: QObject, flows: Flows) -> None:
        super().__init__(parent)
        self._flows, self._workspace = flows, flows.workspace
        self._pages: dict[str, Any] = {}
        self._open = ""
        self._workspace.runs.changed.connect(self._runs_changed)
        self._workspace.inputs.changed.connect(self._show_inputs)
        flows.analysing.changed.connect(self._show_analysis)
        flows.running.started.connect(self._run_started)
        flows.running.progressed.connect(self._show_progress)
        flows.running.ended.connect(self._run_ended)

    def adopt(self, name: str, page: ResultPage) -> ResultPage:
        flows = self._flows
        self._pages[name] = page
        page.run_requested.connect(flows.running.start)
        page.kept_prices_requested.connect(lambda: flows.running.start(keep_prices=True))
        page.longer_search_requested.connect(flows.running.search_longer)
        page.edit_requested.connect(flows.edit)
        page.locks_requested.connect(lambda locks: self._edit_locks(with_locks, locks))
        page.unlocks_requested.connect(lambda locks: self._edit_locks(without_locks, locks))
        if isinstance(page, AnalysisPage):
            page.analysis_requested.connect(lambda: self._analyse(name))
            page.stop_requested.connect(lambda: flows.analysing.stop(name))
        if name == "this week":
            self._pages[name].pdf_requested.connect(flows.exporting.save_pdf)
        if name == "convergence":
            self._pages[name].scenario_requested.connect(self._show_scenario)
            self._run_started()
            self._show_progress()
        self._show_result(name)
        self._show_inputs()
        return page

    def opened(self, name: str) -> None:
        """Questions that need no choice from the planner are answered as soon as their page is seen."""
        self._open, run, analysing = name, self._workspace.runs.current, self._flows.analysing
        asked = {*run.answers, *analysing.steps, *analysing.failures} if run else {name}
        page = self._pages.get(name)
        if isinstance(page, AnalysisPage) and page.starts_by_itself and name not in asked:
            self._analyse(name)

    def _analyse(self, name: str) -> None:
        page = self._pages[name]
        self._flows.analysing.start(name, page.doing, page.work(self._workspace.settings.options))

    def _runs_changed(self) -> None:
        for name in self._pages:
            self._show_result(name)
        self._show_inputs()
        self.opened(self._open)

    def _show_result(self, name: str) -> None:
        runs, page = self._workspace.runs, self._pages[name]
        whole_run = name == "convergence" or isinstance(page, AnalysisPage)
        result = runs.current.result if whole_run and runs.current else runs.shown
        if page.result is not result and not (name == "convergence" and self._flows.running.attempt):
            page.show_result(result)
            self._show_analysis(name)

    def _show_analysis(self, name: str) -> None:
        run, analysing = self._workspace.runs.current, self._flows.analysing
        if run is None or not isinstance(self._pages.get(name), AnalysisPage):
            return
        if name in analysing.steps:
            self._pages[name].show_busy(*analysing.steps[name])
        elif name in analysing.failures:
            self._pages[name].show_failure(str(analysing.failures[name]))
        else:
            self._pages[name].show_answer(run.answers.get(name))

    def _show_inputs(self) -> None:
        inputs, shown = self._workspace.inputs, self._workspace.runs.shown
        locks = locks_in(inputs.tables, shown.case) if shown else []
        for page in self._pages.values():
            page.inputs = inputs.tables
            page.set_can_run(not inputs.is_refused)
            if list(page.locks) != locks:
                page.show_locks(locks)

    def _run_started(self) -> None:
        if (attempt := self._flows.running.attempt) and (page := self._pages.get("convergence")):
            page.start_run(attempt.case, attempt.options)

    def _show_progress(self) -> None:
        if (progress := self._flows.running.progress) and (page := self._pages.get("convergence")):
            page.show_progress(progress, self._workspace.doing.get("run"))

    def _run_ended(self) -> None:
        run = self._workspace.runs.current
        if page := self._pages.get("convergence"):
            page.show_result(run.result if run else None)

    def _show_scenario(self, number: int) -> None:
        self._workspace.runs.choose(self._workspace.runs.current, number)
        self._workspace.page_requested.emit("overview")

    def _edit_locks(self, change: Callable[[Tables, Case, list[Lock]], Tables], locks: list[Lock]) -> None:
        inputs = self._workspace.inputs
        if shown := self._workspace.runs.shown:
            inputs.edit(change(inputs.tables, shown.case, locks), Position("locks"))
