"""The list of pages at the window's left."""

from __future__ import annotations

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtWidgets import QFrame, QListWidget, QListWidgetItem

from gui.pages.registry import PAGES
from gui.theme import colours, mix, theme_changed
from solver.language import tr

_NAME_ROLE = Qt.ItemDataRole.UserRole


class Navigation(QListWidget):
    chosen = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self._items: dict[str, QListWidgetItem] = {}
        self.setAccessibleName(tr("Pages"))
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        for name, entry in PAGES.items():
            if entry.heading:
                self._add_heading(str(entry.heading))
            self._add_page(name, str(entry.title))
        widest = max(self.fontMetrics().horizontalAdvance(item.text()) for item in self._items.values())
        self.setFixedWidth(max(widest + 44, 132))
        self.currentItemChanged.connect(self._announce)
        theme_changed.connect(self._paint)
        self._paint()

    def place_of(self, name: str) -> QListWidgetItem:
        return self._items[name]

    def _add_page(self, name: str, title: str) -> None:
        self._items[name] = item = QListWidgetItem(title, self)
        item.setData(_NAME_ROLE, name)
        item.setSizeHint(QSize(0, self.fontMetrics().height() + 16))

    def _add_heading(self, title: str) -> None:
        item = QListWidgetItem(title.upper(), self)
        font = self.font()
        font.setPointSizeF(font.pointSizeF() * 0.82)
        item.setFont(font)
        item.setFlags(Qt.ItemFlag.NoItemFlags)
        item.setTextAlignment(Qt.AlignmentFlag.AlignBottom)
        item.setSizeHint(QSize(0, self.fontMetrics().height() + 18))

    def _announce(self, item: QListWidgetItem | None) -> None:
        if item:
            self.chosen.emit(item.data(_NAME_ROLE))

    def _paint(self) -> None:
        c = colours()
        self.setStyleSheet(f"""
            QListWidget {{
                background: {c.surface}; border-right: 1px solid {c.border}; padding: 6px; outline: 0;
            }}
            QListWidget::item {{ padding: 0 6px; border-radius: 4px; color: {c.text}; }}
            QListWidget::item:hover {{ background: {c.grid}; }}
            QListWidget::item:disabled {{ color: {c.muted}; background: none; padding-bottom: 3px; }}
            QListWidget::item:selected {{ background: {mix(c.surface, c.accent, 0.22)}; }}
        """)
