"""A page or two for people to act on, as the export and the window both show it."""

from __future__ import annotations

from dataclasses import dataclass

from solver.language import Message
from solver.model.report import Table


@dataclass(frozen=True, eq=False)
class Handout:
    title: Message
    subtitle: Message
    warnings: tuple[Message, ...]  # the worst first
    sections: tuple[Table, ...]  # one with no rows shows only its title and its note
    footer: tuple[Message, ...]
