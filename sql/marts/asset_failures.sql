-- One row per feeder and asset that the logs name, up to the month of the run.
select
    feeder,
    asset,
    equipment_class,
    work_rank,
    failures,
    expected_failures,
    p_value,
    coalesce(is_repeat_offender, false) as is_repeat_offender,
    mttr_h,
    recent_failures,
    fmik,
    ttik_h,
    network_ttik_h,
    last_started_at,
    location
from (select totals.*, equipment_id as asset from intermediate.equipment_totals as totals)
inner join intermediate.asset_classes using (feeder, asset)
left join intermediate.repeat_offenders using (feeder, asset)
where field = 'asset'
