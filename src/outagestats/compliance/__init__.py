"""Rule sets, basic wages, and what it means to be over a limit.

The verdicts of a run are SQL: sql/marts/compliance.sql.
"""
