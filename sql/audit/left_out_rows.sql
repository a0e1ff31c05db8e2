-- One row per log row that the regulated indices leave out, wholly or in part, for lack of a value.
-- A NULL feeder could be any, and a NULL kva_out the whole feeder.
with all_zero as (
    select load_id, coalesce(source_sheet, '') as sheet
    from intermediate.zero_sizes
    where field = 'kva_out'
),

without_time as (
    select load_id, coalesce(source_sheet, '') as sheet, source_row
    from intermediate.corrected_findings
    where code = 'end_without_time'
),

accepted as (
    select
        interruptions.*,
        case when is_open then (loaded_on + 1)::timestamp end as open_until,
        case
            when is_sustained and (kva_out is null or all_zero.load_id is not null)
                -- A lone service drop may be logged as 0 kVA, but not a street.
                or is_sustained and kva_out = 0 and customers_out >= 10
                then 'no kVA out'
            when is_sustained and fmik is null then 'no installed kVA'
            when is_open then 'no end yet'
            when without_time.load_id is not null then 'no time of day'
        end as why_left_out,
        if(without_time.load_id is null, 0, 24) as unknown_h
    from core.interruptions
    semi join (from core.months where has_kva) using (month)
    inner join intermediate.loads using (load_id)
    left join all_zero
        on interruptions.load_id = all_zero.load_id and coalesce(source_sheet, '') = all_zero.sheet
    left join without_time
        on interruptions.load_id = without_time.load_id
        and coalesce(source_sheet, '') = without_time.sheet
        and interruptions.source_row = without_time.source_row
    where is_regulated and why_left_out is not null
),

-- Unless a later log has the same event, and it counts there.
rejected as (
    from intermediate.set_aside_rows as own
    where code = 'rejected' and may_count and not exists (
        from core.interruptions as other
        where other.feeder = own.feeder
            and date_trunc('minute', other.started_at) = date_trunc('minute', own.started_at)
            and other.load_id > own.load_id
            and coalesce(
                other.interruption_id = own.interruption_id, other.kva_out = own.kva_out, true
            )
    )
),

sheet_spans as (
    select
        load_id,
        source_sheet,
        date_trunc('month', min(started_at))::date as first_month,
        date_trunc('month', max(started_at))::date as last_month
    from intermediate.corrected_log_rows
    semi join rejected using (load_id)
    group by load_id, source_sheet
),

-- A row with no date may be of any month of its sheet, or of the empty months on either side.
possible_spans as (
    select
        load_id,
        source_sheet,
        (max(month) filter (month < first_month and log_rows > 0) + interval 1 month)::date
            as first_month,
        (min(month) filter (month > last_month and log_rows > 0) - interval 1 month)::date
            as last_month
    from sheet_spans
    cross join core.months
    group by load_id, source_sheet
),

placed as (
    select
        rejected.*,
        case when duration_h is null and (ended_at is null or started_at is not null) then
            (loaded_on + 1)::timestamp
        end as open_until,
        coalesce(possible_spans.first_month, observed.first_month) as first_possible,
        coalesce(possible_spans.last_month, observed.last_month) as last_possible,
        -- Of an end before its start, either may be the slip.
        started_at is null or coalesce(ended_at >= first_possible and ended_at < started_at, false)
            as is_start_in_doubt,
        date_trunc('month', case
            when not is_start_in_doubt then started_at
            when started_at is null then least(first_possible, ended_at)
            else ended_at
        end)::date as earliest_month,
        date_trunc('month', case
            when not is_start_in_doubt then started_at
            when started_at is null then coalesce(ended_at, last_possible)
            else greatest(least(started_at, last_possible), ended_at)
        end)::date as latest_month
    from rejected
    cross join (select min(month) as first_month, max(month) as last_month from core.months)
        as observed
    left join possible_spans
        on rejected.load_id = possible_spans.load_id
        and rejected.source_sheet is not distinct from possible_spans.source_sheet
)

select
    source_file,
    source_sheet,
    source_row,
    feeder,
    why_left_out,
    month as earliest_month,
    month as latest_month,
    if(why_left_out = 'no kVA out', null, kva_out) as kva_out,
    installed_kva,
    case
        when is_open then greatest(hours_between(started_at, open_until), 0)
        when why_left_out = 'no time of day' and is_sustained then unknown_h
        else duration_h + unknown_h
    end as longest_h,
    open_until
from accepted

union all
select
    source_file,
    source_sheet,
    source_row,
    -- On a row that is no more than a few stray cells, an unknown name proves nothing.
    if(
        feeder in (select feeder from core.feeder_months)
            or started_at is not null and coalesce(kva_out, duration_h) is not null,
        feeder,
        null
    ),
    'rejected',
    earliest_month,
    latest_month,
    kva_out,
    installed_kva,
    coalesce(duration_h, greatest(hours_between(
        if(is_start_in_doubt, earliest_month, started_at),
        coalesce(open_until, ended_at)
    ), 0)),
    open_until
from placed
where earliest_month is not null
