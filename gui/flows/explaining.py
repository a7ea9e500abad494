"""Lets the planner say what the unknown words of the open workbook mean, and reads it again."""

from __future__ import annotations

from collections.abc import Iterator

from gui.dialogs import messages
from gui.dialogs.meanings import MeaningsDialog
from gui.document.inputs import Inputs
from gui.flows.all_flows import Flows
from solver.language import tr
from solver.workbook.meanings import Meanings, Question, questions
from solver.workbook.safe_save import SaveError


def open_questions(inputs: Inputs) -> Iterator[Question]:
    """An answer takes effect as a file is read, so inputs that came out of a plan have none."""
    if inputs.is_checked and inputs.source and inputs.source.path:
        yield from questions(inputs.tables, inputs.check.findings)


def ask_meanings(flows: Flows) -> None:
    window, known = flows.workspace.window, Meanings.load()
    dialog = MeaningsDialog(window, open_questions(flows.workspace.inputs), known)
    if not messages.confirmed(dialog) or (told := known.told(dialog.answers())) == known:
        return
    try:
        told.save()
    except SaveError as error:
        messages.warn(window, tr("Your answers could not be kept."), str(error.message))
    else:
        flows.opening.reload()
