"""The two ways in which a mill can meet a draw."""

from __future__ import annotations

from enum import StrEnum


class RiskMode(StrEnum):
    REPLAN = "replan"  # week by week, knowing only the past
    FIXED = "fixed"  # with all purchases and routes agreed, and the whole draw known
