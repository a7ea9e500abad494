"""The rules at fixed prices, one function for each. Each adds its rows to a builder and returns them."""
