"""The plan workbook: what its sheets hold, how they look, and writing it."""
