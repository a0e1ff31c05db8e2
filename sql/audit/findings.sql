-- One row per finding about a usable row: from reading its log, from where exports overlap, or from
-- today's register and settings.
with first_rows as (
    select min(row_id) as row_id
    from core.interruptions
    where exists (from raw.feeders) and feeder not in (select feeder from raw.feeders)
    group by feeder
),

above_the_whole as materialized (
    select
        row_id,
        kva_out > installed_kva as is_kva_above,
        customers_out > customers_served as are_customers_above
    from core.interruptions
    where is_kva_above or are_customers_above
),

-- The rows that another export has replaced, withdrawn or given an end.
outdated as (
    select load_id, source_sheet, source_row, true as is_skipped from intermediate.overlapped_rows
    union all
    select load_id, source_sheet, source_row, true
    from intermediate.cancelled_rows
    where is_withdrawn
    union all
    select load_id, source_sheet, source_row, false
    from intermediate.corrected_log_rows as log_rows
    semi join intermediate.continued_rows as continued
        on log_rows.row_id = counted_row_id and continued.ended_at is not null
),

row_findings as materialized (
    select
        row_id,
        'unregistered_feeder' as code,
        'feeder' as field,
        feeder as found,
        if(
            nearest_feeder is null,
            message('feeder is not in the register; kept as a feeder of its own (first row shown)'),
            message(
                'feeder is not in the register; kept as a feeder of its own (first row shown). The '
                || 'nearest name is ''{name}'': if it is that feeder, add an alias',
                { name: nearest_feeder }
            )
        ) as why
    from core.interruptions
    left join (select distinct feeder, nearest_feeder from core.feeder_names) using (feeder)
    semi join first_rows using (row_id)

    union all
    select
        row_id, 'kva_above_installed', 'kva_out', log_rows.kva_out::varchar,
        message('kva_out is above the register''s installed_kva, as after a load transfer; kept')
    from above_the_whole
    inner join intermediate.corrected_log_rows as log_rows using (row_id)
    where is_kva_above and installed_kva is null

    union all
    select
        row_id, 'customers_above_served', 'customers_out', log_rows.customers_out::varchar,
        message('customers_out is above the register''s customers, as after a load transfer; kept')
    from above_the_whole
    inner join intermediate.corrected_log_rows as log_rows using (row_id)
    where are_customers_above and customers_served is null

    union all
    select
        crowded_rows.row_id, 'simultaneous', 'row', null,
        message(
            'row is out together with others: {percent:,.0f}% of the feeder at '
            || '{time}; all are counted',
            { 'percent': 100 * share_out, time: strftime(since, '%Y-%m-%d %H:%M') }
        )
    from intermediate.crowded_rows
    asof inner join intermediate.excess_spells
        on crowded_rows.feeder = excess_spells.feeder and started_at <= since
    where since < ended_at

    union all
    select
        row_id, 'cancelled_elsewhere', 'row', null,
        message(
            'row is like {place}, which is cancelled; counted all the same',
            { place: cancelling_row }
        )
    from intermediate.cancelled_rows
    where not is_withdrawn

    union all
    select
        row_id, 'split_at_midnight', 'row', null,
        message('row starts at the midnight at which one of its size ends; both count in frequency')
    from (from core.interruptions where started_at::time = '00:00' and kva_counted > 0) as later
    semi join (
        from core.interruptions where ended_at::time = '00:00' or ended_at::time >= '23:59'
    ) as earlier
        on later.feeder = earlier.feeder
        and later.kva_out = earlier.kva_out
        and later.started_at = date_trunc('day', earlier.ended_at + interval 1 minute)
        and earlier.started_at < later.started_at

    union all
    select
        row_id, 'no_kva_out', 'kva_out', null,
        message('kva_out is missing: left out of FMIK and TTIK')
    from core.interruptions
    inner join core.months using (month)
    where months.has_kva and kva_out is null

    union all
    select
        row_id, 'no_customers_out', 'customers_out', null,
        message('customers_out is missing: left out of SAIFI, SAIDI and MAIFI')
    from core.interruptions
    inner join core.months using (month)
    where months.has_customers and customers_out is null

    union all
    select
        row_id, 'outside_history', 'started_at', started_at::varchar,
        message('started_at is outside [history]: stored, but left out of every mart')
    from core.interruptions
    anti join core.months using (month)
),

new_findings as (
    select source_file, source_sheet, source_row, feeder, code, field, found, why
    from row_findings
    inner join core.interruptions using (row_id)
    union all
    select source_file, source_sheet, source_row, feeder, code, field, found, why
    from intermediate.overlap_findings
)

select
    source_file, source_sheet, source_row, feeder, code, field, found,
    in_english(why) as reason,
    why->>'template' as reason_template,
    why->>'arguments' as reason_arguments
from new_findings

union all
select
    source_file, source_sheet, source_row, feeder, code, field, found,
    reason, reason_template, reason_arguments
from intermediate.corrected_findings as findings
inner join intermediate.loads using (load_id)
left join core.feeder_names using (feeder_text)
where not exists (
    from outdated
    where outdated.load_id = findings.load_id
        and outdated.source_sheet is not distinct from findings.source_sheet
        and outdated.source_row = findings.source_row
        and (outdated.is_skipped or findings.code in ('open', 'placeholder_end'))
)
