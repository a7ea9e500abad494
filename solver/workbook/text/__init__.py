"""Names, numbers, dates and units as people type them."""
