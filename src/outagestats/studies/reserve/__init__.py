"""Spinning reserve: the risk that running units fail before another can be started."""
