"""The pages beside their list. A page is made when it is first opened."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QHBoxLayout, QStackedWidget, QVBoxLayout, QWidget

from gui.document.runs import Run
from gui.flows.all_flows import Flows
from gui.flows.workspace import Notice
from gui.pages.base import MARGIN, ResultPage
from gui.pages.registry import PAGES
from gui.shell.banner import Banner
from gui.shell.navigation import Navigation
from gui.shell.plan_pages import PlanPages
from solver.language import joined, msg
from solver.model.run import Result


class Pages(QWidget):
    def __init__(self, flows: Flows) -> None:
        super().__init__()
        self._flows = flows
        self._made: dict[str, QWidget] = {}
        self._plan_pages = PlanPages(self, flows)
        self._after_run = "overview"
        self.current = ""
        self.navigation, self.banner, self._stack = Navigation(), Banner(flows), QStackedWidget()
        self._lay_out()
        self.navigation.chosen.connect(self._chosen)
        flows.workspace.page_requested.connect(self.open)
        flows.running.started.connect(self._run_started)
        flows.running.ended.connect(self._run_ended)
        flows.workspace.runs.changed.connect(self._list_pages)
        flows.workspace.inputs.changed.connect(self._list_pages)
        self._list_pages()

    def _lay_out(self) -> None:
        # The banner is under the page, so that tabs and rows stay where they are as it comes and goes.
        inset = QHBoxLayout()
        inset.setContentsMargins(MARGIN, 0, MARGIN, 0)
        inset.addWidget(self.banner)
        column = QVBoxLayout()
        column.setContentsMargins(0, 4, 0, 0)
        column.addWidget(self._stack, 1)
        column.addLayout(inset)
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.setSpacing(0)
        row.addWidget(self.navigation)
        row.addLayout(column, 1)

    def __getitem__(self, name: str) -> QWidget:
        if name not in self._made:
            self._made[name] = self._make(name)
            self._stack.addWidget(self._made[name])
        return self._made[name]

    def open(self, name: str) -> None:
        if name == self.current:
            return
        self.current = name
        self.navigation.setCurrentItem(self.navigation.place_of(name))
        page = self[name]
        self.banner.set_about_plan(self._shows_plan)
        self._plan_pages.opened(name)
        self._stack.setCurrentWidget(page)

    def _chosen(self, name: str) -> None:
        if name != self.current:  # else `open` moved the list, not the planner
            self._flows.workspace.move_on()
            self.open(name)

    def _make(self, name: str) -> QWidget:
        kind = PAGES[name].load()
        return self._plan_pages.adopt(name, kind()) if issubclass(kind, ResultPage) else kind(self._flows)

    @property
    def _shows_plan(self) -> bool:
        return isinstance(self[self.current], ResultPage) and self.current != "convergence"

    def _run_started(self) -> None:
        """Whoever reruns from a page of the plan wants to see that page again."""
        if self.current != "no plan":  # which only interrupted the last run
            self._after_run = self.current if self._shows_plan or self.current == "compare" else "overview"
        self.open("convergence")
        self._list_pages()

    def _run_ended(self, run: Run | None) -> None:
        if self._flows.running.no_plan:
            self.open("no plan")
        elif self.current in ("convergence", "no plan"):
            self.open(self._after_run if run else "inputs")
        if run and self.current != "overview":
            self._tell_doubt(run.result)
        self._list_pages()

    def _tell_doubt(self, result: Result) -> None:
        """What Overview says first must not be missed by one who is on another page."""
        running, workspace = self._flows.running, self._flows.workspace
        if result.gap_warning:
            doubt = Notice(result.gap_warning, msg("Search longer"), running.search_longer)
        elif result.gain_may_be_loss or result.gain_rests_on_default:
            keep = partial(running.start, keep_prices=True)
            doubt = Notice(result.gain_sentences[0], msg("Keep current prices"), keep)
        else:
            return
        earlier = [workspace.notice.text] if workspace.notice else []
        workspace.notify(replace(doubt, text=joined([doubt.text, *earlier])))

    def _list_pages(self) -> None:
        workspace = self._flows.workspace
        case = workspace.runs.shown.case if workspace.runs.shown else workspace.inputs.check.case
        for name, entry in PAGES.items():
            if entry.needs:
                is_idle = not (case and entry.needs(case))
                if is_idle and name == self.current:
                    self.open("overview")
                self.navigation.place_of(name).setHidden(is_idle)
        self.navigation.place_of("no plan").setHidden(self._flows.running.no_plan is None)
