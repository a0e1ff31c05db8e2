-- Each restated figure, with what moved it: rows, totals, months observed or its limit.
with periods as (
    select distinct scope, scope_id, period_start, month from staging.restated_figures
),

scoped_rows as (
    select
        month,
        unnest(['feeder', 'substation', 'network']) as scope,
        unnest([feeder, substation, 'network']) as scope_id,
        format('{} ({})', place_of(source_file, source_sheet, source_row), change) as place,
        (started_at, change = 'added', row_id) as position
    from audit.restated_rows
    where run_id = (from staging.run)
),

monthly_rows as (
    select scope, scope_id, month, count(*) as row_count, arg_min(place, position, 3) as places
    from scoped_rows
    group by scope, scope_id, month
),

period_rows as (
    select
        periods.*,
        sum(row_count) as rows_changed,
        flatten(list(places order by monthly_rows.month))[:3] as places
    from periods
    inner join monthly_rows
        on periods.scope = monthly_rows.scope
        and periods.scope_id = monthly_rows.scope_id
        and monthly_rows.month between periods.period_start and periods.month
    group by periods.scope, periods.scope_id, periods.period_start, periods.month
),

monthly_totals as (
    select
        scope,
        scope_id,
        month,
        went('installed kVA', earlier.installed_kva, later.installed_kva) as kva_change,
        went('customers', earlier.customers, later.customers) as customers_change
    from staging.earlier_totals as earlier
    inner join core.scope_months as later using (scope, scope_id, month)
),

period_totals as (
    select
        periods.*,
        arg_max(kva_change, monthly_totals.month) as kva_change,
        arg_max(customers_change, monthly_totals.month) as customers_change
    from periods
    inner join monthly_totals
        on periods.scope = monthly_totals.scope
        and periods.scope_id = monthly_totals.scope_id
        and monthly_totals.month between periods.period_start and periods.month
    group by periods.scope, periods.scope_id, periods.period_start, periods.month
)

select
    run.run_id,
    figures.* exclude (old_months, new_months),
    coalesce(rows_changed, 0) as rows_changed,
    coalesce(nullif(concat_ws(
        '. ',
        array_to_string(places, '; ')
            || case when rows_changed > 3 then format(' and {} more', rows_changed - 3) else '' end,
        case when metric similar to '(fmik|ttik).*' then kva_change end,
        case when metric in ('saifi', 'saidi_h', 'maifi') then customers_change end,
        went('months observed', old_months, new_months),
        case when old_limit != new_limit then went('limit', old_limit, new_limit) end
    ), ''), 'other inputs changed: compare the input_hashes in audit.runs') as grounds
from staging.restated_figures as figures
left join period_rows using (scope, scope_id, period_start, month)
left join period_totals using (scope, scope_id, period_start, month)
cross join staging.run
