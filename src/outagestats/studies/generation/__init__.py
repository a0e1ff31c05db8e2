"""Generation adequacy: whether a plant is enough for its load."""
