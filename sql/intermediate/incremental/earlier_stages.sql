-- One row per later stage of an incident, taken before the run builds these rows again.
select incident_id from core.interruptions where month >= rows_from() and incident_id != row_id
