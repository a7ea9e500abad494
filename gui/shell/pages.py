"""The pages beside their list. A page is made when it is first opened."""

from __future__ import annotations

from PySide6.QtWidgets import QHBoxLayout, QStackedWidget, QVBoxLayout, QWidget

from gui.document.runs import Run
from gui.flows.all_flows import Flows
from gui.pages.base import MARGIN
from gui.shell.banner import Banner
from gui.shell.navigation import Navigation
from gui.shell.plan_pages import PLAN_PAGES, PlanPages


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
        self._offer_explanation()

    def _lay_out(self) -> None:
        inset = QHBoxLayout()
        inset.setContentsMargins(MARGIN, 0, MARGIN, 0)
        inset.addWidget(self.banner)
        column = QVBoxLayout()
        column.setContentsMargins(0, 4, 0, 0)
        column.addLayout(inset)
        column.addWidget(self._stack, 1)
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
        self.banner.set_about_plan(name in PLAN_PAGES)
        page = self[name]
        self._plan_pages.opened(name)
        self._stack.setCurrentWidget(page)

    def _chosen(self, name: str) -> None:
        if name != self.current:  # else `open` moved the list, not the planner
            self._flows.workspace.move_on()
            self.open(name)

    def _make(self, name: str) -> QWidget:
        # Imported here, so that the first window waits only for the Start page.
        match name:
            case "start":
                from gui.pages.start import StartPage

                return StartPage(self._flows)
            case "inputs":
                from gui.pages.inputs import InputsPage

                return InputsPage(self._flows)
            case "no plan":
                from gui.pages.no_plan import NoPlanPage

                return NoPlanPage(self._flows)
            case "compare":
                from gui.pages.compare import ComparePage

                return ComparePage(self._flows)
        return self._plan_pages.make(name)

    def _run_started(self) -> None:
        """Whoever reruns from a page of the plan wants to see that page again."""
        self._after_run = self.current if self.current in (*PLAN_PAGES, "compare") else "overview"
        self.open("convergence")
        self._offer_explanation()

    def _run_ended(self, run: Run | None) -> None:
        if self._flows.running.no_plan:
            self.open("no plan")
        elif self.current in ("convergence", "no plan"):
            self.open(self._after_run if run else "inputs")
        self._offer_explanation()

    def _offer_explanation(self) -> None:
        self.navigation.place_of("no plan").setHidden(self._flows.running.no_plan is None)
