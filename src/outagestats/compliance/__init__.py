"""Rule sets and basic wages. The verdicts themselves are SQL: sql/marts/compliance.sql."""
