-- One row per incident with a later stage, now or before, in a month that this run builds again.
select incident_id from intermediate.earlier_stages
union
select incident_id from core.interruptions where month >= figures_from() and incident_id != row_id
