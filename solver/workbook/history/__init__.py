"""Past sales and past lots, read from exports as accounting systems and exchanges make them."""
