-- One row per correction and log row that it changed when the figures were last published.
select
    row_id, interruption_id, feeder, started_at, field, logged_cell, corrected_cell, reason,
    reference
from audit.corrected_rows
