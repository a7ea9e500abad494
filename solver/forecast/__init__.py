"""From past sales and past lots to demand, elasticities and the expected offer."""
