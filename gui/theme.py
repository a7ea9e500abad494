"""The light and dark looks, and the colours that products and timbers keep everywhere."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal, TypeVar

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QApplication, QWidget

from solver.model.report import PRODUCT_COLOURS

ThemeMode = Literal["system", "light", "dark"]
AnyWidget = TypeVar("AnyWidget", bound=QWidget)


@dataclass(frozen=True)
class Colours:
    dark: bool
    window: str
    surface: str  # cards, tables and charts
    stripe: str
    text: str
    muted: str
    border: str
    grid: str
    accent: str
    good: str
    warning: str
    bad: str
    locked: str  # behind a locked value


LIGHT = Colours(
    dark=False, window="#f3f4f6", surface="#ffffff", stripe="#f7f8fa", text="#1c2128", muted="#5b6470",
    border="#d3d7dd", grid="#e7e9ed", accent="#1a66b8", good="#17734a", warning="#946200", bad="#bb2d1b",
    locked="#fdf0c8",
)  # fmt: skip
DARK = Colours(
    dark=True, window="#1b1e23", surface="#24282f", stripe="#292e36", text="#e6e9ee", muted="#a0a9b6",
    border="#414854", grid="#343a44", accent="#62a9f0", good="#62cf9b", warning="#edb949", bad="#ff8a78",
    locked="#54481f",
)  # fmt: skip

BLUE, AMBER, RED, GREY, PURPLE, BROWN, ORANGE, KHAKI, SLATE, CYAN = PRODUCT_COLOURS
_TIMBER_SEQUENCE = (BROWN, KHAKI, SLATE, CYAN, ORANGE, PURPLE, GREY, AMBER, BLUE, RED)
# Past ten, hues repeat at another lightness, which every reader can tell apart.
_SHADES = (("#ffffff", 0.0), ("#ffffff", 0.4), ("#000000", 0.3), ("#30c090", 0.4))


def mix(colour: str, other: str, share: float) -> str:
    """`colour` moved by `share` of the way to `other`."""
    first, second = QColor(colour), QColor(other)
    channels = ((first.red(), second.red()), (first.green(), second.green()), (first.blue(), second.blue()))
    return "#" + "".join(f"{round(a + (b - a) * share):02x}" for a, b in channels)


def _nth_colour(sequence: tuple[str, ...], number: int) -> str:
    lap, place = divmod(int(number), len(sequence))
    return mix(sequence[place], *_SHADES[lap % len(_SHADES)])


def product_colour(product: int) -> str:
    return _nth_colour(PRODUCT_COLOURS, product)


def timber_colour(timber: int) -> str:
    return _nth_colour(_TIMBER_SEQUENCE, timber)


class _Theme(QObject):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.mode: ThemeMode | None = None
        self.colours = LIGHT

    def choose(self, mode: ThemeMode) -> None:
        hints = QApplication.styleHints()
        if self.mode is None:
            # The native Windows styles ignore parts of a palette.
            QApplication.setStyle("Fusion")
            hints.colorSchemeChanged.connect(self.repaint)
        self.mode = mode
        schemes = {"light": Qt.ColorScheme.Light, "dark": Qt.ColorScheme.Dark}
        hints.setColorScheme(schemes.get(mode, Qt.ColorScheme.Unknown))  # for the title bar
        self.repaint()

    def repaint(self) -> None:
        system_is_dark = QApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark
        self.colours = DARK if self.mode == "dark" or (self.mode == "system" and system_is_dark) else LIGHT
        application, sheet = QApplication.instance(), _style_sheet(self.colours)
        if isinstance(application, QApplication) and application.styleSheet() != sheet:
            application.setPalette(_palette(self.colours))
            application.setStyleSheet(sheet)
            self.changed.emit()


_theme = _Theme()
theme_changed = _theme.changed


def apply_theme(mode: ThemeMode = "system") -> None:
    _theme.choose(mode)


def colours() -> Colours:
    return _theme.colours


def with_role(widget: AnyWidget, role: str | None) -> AnyWidget:
    """Give a widget one of the style sheet's roles."""
    if widget.property("role") != role:
        widget.setProperty("role", role)
        widget.style().unpolish(widget)
        widget.style().polish(widget)
    return widget


def _palette(c: Colours) -> QPalette:
    role = QPalette.ColorRole
    palette = QPalette(QColor(c.stripe), QColor(c.window))
    for colour, roles in (
        (c.surface, (role.Base, role.ToolTipBase)),
        (c.stripe, (role.AlternateBase,)),
        (c.text, (role.Text, role.WindowText, role.ButtonText, role.ToolTipText)),
        (c.muted, (role.PlaceholderText,)),
        (c.accent, (role.Highlight, role.Link, role.Accent)),
        (c.window if c.dark else c.surface, (role.HighlightedText,)),
        (c.stripe, (role.Button,)),
    ):
        for each in roles:
            palette.setColor(each, QColor(colour))
    for each in (role.Text, role.WindowText, role.ButtonText):
        palette.setColor(
            QPalette.ColorGroup.Disabled, each, QColor(mix(c.muted, c.window, 0.15 if c.dark else 0.4))
        )
    return palette


def _style_sheet(c: Colours) -> str:
    points = QApplication.font().pointSizeF()
    box = "1px solid"
    return f"""
        QLabel[role="title"] {{ font-size: {points * 1.5:.1f}pt; font-weight: 600; }}
        QLabel[role="figure"] {{ font-size: {points * 1.55:.1f}pt; font-weight: 600; }}
        QLabel[role="heading"] {{ font-weight: 600; }}
        QLabel[role="muted"] {{ color: {c.muted}; }}
        QLabel[role="good"] {{ color: {c.good}; }}
        QLabel[role="warning"] {{ color: {c.warning}; }}
        QLabel[role="bad"] {{ color: {c.bad}; }}
        QFrame[role="card"] {{ background: {c.surface}; border: {box} {c.border}; border-radius: 6px; }}
        QFrame[role="banner"] {{ background: {c.locked}; border: {box} {c.warning}; border-radius: 6px; }}
        QPushButton[role="primary"] {{
            background: {c.accent}; color: {c.window if c.dark else c.surface};
            border: {box} {c.accent}; border-radius: 4px; padding: 6px 18px; font-weight: 600;
        }}
        QPushButton[role="primary"]:hover {{ background: {mix(c.accent, c.text, 0.2)}; }}
        QPushButton[role="primary"]:focus {{ border-color: {c.text}; }}
        QPushButton[role="primary"]:disabled {{
            background: {c.grid}; color: {c.muted}; border-color: {c.border};
        }}
        QCheckBox::indicator:unchecked, QRadioButton::indicator:unchecked {{
            background: {c.surface}; border: {box} {c.muted}; border-radius: 2px; width: 12px; height: 12px;
        }}
        QRadioButton::indicator:unchecked {{ border-radius: 7px; }}
        QCheckBox::indicator:unchecked:disabled {{ border-color: {c.border}; }}
        QTabBar::tab {{
            color: {c.muted}; background: transparent; padding: 5px 10px;
            border: none; border-bottom: 2px solid {c.grid};
        }}
        QTabBar::tab:hover {{ background: {c.grid}; }}
        QTabBar::tab:selected {{
            color: {c.text}; background: {mix(c.window, c.accent, 0.18)}; border-bottom-color: {c.accent};
        }}
        QTabBar::tab:focus {{ background: {mix(c.window, c.accent, 0.32)}; }}
        QTableView {{ border: {box} {c.border}; gridline-color: {c.grid}; }}
        QHeaderView {{ background: {c.surface}; }}
        QHeaderView::section {{
            background: {c.window}; color: {c.muted}; padding: 3px 5px;
            border: none; border-right: {box} {c.grid}; border-bottom: {box} {c.border};
        }}
        QToolTip {{ background: {c.surface}; color: {c.text}; border: {box} {c.border}; padding: 4px; }}
    """
