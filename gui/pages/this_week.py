"""What to do in the plan's first week, ready to print."""

from __future__ import annotations

from PySide6.QtCore import Signal
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QPushButton, QTextBrowser, QWidget

from gui import printing
from gui.pages.base import AnalysisPage, ResultPage, Work
from gui.theme import colours, theme_changed
from gui.widgets import above, beside, label
from solver.analysis.this_week.bids import find_bids
from solver.analysis.this_week.describe import this_week
from solver.language import msg, tr
from solver.model.handout import Handout
from solver.model.run import Options, Result


class ThisWeekPage(AnalysisPage):
    """Only the bids take work, so the rest is shown at once."""

    answer: Handout | None
    doing = msg("Working out the bids…")
    starts_by_itself = True

    pdf_requested = Signal(bytes)

    def __init__(self) -> None:
        super().__init__("", tr("This page says what to buy, make and ship in the plan's first week."), "")

    def work(self, options: Options) -> Work:
        return lambda result, runner, _: this_week(result, find_bids(result, runner))

    def present(self) -> None:
        ResultPage.present(self)

    def build(self) -> QWidget:
        self.text, self.state = QTextBrowser(), label(role="muted", wrap=True)
        self.text.setOpenLinks(False)
        self.text.document().setDocumentMargin(12)
        self.print_button, self.pdf_button = QPushButton(tr("Print…")), QPushButton(tr("Save as PDF…"))
        self.print_button.setShortcut(QKeySequence.StandardKey.Print)
        self.print_button.clicked.connect(lambda: printing.ask_and_print(self, self.handout))
        self.pdf_button.clicked.connect(lambda: self.pdf_requested.emit(printing.as_pdf(self.handout)))
        theme_changed.connect(self.refresh)
        return above(beside(self.print_button, self.pdf_button, (self.state, 1)), (self.text, 1))

    def fill(self, result: Result) -> None:
        self.handout = self.answer or this_week(result)
        self.state.setText(str(self.doing) if self._busy else self._failure)
        place = self.text.verticalScrollBar().value()
        self.text.setHtml(printing.as_html(self.handout, colours()))
        self.text.verticalScrollBar().setValue(place)
