"""What the planner has said about an export: what its columns and names mean, and its VAT."""

from __future__ import annotations

from dataclasses import asdict, dataclass, field
from typing import Any


@dataclass(frozen=True)
class Choices:
    """Headings and names are folded. An empty meaning leaves the column or the name out."""

    columns: dict[str, str] = field(default_factory=dict)  # to a column's key
    names: dict[str, dict[str, str]] = field(default_factory=dict)  # by column key, to the input's name
    vat: float = 0.0  # the share to take off the prices

    def stored(self) -> dict[str, Any]:
        return asdict(self)

    @staticmethod
    def from_stored(stored: object) -> Choices:
        """Whatever is of the wrong kind counts as absent."""
        found = _dictionary(stored, object)
        names = {key: _dictionary(each, str) for key, each in _dictionary(found.get("names"), dict).items()}
        vat = found.get("vat")
        return Choices(
            _dictionary(found.get("columns"), str),
            names,
            vat if isinstance(vat, float) and 0 <= vat < 1 else 0.0,
        )


def _dictionary(stored: object, kind: type) -> dict[str, Any]:
    return {k: v for k, v in stored.items() if isinstance(v, kind)} if isinstance(stored, dict) else {}
