"""From a grid to a table under our column names."""
