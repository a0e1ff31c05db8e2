-- One row per row that was rejected, skipped or overruled. What is NULL could not be read.
-- `may_count` is false if the rule set would not count the row anyway.
with stored as (
    -- The rows that keep_where passes over are another utility's.
    from intermediate.corrected_set_aside_rows where code != 'not_kept'
    union all by name
    -- A load that an earlier release read, and that could not be read again, has only these.
    select distinct load_id, source_sheet, source_row, feeder_text, 'rejected' as code
    from raw.rejections
    anti join (from raw.set_aside_rows where code = 'rejected') using (load_id)
    union all by name
    select
        load_id, source_sheet, source_row, interruption_id, feeder_text, started_at, ended_at,
        hours_between(started_at, ended_at) as duration_h, kva_out, installed_kva, origin_text,
        force_majeure, reasons.code
    from intermediate.corrected_log_rows
    inner join (
        select row_id, 'overlap_differs' as code
        from intermediate.overlapped_rows
        where disagreements is not null and not is_continuation
        union all
        select row_id, 'cancelled' from intermediate.cancelled_rows where is_withdrawn
    ) as reasons using (row_id)
),

origins as (
    select distinct origin_text, origin from core.classifications where origin != 'unknown'
)

select
    stored.* replace (coalesce(stored.installed_kva, register.installed_kva) as installed_kva),
    loads.source_file,
    loads.loaded_on,
    feeder_names.feeder,
    coalesce(list_contains(counted_origins, origin) or origin is null, true)
        and coalesce(counts_force_majeure or not force_majeure, true)
        and coalesce(round(duration_h * 3600, 6) > sustained_over_s, true) as may_count
from stored
inner join intermediate.loads using (load_id)
left join core.feeder_names using (feeder_text)
left join origins using (origin_text)
left join core.rule_sets
    on started_at::date >= rule_sets.valid_from and started_at::date < rule_sets.valid_until
left join core.feeder_periods as register
    on feeder_names.feeder = register.feeder
    and started_at::date >= register.valid_from
    and started_at::date < register.valid_until
