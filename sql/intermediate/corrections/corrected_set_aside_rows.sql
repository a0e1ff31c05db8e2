-- One row per row of every load that is rejected, skipped or overruled, once the corrections are
-- made. The years are those that the rules of a log allow.
with corrected as (
    select corrected_rows.*, place_key(load_id, source_sheet, source_row) as place
    from intermediate.corrected_rows
),

stored as (
    select set_aside_rows.*, place_key(load_id, source_sheet, source_row) as place
    from raw.set_aside_rows
),

rejected as (
    select corrected.* replace (
        case when year(started_at) between 1950 and 2099 then started_at end as started_at,
        case when year(ended_at) between 1950 and 2099 then ended_at end as ended_at
    )
    from corrected
    where fate = 'rejected'
)

select stored.* exclude (place) from stored anti join corrected using (place)

union all by name
select
    load_id, source_sheet, source_row, 'rejected' as code, interruption_id, feeder_text, started_at,
    ended_at, kva_out, installed_kva, origin_text, force_majeure,
    case
        when ended_at >= started_at then hours_between(started_at, ended_at)
        when stated_duration_s > 0 then stated_duration_s / 3600
    end as duration_h
from rejected

-- A stated duration is still in doubt if no correction has touched the times.
union all by name
select stored.* exclude (place) replace (
    corrected.feeder_text as feeder_text,
    corrected.kva_out as kva_out,
    corrected.installed_kva as installed_kva,
    corrected.origin_text as origin_text,
    corrected.force_majeure as force_majeure
)
from stored
inner join corrected using (place, started_at, ended_at)
where code = 'stated_duration' and fate = 'accepted'
