-- The rows that name an asset or a device, with what each adds to its feeder's rolling year.
-- $1 asset or device, $2 the feeders, $3 its id on each of them.
select
    month, source_file, source_sheet, source_row, feeder, interruption_id, started_at, ended_at,
    duration_h, kva_out, origin, cause_group, cause, cause_detail, asset, device, location,
    is_sustained and origin = 'unplanned' as is_failure,
    is_sustained and is_regulated and month >= period_start_of(run_month, 'rolling_year')
        as is_counted,
    if(is_counted, fmik, 0) as fmik,
    if(is_counted, ttik_h, 0) as ttik_h
from core.equipment_rows
inner join core.interruptions using (row_id, feeder)
cross join core.parameters
where field = $1 and (feeder, equipment_id) in (select (unnest($2::varchar[]), unnest($3::varchar[])))
order by feeder, started_at, row_id
