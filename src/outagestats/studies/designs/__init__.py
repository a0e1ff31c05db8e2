"""Ranks designs by what they cost and how long their customers are off."""
