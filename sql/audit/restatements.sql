-- One row per published figure that this run changed. `grounds` says what moved it: rows, totals,
-- months observed, its limit, its fine, or rows left out.
with periods as (
    -- Any changed row of its feeder may be behind a consumer's figure.
    select distinct
        scope,
        scope_id,
        period_start,
        month,
        if(scope = 'consumer', 'feeder', scope) as rows_scope,
        coalesce(feeder, scope_id) as rows_scope_id
    from intermediate.restated_figures
),

-- What became of a row that this run read again, or found in two exports.
readings as (
    select
        load_id, coalesce(source_sheet, '') as sheet, source_row as row_number, list(code) as codes
    from (
        select load_id, source_sheet, source_row, code
        from raw.set_aside_rows
        where code != 'stated_duration'
        union all
        select load_id, source_sheet, source_row, code
        from raw.findings
        where code = 'placeholder_end'
        union all
        select load_id, restated_rows.source_sheet, source_row, 'converted'
        from audit.restated_rows
        inner join raw.decisions using (load_id)
        where subject in ('unit', 'scale', 'power factor', 'UTC offset')
            and restated_rows.source_sheet is not distinct from decisions.source_sheet
    )
    semi join (
        from audit.loads where read_run_id = (from intermediate.run) and run_id < read_run_id
    ) using (load_id)
    group by load_id, sheet, source_row
    union all
    select load_id, coalesce(source_sheet, ''), source_row, ['continuation']
    from intermediate.overlapped_rows
    where is_continuation
    union all
    select load_id, coalesce(source_sheet, ''), source_row, ['cancelled']
    from intermediate.cancelled_rows
    where is_withdrawn
),

-- A new export gives its rows new numbers, so they are also known by their feeder and start.
corrected as (
    select row_id, list(distinct why) as corrections
    from (
        select restated_rows.row_id, why
        from audit.restated_rows
        inner join intermediate.changed_corrections using (row_id)
        union
        select restated_rows.row_id, why
        from audit.restated_rows
        inner join intermediate.changed_corrections using (feeder, started_at)
    )
    group by row_id
),

scoped_rows as (
    select
        month,
        unnest(['feeder', 'substation', 'network']) as scope,
        unnest([feeder, substation, 'network']) as scope_id,
        { file: source_file, sheet: source_sheet, number: source_row, change: change } as place,
        (started_at, change = 'added', row_id) as position,
        readings.codes,
        corrected.corrections
    from audit.restated_rows
    left join corrected using (row_id)
    left join readings
        on restated_rows.load_id = readings.load_id
        and coalesce(source_sheet, '') = readings.sheet
        and restated_rows.source_row = readings.row_number
    where run_id = (from intermediate.run)
),

monthly_rows as (
    select
        scope,
        scope_id,
        month,
        count(*) as row_count,
        arg_min(place, position, 3) as places,
        list_distinct(flatten(list(codes))) as codes,
        list_distinct(flatten(list(corrections))) as corrections,
        count(scoped_rows.corrections) = count(*) as are_all_corrected
    from scoped_rows
    group by scope, scope_id, month
),

period_rows as (
    select
        periods.* exclude (rows_scope, rows_scope_id),
        sum(row_count) as rows_changed,
        flatten(list(places order by monthly_rows.month))[:3] as places,
        list_sort(list_distinct(flatten(list(codes)))) as codes,
        list_sort(list_distinct(flatten(list(corrections)))) as corrections,
        bool_and(are_all_corrected) as are_all_corrected
    from periods
    inner join monthly_rows
        on rows_scope = monthly_rows.scope
        and rows_scope_id = monthly_rows.scope_id
        and monthly_rows.month between periods.period_start and periods.month
    group by periods.scope, periods.scope_id, periods.period_start, periods.month
),

releases as (
    select
        (select arg_max(outagestats_version, run_id) from audit.runs where outcome = 'published')
            as earlier,
        outagestats_version as later
    from audit.format
),

monthly_totals as (
    select
        scope,
        scope_id,
        month,
        case when earlier.installed_kva is distinct from later.installed_kva then message(
            'installed kVA went from {old} to {new}',
            from_and_to(earlier.installed_kva, later.installed_kva)
        ) end as kva_change,
        case when earlier.customers is distinct from later.customers then message(
            'customers went from {old} to {new}', from_and_to(earlier.customers, later.customers)
        ) end as customers_change
    from intermediate.earlier_totals as earlier
    inner join core.scope_months as later using (scope, scope_id, month)
),

period_totals as (
    select
        periods.* exclude (rows_scope, rows_scope_id),
        arg_max(kva_change, monthly_totals.month) as kva_change,
        arg_max(customers_change, monthly_totals.month) as customers_change
    from periods
    inner join monthly_totals
        on periods.scope = monthly_totals.scope
        and periods.scope_id = monthly_totals.scope_id
        and monthly_totals.month between periods.period_start and periods.month
    group by periods.scope, periods.scope_id, periods.period_start, periods.month
),

explained as (
    select
        figures.* exclude (old_months, new_months, was_judged, is_judged, feeder, is_relisted),
        coalesce(rows_changed, 0) as rows_changed,
        [
            case when len(corrections) > 0 then few_places(corrections[:3], len(corrections)) end,
            case when places is not null and not are_all_corrected then few_places([
                message('{place} ({change:@row_change})', {
                    place: place_of(item.file, item.sheet, item.number), change: item.change
                }) for item in places
            ], rows_changed) end,
            case when len(codes) > 0 then message(
                'the rows are now read as: {kinds}',
                { kinds: [message('{code:@read_as}', { code: kind }) for kind in codes] }
            ) end,
            case when figures.metric in ('fmik', 'ttik_h', 'fmik_regulated', 'ttik_regulated_h')
                then kva_change
            end,
            case when figures.metric in ('saifi', 'saidi_h', 'maifi') then customers_change end,
            case when is_relisted then message('its row in the list of consumers changed') end,
            case when old_months is distinct from new_months then message(
                'months observed went from {old} to {new}', from_and_to(old_months, new_months)
            ) end,
            case when old_limit != new_limit or 'limit_needed' in (old_verdict, new_verdict)
                and old_limit is distinct from new_limit then
                message('limit went from {old} to {new}', from_and_to(old_limit, new_limit))
            end,
            case when old_verdict = new_verdict and old_fine_usd != new_fine_usd then message(
                'the fine in USD went from {old:.15g} to {new:.15g}, at a basic wage of {wage:g}',
                { old: old_fine_usd, new: new_fine_usd, wage: basic_wages.basic_wage_usd }
            ) end,
            case when old_verdict = 'pass' and new_verdict = 'open' and not is_judged then
                case
                    when new_value is null then null
                    when figures.scope = 'consumer'
                        then message('rows or months in doubt could break the limit')
                    when exceeds(new_value + worst.addition, new_limit) then message(
                        'rows outside it could break the limit: {places}',
                        { places: places_of(worst.top, worst.row_count) }
                    )
                    else message('the log of a month seems to be missing or cut short')
                end
            end,
            case when new_verdict = 'pass' and old_verdict = 'open' and not was_judged then
                message('what kept it from being judged is settled')
            end,
            case when releases.earlier != releases.later then message(
                'outagestats went from {old} to {new}',
                { old: releases.earlier, new: releases.later }
            ) end
        ] as causes,
        if(
            list_count(causes) > 0,
            message('{parts:. }', { parts: causes }),
            message('other inputs changed: compare the input_hashes in audit.runs')
        ) as why
    from intermediate.restated_figures as figures
    left join period_rows using (scope, scope_id, period_start, month)
    left join period_totals using (scope, scope_id, period_start, month)
    left join intermediate.worst_periods as worst
        on (figures.scope, figures.scope_id, figures.month, figures.period)
            = (worst.scope, worst.scope_id, worst.month, worst.period)
        and figures.metric = if(worst.metric = 'fmik', 'fmik_regulated', 'ttik_regulated_h')
    left join core.basic_wages on year(figures.month) = basic_wages.year
    cross join releases
)

select
    run_id,
    explained.* exclude (causes, why),
    month in (select month from audit.filings) as is_filed,
    in_english(why) as grounds,
    why->>'template' as grounds_template,
    why->>'arguments' as grounds_arguments
from explained
cross join intermediate.run
