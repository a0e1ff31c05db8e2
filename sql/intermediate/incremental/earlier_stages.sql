-- Taken before the run makes these rows anew.
select incident_id from core.interruptions where month >= rows_from() and incident_id != row_id
