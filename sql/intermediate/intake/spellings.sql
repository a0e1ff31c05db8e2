-- One row per spelling of a feeder or a substation in the loads in force, and how often it is used.
-- `first_place` breaks a tie.
with named as (
    select load_id, source_sheet, source_row, feeder_text, substation_text
    from intermediate.corrected_log_rows
    union all
    select distinct load_id, source_sheet, source_row, feeder_text, null
    from intermediate.corrected_rejections
    union all
    select load_id, source_sheet, source_row, feeder_text, null
    from intermediate.corrected_set_aside_rows
    where code not in ('rejected', 'stated_duration', 'not_kept')
),

pairs as (
    select
        feeder_text as feeder,
        substation_text as substation,
        count(*) as row_count,
        min(load_id::bigint * 1000000000 + source_row) as first_place
    from named
    semi join intermediate.loads using (load_id)
    group by feeder_text, substation_text
)

select kind, text, sum(row_count)::bigint as row_count, (min(first_place), text) as first_place
from pairs
unpivot (text for kind in (feeder, substation))
group by kind, text
