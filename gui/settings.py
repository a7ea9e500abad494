"""What the window remembers between sessions, as a JSON file in the user's own folder."""

from __future__ import annotations

import json
import logging
from dataclasses import asdict, fields, replace
from pathlib import Path
from typing import Any, TypeVar

from PySide6.QtCore import QIODevice, QLocale, QObject, QSaveFile, Signal

from gui.theme import ThemeMode
from solver.language import LANGUAGES, Language
from solver.logs import data_folder
from solver.model.run import Method, Options, PaperOptions

SETTINGS_VERSION = 1
MOST_RECENT = 8

T = TypeVar("T", Options, PaperOptions)


def read_json(path: Path) -> dict[str, Any]:
    """The file's object, or an empty one: a damaged file must not keep the window from opening."""
    try:
        content = json.loads(path.read_text(encoding="utf-8"))
    except (OSError, ValueError):
        return {}
    return content if isinstance(content, dict) else {}


def system_language() -> Language:
    preferred = (name[:2] for name in QLocale.system().uiLanguages())
    return next((known for name in preferred for known in LANGUAGES if known == name), "en")


class Settings(QObject):
    """Keys that a later release added are kept, and a value of the wrong kind counts as absent."""

    recent_changed = Signal()
    options_changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._path = data_folder() / "settings.json"
        self._values = read_json(self._path)

    @property
    def language(self) -> Language | None:
        """None follows the system."""
        return next((known for known in LANGUAGES if known == self._values.get("language")), None)

    @language.setter
    def language(self, language: Language | None) -> None:
        self._store("language", language)

    @property
    def theme(self) -> ThemeMode:
        theme = self._values.get("theme")
        return theme if theme in ("light", "dark") else "system"

    @theme.setter
    def theme(self, theme: ThemeMode) -> None:
        self._store("theme", theme)

    @property
    def geometry(self) -> str:
        return str(self._values.get("geometry", ""))

    @geometry.setter
    def geometry(self, geometry: str) -> None:
        self._store("geometry", geometry)

    @property
    def input_charts(self) -> bool:
        return self._values.get("input_charts") is not False

    @input_charts.setter
    def input_charts(self, shown: bool) -> None:
        self._store("input_charts", shown)

    @property
    def options(self) -> Options:
        stored = self._values.get("options")
        if not isinstance(stored, dict):
            return Options()
        method = Method.PAPER if stored.get("method") == Method.PAPER else Method.BEST
        return replace(
            _with_numbers(Options(), stored),
            method=method,
            paper=_with_numbers(PaperOptions(), stored.get("paper")),
        )

    @options.setter
    def options(self, options: Options) -> None:
        self._store("options", asdict(options))
        self.options_changed.emit()

    @property
    def history_choices(self) -> dict[str, Any]:
        """How the planner's files of sales and lots are to be read, by the key of their sheet."""
        stored = self._values.get("history_choices")
        return stored if isinstance(stored, dict) else {}

    @history_choices.setter
    def history_choices(self, choices: dict[str, Any]) -> None:
        self._store("history_choices", choices)

    @property
    def recent(self) -> list[Path]:
        stored = self._values.get("recent")
        return [Path(each) for each in stored if isinstance(each, str)] if isinstance(stored, list) else []

    def remember(self, path: Path) -> None:
        self._set_recent([path, *(each for each in self.recent if each != path)])

    def forget(self, path: Path) -> None:
        self._set_recent([each for each in self.recent if each != path])

    def _set_recent(self, paths: list[Path]) -> None:
        self._store("recent", [str(path) for path in paths[:MOST_RECENT]])
        self.recent_changed.emit()

    def _store(self, key: str, value: object) -> None:
        self._values[key] = value
        # Another window may have stored something since this one read the file.
        content = {"version": SETTINGS_VERSION, **read_json(self._path), key: value}
        try:
            self._path.parent.mkdir(parents=True, exist_ok=True)
        except OSError:
            logging.getLogger(__name__).warning("No folder for the settings", exc_info=True)
        file = QSaveFile(str(self._path))
        if file.open(QIODevice.OpenModeFlag.WriteOnly):
            file.write(json.dumps(content, indent=1).encode())
            file.commit()


def _with_numbers(defaults: T, stored: object) -> T:
    """The defaults with each stored number in its place."""
    if not isinstance(stored, dict):
        return defaults
    numbers: dict[str, Any] = {
        field.name: stored[field.name]
        for field in fields(defaults)
        if isinstance(stored.get(field.name), int | float)
    }
    return replace(defaults, **numbers)
