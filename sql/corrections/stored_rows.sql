-- The accepted and rejected rows in force that a correction may mean, as their logs have them.
-- $1 ids; $2 starts, to the minute; $3 days; $4 numbers of rows; $5 the load of each of those.
with stored as not materialized (
    select log_rows.*, ended_at is null as is_open, false as is_rejected from raw.log_rows
    union all by name
    select rejected_rows.*, true as is_rejected from raw.rejected_rows
),

wanted as materialized (
    from stored
    semi join intermediate.loads using (load_id)
    where case when len($1::varchar[]) > 0 then
            loose_id(interruption_id) in (select loose_id(unnest($1::varchar[])))
        end
        or date_trunc('minute', started_at) in (select unnest($2::timestamp[]))
        or started_at::date in (select unnest($3::date[]))
        or (load_id, source_row) in (select (unnest($5::integer[]), unnest($4::integer[])))
),

problems as (
    select
        load_id,
        coalesce(source_sheet, '') as sheet,
        source_row,
        list((code, field, found)) as problems,
        any_value(row_text) as row_text
    from (from raw.rejections union all by name from raw.findings)
    semi join wanted using (load_id, source_row)
    group by load_id, sheet, source_row
),

sheet_spans as (
    select load_id, coalesce(source_sheet, '') as sheet, (min(started_at), max(started_at)) as span
    from raw.log_rows
    semi join wanted using (load_id)
    group by load_id, sheet
)

select
    wanted.* exclude (sheet),
    source_file, loaded_as, loaded_on, unused_headings, problems, row_text, span,
    exists (
        from raw.set_aside_rows as skipped
        where code in ('repeat', 'closed_later')
            and (skipped.load_id, coalesce(skipped.source_sheet, ''), skipped.interruption_id)
                = (wanted.load_id, wanted.sheet, wanted.interruption_id)
            and (skipped.started_at, skipped.kva_out)
                is not distinct from (wanted.started_at, wanted.kva_out)
    ) as has_skipped_repeat
from (select wanted.*, coalesce(source_sheet, '') as sheet from wanted) as wanted
inner join audit.loads using (load_id)
inner join (
    select load_id, coalesce(source_sheet, '') as sheet, unused_headings from raw.sheets
) using (load_id, sheet)
left join problems using (load_id, sheet, source_row)
left join sheet_spans using (load_id, sheet)
order by row_id
