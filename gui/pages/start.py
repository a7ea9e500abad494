"""The first page: open a workbook, a recent file or an example."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import (
    QHBoxLayout,
    QListWidget,
    QListWidgetItem,
    QPushButton,
    QSizePolicy,
    QVBoxLayout,
    QWidget,
)

from gui.flows.all_flows import Flows
from gui.theme import colours, theme_changed, with_role
from gui.widgets import above, beside, label, plain_tooltip
from solver.language import current_language, tr


def examples() -> list[tuple[str, str, str]]:
    """The file's name, a title and a description."""
    sawmill = "sawmill.ru" if current_language() == "ru" else "sawmill"
    return [
        (sawmill, tr("A sawmill"), tr("Half a year with a kiln, contracts, wagons and credit. Start here.")),
        ("small", tr("Small example"), tr("Four weeks and four products.")),
        ("mill", tr("A whole mill"), tr("Ten months, nine products and 1,509 lots.")),
        ("paper", tr("The paper's case"), tr("The same size, under the published model's own rules.")),
    ]


class _Card(QPushButton):
    """A button with a title and a line of explanation."""

    def __init__(self, title: str, description: str, action: Callable[[], object]) -> None:
        super().__init__()
        self.setAccessibleName(title)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.clicked.connect(lambda: action())
        column = QVBoxLayout(self)
        column.setContentsMargins(14, 10, 14, 10)
        column.setSpacing(2)
        column.addWidget(label(title, "heading"))
        column.addWidget(label(description, "muted", wrap=True))
        column.addStretch()
        theme_changed.connect(self._paint)
        self._paint()

    def _paint(self) -> None:
        c = colours()
        self.setStyleSheet(f"""
            QPushButton {{ background: {c.surface}; border: 1px solid {c.border}; border-radius: 6px; }}
            QPushButton:hover, QPushButton:focus {{ border-color: {c.accent}; }}
            QPushButton:pressed {{ background: {c.grid}; }}
        """)

    def sizeHint(self) -> QSize:
        return QSize(200, self.fontMetrics().lineSpacing() * 3 + 28)


class StartPage(QWidget):
    def __init__(self, flows: Flows) -> None:
        super().__init__()
        self._settings, self._opening = flows.workspace.settings, flows.opening
        self.open_button = with_role(QPushButton(tr("Open a workbook…")), "primary")
        self.open_button.clicked.connect(lambda: flows.opening.choose())
        self.template_button = self._template_button(
            tr("New simple template…"),
            tr("Each product is made from timber and sold in the same week."),
            False,
        )
        self.full_template_button = self._template_button(
            tr("New full template…"),
            tr("With recipes, machines, a store, orders, wagons, credit and price lists."),
            True,
        )
        self.examples = {
            name: _Card(title, description, partial(flows.opening.open_example, name))
            for name, title, description in examples()
        }
        self.recent = QListWidget()
        self.recent.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.recent.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.recent.setStyleSheet("QListWidget { border: none; background: transparent; }")
        self.recent.setCursor(Qt.CursorShape.PointingHandCursor)
        self.recent.itemClicked.connect(self._open_recent)
        self.recent.itemActivated.connect(self._open_recent)
        self._no_recent = label(tr("The workbooks and plans that you open will be listed here."), "muted")
        self._lay_out()
        self._settings.recent_changed.connect(self._list_recent)
        self._list_recent()

    def _template_button(self, title: str, tip: str, full: bool) -> QPushButton:
        button = QPushButton(title)
        button.setToolTip(tip)
        button.setStyleSheet("QPushButton { padding: 6px 18px }")
        button.clicked.connect(lambda: self._opening.start_template(full))
        return button

    def _lay_out(self) -> None:
        purpose = tr(
            "Which lots to buy, what to make, how to ship and what price to ask, "
            "for the highest profit with no cash gap."
        )
        drop_hint = label(tr("or drop a workbook or an exported plan on this window"), "muted")
        column = above(
            label("Timberplan", "title"),
            label(purpose, wrap=True),
            QWidget(minimumHeight=6),
            beside(self.open_button, self.template_button, self.full_template_button, None),
            drop_hint,
            QWidget(minimumHeight=14),
            label(tr("Try an example (synthetic data), then press Run"), "heading"),
            beside(*((card, 1) for card in self.examples.values())),
            QWidget(minimumHeight=14),
            label(tr("Recent files"), "heading"),
            self._no_recent,
            (self.recent, 1),
        )
        column.setMaximumWidth(880)
        row = QHBoxLayout(self)
        row.setContentsMargins(32, 32, 32, 12)
        row.addStretch(1)
        row.addWidget(column, 100)
        row.addStretch(1)

    def _list_recent(self) -> None:
        self.recent.clear()
        for path in self._settings.recent:
            item = QListWidgetItem(f"{path.name}    —    {path.parent}", self.recent)
            item.setToolTip(plain_tooltip(str(path)))
            item.setSizeHint(QSize(0, self.fontMetrics().height() + 10))
        self._no_recent.setVisible(not self._settings.recent)

    def _open_recent(self, item: QListWidgetItem) -> None:
        self._opening.open(self._settings.recent[self.recent.row(item)])
