"""From a file, in any format, to grids of text cells."""
