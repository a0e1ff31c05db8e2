"""A plan as words and tables, for the terminal and a workbook; its chart; its network."""
