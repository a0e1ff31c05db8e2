-- One row per feeder and device that the logs name, up to the month of the run.
select
    feeder,
    equipment_id as device,
    work_rank,
    recent_incidents as operations,
    fmik,
    ttik_h,
    network_ttik_h,
    incidents as operations_in_history,
    failures,
    mttr_h,
    last_started_at,
    location
from intermediate.equipment_totals
where field = 'device'
