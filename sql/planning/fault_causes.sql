-- One row per feeder, equipment class and wording of the causes: its failures in the history.
with incidents as (
    select
        feeder,
        failures.equipment_class,
        string_agg(concat_ws(' | ', cause, cause_detail), ' | ' order by row_id) as causes
    from core.failures
    inner join core.interruptions using (incident_id, feeder)
    where failures.month <= (select run_month from core.parameters)
        and (feeder, failures.month) in (select feeder, month from core.feeder_months)
    group by incident_id, feeder, failures.equipment_class
)

select feeder, equipment_class, causes, count(*) as failures
from incidents
group by feeder, equipment_class, causes
order by feeder, equipment_class, causes
