"""What the template and the window say of a column."""

from solver.language import Language, format_number, msg
from solver.workbook.formats.cells import cell_text
from solver.workbook.schema.fields import Column, Measure


def full_note(column: Column, language: Language | None = None) -> str:
    """What a column holds, and what a blank in it means."""
    note = column.note or ""
    if column.required and not column.may_be_blank:
        return msg("{note} Required.", note=note).render(language)
    if column.blank is None and column.default is None:
        return msg("{note}", note=note).render(language)
    blank = column.blank.text(language) if column.blank else cell_text(column.default, column, language)
    if column.unit.measure is Measure.SHARE and isinstance(column.default, float):
        blank = f"{format_number(column.default * 100, 'g', language)}%"
    return msg("{note} If blank: {blank}.", note=note, blank=blank).render(language)
