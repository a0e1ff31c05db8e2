"""The screen, the JSON, the workbook and the chart of a study of any kind."""
