/* Which failures of the last 12 months took longest, against what is usual for their equipment? */
select
    failures.feeder,
    failures.equipment_class,
    failures.started_at,
    round(failures.duration_h, 2) as duration_h,
    round(rates.mttr_median_h, 2) as median_h,
    first_stage.source_file,
    first_stage.source_row
from core.failures
inner join core.parameters on failures.month between run_month - interval 11 month and run_month
inner join core.interruptions as first_stage on failures.incident_id = first_stage.row_id
left join marts.failure_rates as rates
    on rates.scope = 'network' and failures.equipment_class = rates.equipment_class
where failures.duration_h is not null
order by failures.duration_h desc, failures.incident_id
limit 20
