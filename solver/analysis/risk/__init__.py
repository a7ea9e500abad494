"""How a plan stands up to chance."""
