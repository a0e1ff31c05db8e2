"""Rule sets. The verdicts themselves are SQL: sql/marts/compliance.sql."""
