"""From bytes to validated rows: grid, layout, typed values, Great Expectations."""
