"""Failure rates, repair times, major event days and the forecast, as pure functions."""
