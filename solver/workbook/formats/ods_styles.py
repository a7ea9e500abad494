"""OpenDocument's styles, put in Excel's terms."""

from __future__ import annotations

import re
from xml.etree.ElementTree import Element

from solver.workbook.formats.styles import Style, style_of

_DATE_PARTS = {"day": "d", "month": "mmm", "year": "y", "hours": "h"}
_INDENTS_IN = {"cm": 2.8, "mm": 0.28, "in": 7.2, "pt": 0.1}  # one indent is 10 points


class OdsStyles:
    def __init__(self, *roots: Element) -> None:
        nodes = [node for root in roots for node in root.iter() if node.tag.endswith("style")]
        self._nodes = {(_family(node), _attributes(node).get("name")): node for node in nodes}
        self._cells: dict[str, Style] = {}

    def is_hidden(self, name: str) -> bool:
        return self._properties("table", name).get("display") == "false"

    def of_cell(self, name: str) -> Style:
        if name not in self._cells:
            found = self._properties("table-cell", name)
            number = self._nodes.get(("", found.get("data-style-name", "")))
            margin = re.fullmatch(r"(\d*\.?\d+)(\w+)", found.get("margin-left", ""))
            self._cells[name] = style_of(
                "".join(_code(part, number) for part in number) if number is not None else "",
                found.get("text-line-through-style", "none") != "none",
                round(float(margin[1]) * _INDENTS_IN.get(margin[2], 0)) if margin else 0,
            )
        return self._cells[name]

    def _properties(self, family: str, name: str, depth: int = 8) -> dict[str, str]:
        """With those that it inherits."""
        node = self._nodes.get((family, name))
        if node is None or not depth:
            return {}
        own = {key: value for part in node.iter() for key, value in _attributes(part).items()}
        return self._properties(family, own.get("parent-style-name", ""), depth - 1) | own


def _attributes(node: Element) -> dict[str, str]:
    return {key.rpartition("}")[2]: value for key, value in node.items()}


def _family(node: Element) -> str:
    """Empty for a number format."""
    return _attributes(node).get("family", "")


def _code(part: Element, whole: Element) -> str:
    """One part of a number format."""
    kind, text = part.tag.rpartition("}")[2], (part.text or "").replace('"', "")
    if kind == "number":
        return "0" + "," * _attributes(part).get("display-factor", "").count("000")
    if kind in ("text", "currency-symbol"):
        return text if text.strip() == "%" and whole.tag.endswith("percentage-style") else f'"{text}"'
    return _DATE_PARTS.get(kind, "")
