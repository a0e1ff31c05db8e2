-- One row per consumer that the network model has, and scenario.
with today as (
    select supply_point, feeder, load, run_month
    from core.supply_points
    inner join core.parameters
        on last_day(run_month) >= valid_from and last_day(run_month) < valid_until
),

others as (
    select
        scope_id as feeder,
        scenario,
        fmik_planned + fmik_external + fmik_unknown_origin as fic_other,
        ttik_planned_h + ttik_external_h + ttik_unknown_origin_h as dic_other_h
    from marts.predicted_indices
    where scope = 'feeder' and method = 'history'
)

select
    consumer,
    scenario,
    today.feeder,
    today.load,
    interruptions_per_year as fic,
    outage_h_per_year as dic_h,
    fic_other,
    dic_other_h
from today
inner join marts.predicted_loads using (feeder, load)
left join others using (feeder, scenario)
inner join core.consumers using (supply_point)
where last_day(run_month) >= valid_from and last_day(run_month) < valid_until
