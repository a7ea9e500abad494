"""Message boxes and file choosers. Their text is always plain, since it can hold a user's names."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QFileDialog, QMessageBox, QWidget

from solver.language import tr
from solver.workbook.safe_save import exists

WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")
TEXT_SUFFIXES = (".csv", ".txt")


def confirmed(dialog: QDialog) -> bool:
    """Show a modal dialog. It can be read until control returns to the event loop."""
    accepted = dialog.exec() == QDialog.DialogCode.Accepted
    dialog.deleteLater()
    return accepted


def _box(parent: QWidget | None, icon: QMessageBox.Icon, headline: str, text: str) -> QMessageBox:
    box = QMessageBox(parent)
    box.setWindowTitle("Timberplan")
    box.setIcon(icon)
    # Qt guesses the format of a box's informative text, so all of it goes in the main text.
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(f"{headline}\n\n{text}".strip())
    return box


def warn(parent: QWidget | None, headline: str, text: str = "", details: str = "") -> None:
    box = _box(parent, QMessageBox.Icon.Warning, headline, text)
    box.setDetailedText(details)
    box.setEscapeButton(box.addButton(QMessageBox.StandardButton.Ok))
    confirmed(box)


def ask(parent: QWidget, headline: str, text: str, answers: Sequence[str], cancel: str = "") -> int | None:
    """The index of the chosen answer, of which the first is the default, or None for Cancel."""
    box = _box(parent, QMessageBox.Icon.Question, headline, text)
    buttons = [box.addButton(answer, QMessageBox.ButtonRole.AcceptRole) for answer in answers]
    box.setDefaultButton(buttons[0])
    box.setEscapeButton(box.addButton(cancel or tr("Cancel"), QMessageBox.ButtonRole.RejectRole))
    confirmed(box)
    return next((index for index, button in enumerate(buttons) if button is box.clickedButton()), None)


def choose_workbook(parent: QWidget, folder: Path) -> Path | None:
    return _choose(parent, tr("Open a workbook or a plan"), folder, tr("Workbooks"), WORKBOOK_SUFFIXES)


def choose_records(parent: QWidget, folder: Path) -> Path | None:
    suffixes = (*WORKBOOK_SUFFIXES, *TEXT_SUFFIXES)
    return _choose(parent, tr("Open a file of lots or sales"), folder, tr("Workbooks and CSV"), suffixes)


def _choose(parent: QWidget, title: str, folder: Path, kind: str, suffixes: Sequence[str]) -> Path | None:
    kinds = f"{kind} ({' '.join(f'*{suffix}' for suffix in suffixes)});;{tr('All files')} (*)"
    name, _ = QFileDialog.getOpenFileName(parent, title, str(folder), kinds)
    return Path(name) if name else None


def choose_target(parent: QWidget, title: str, suggestion: Path) -> Path | None:
    """Where to write a file of the suggestion's kind. The user has agreed to replace any that is there."""
    suffix = suggestion.suffix
    kind = "PDF" if suffix == ".pdf" else tr("Excel workbook")
    name, _ = QFileDialog.getSaveFileName(parent, title, str(suggestion), f"{kind} (*{suffix})")
    if not name:
        return None
    if name.lower().endswith(suffix):
        return Path(name)
    path = Path(f"{name}{suffix}")
    # The chooser asked only about the name as it was typed.
    if (
        exists(path)
        and ask(parent, tr("{name} already exists.", name=path.name), "", [tr("Replace")]) is None
    ):
        return choose_target(parent, title, path)
    return path
