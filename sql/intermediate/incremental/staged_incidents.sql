-- The incidents of more than one row.
select distinct incident_id from core.interruptions where incident_id != row_id
