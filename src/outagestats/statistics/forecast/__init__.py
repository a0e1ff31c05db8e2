"""The forecast of December's figures, and its back-test. docs/forecast.md gives the method."""
