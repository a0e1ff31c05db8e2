-- Incidents of a month that this run keeps, with a stage (now or before) in one that it does not.
select incident_id from intermediate.earlier_stages
union
select incident_id from core.interruptions where month >= figures_from() and incident_id != row_id
