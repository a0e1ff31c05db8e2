"""The forecast of December's figures, and its back-test. docs/forecast.md gives the method.

A scope is the network or a feeder. A day's loss is all that the day added to a scope's index, in
the unit of that index.
"""
