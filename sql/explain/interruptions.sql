-- What each log row adds to a verdict's regulated indices.
-- $1 scope, $2 scope_id, $3 the period's first month, $4 its last.
with shares as (
    select
        interruptions.*,
        if($1 = 'feeder', interruptions.installed_kva, totals.installed_kva) as divided_by_kva,
        is_sustained and is_regulated as is_counted
    from core.interruptions
    inner join core.scope_months as totals using (month)
    where totals.scope = 'network'
        and ($1 = 'network' or feeder = $2)
        and month between $3 and $4
)

select
    feeder,
    interruption_id,
    month,
    started_at,
    ended_at,
    duration_h,
    kva_out,
    divided_by_kva,
    origin,
    cause_group,
    if(is_counted, coalesce(fmik_of(is_sustained, kva_counted, divided_by_kva), 0), 0) as fmik,
    if(is_counted, coalesce(ttik_h_of(is_sustained, kva_out, divided_by_kva, duration_h), 0), 0)
        as ttik_h,
    case
        when not is_sustained then 'momentary'
        when not is_regulated and is_force_majeure then 'force majeure'
        when not is_regulated then 'origin not counted'
        when kva_out is null then 'no kVA out'
        when nullif(divided_by_kva, 0) is null then 'no installed kVA'
        when is_open then 'no end yet'
        when kva_counted < kva_out then 'already off'
    end as note,
    source_file,
    source_sheet,
    source_row,
    load_id,
    correction_reason,
    correction_reference
from shares
left join reasons_by_row('audit.corrected_rows') using (row_id)
order by started_at, row_id
