"""Predictions from a network model and from the history: `predict`, `backtest` and their marts."""
