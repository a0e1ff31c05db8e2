-- One row per incident that has more than one log row.
select distinct incident_id from core.interruptions where incident_id != row_id
