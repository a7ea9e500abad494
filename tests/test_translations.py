import ast
import re
import string
from collections import Counter

import polib

from resources import TRANSLATIONS
from solver.language import catalogue
from tests.translation_scan import SOURCES, calls, templates

USED = {(path.name, line, template) for path in SOURCES for line, template in templates(path)}
TAKES_TEXT = {
    "QAction", "QCheckBox", "QGroupBox", "QLabel", "QMenu", "QPushButton", "QRadioButton", "addAction",
    "addButton", "addMenu", "addRow", "addTab", "setInformativeText", "setLabelText", "setPlaceholderText",
    "setSpecialValueText", "setStatusTip", "setSuffix", "setText", "setTitle", "setToolTip",
    "setWindowTitle", "showMessage",
}  # fmt: skip
SAME_IN_ANY_LANGUAGE = {"Timberplan", "English", "Русский"}


def fields(template):
    return {name for _, name, _, _ in string.Formatter().parse(template) if name}


def has_words(template):
    parts = string.Formatter().parse(template)
    return any(re.search("[A-Za-z]", text) or "|" in (plural or "") for text, _, plural, _ in parts)


def test_templates_are_literals():
    assert [(name, line) for name, line, template in USED if template is None] == []


def test_every_string_is_translated():
    russian = catalogue("ru")
    assert sorted(use for use in USED if use[2] and has_words(use[2]) and use[2] not in russian) == []


def test_no_translation_is_left_over():
    assert set(catalogue("ru")) - {template for *_, template in USED} == set()


def test_no_string_is_translated_twice():
    files = (TRANSLATIONS / "ru").glob("*.po")
    counts = Counter(entry.msgid for file in files for entry in polib.pofile(str(file), encoding="utf-8"))
    assert [template for template, count in counts.items() if count > 1] == []


def test_translations_keep_their_values():
    assert [
        english for english, russian in catalogue("ru").items() if fields(english) != fields(russian)
    ] == []


def test_no_widget_is_given_bare_text():
    bare = [
        (path.name, node.lineno, argument.value)
        for path in SOURCES
        for name, node in calls(path)
        if name in TAKES_TEXT
        for argument in node.args
        if isinstance(argument, ast.Constant)
        and re.search("[A-Za-z]{2}", str(argument.value))
        and isinstance(argument.value, str)
        and argument.value not in SAME_IN_ANY_LANGUAGE
    ]
    assert bare == []
