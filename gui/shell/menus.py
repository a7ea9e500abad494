"""The menu bar."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

from PySide6.QtGui import QAction, QActionGroup
from PySide6.QtWidgets import QMenu, QMenuBar

from gui.flows.all_flows import Flows
from gui.pages.registry import ALWAYS_LISTED, PAGES
from gui.pages.start import examples
from gui.shell.commands import Commands
from gui.theme import ThemeMode, apply_theme
from solver.language import Language, tr


def make_menu_bar(c: Commands, flows: Flows, choose_language: Callable[[Language | None], None]) -> QMenuBar:
    bar = QMenuBar()
    file = _add(bar.addMenu(tr("&File")), c.open)
    recent = file.addMenu(tr("Recent files"))
    recent.aboutToShow.connect(lambda: _list_recent(recent, flows))
    example_menu = file.addMenu(tr("Examples"))
    for name, title, _ in examples():
        example_menu.addAction(title, partial(flows.opening.open_example, name))
    _add(file, c.template, c.full_template)
    _add(file, None, c.reload, c.in_excel, None, c.save, c.save_as, c.export, None, c.quit)
    _add(bar.addMenu(tr("&Edit")), c.undo, c.redo)
    _add(bar.addMenu(tr("&Plan")), c.run, c.search_longer, c.stop, c.options, None, c.name_run, c.roll)
    _fill_view(bar.addMenu(tr("&View")), flows)
    # Named in both languages, so that it can be found from the wrong one.
    languages = {None: tr("As in the system"), "en": "English", "ru": "Русский"}
    _add_choices(
        bar.addMenu(tr("&Language / Язык")), languages, flows.workspace.settings.language, choose_language
    )
    _add(bar.addMenu(tr("&Help")), c.about)
    return bar


def _add(menu: QMenu, *actions: QAction | None) -> QMenu:
    """None is a separator."""
    for action in actions:
        if action is None:
            menu.addSeparator()
        else:
            menu.addAction(action)
    return menu


def _add_choices(menu: QMenu, titles: dict[Any, str], chosen: object, choose: Callable[[Any], None]) -> None:
    group = QActionGroup(menu)
    for value, title in titles.items():
        action = group.addAction(menu.addAction(title, partial(choose, value)))
        action.setCheckable(True)
        action.setChecked(value == chosen)


def _fill_view(menu: QMenu, flows: Flows) -> None:
    workspace = flows.workspace
    for name in ALWAYS_LISTED:
        entry = PAGES[name]
        menu.addAction(str(entry.title), partial(workspace.page_requested.emit, name)).setShortcut(entry.keys)
    menu.addSeparator()

    def choose_theme(theme: ThemeMode) -> None:
        workspace.settings.theme = theme
        apply_theme(theme)

    themes = {"system": tr("As in the system"), "light": tr("Light"), "dark": tr("Dark")}
    _add_choices(menu.addMenu(tr("Theme")), themes, workspace.settings.theme, choose_theme)


def _list_recent(menu: QMenu, flows: Flows) -> None:
    menu.clear()
    for path in flows.workspace.settings.recent:
        menu.addAction(str(path).replace("&", "&&"), partial(flows.opening.open, path))
    if menu.isEmpty():
        menu.addAction(tr("Nothing yet")).setEnabled(False)
