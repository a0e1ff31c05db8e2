-- One row per warning that an index is not judged, for rows that its figure leaves out.
with verdicts as (
    select scope, scope_id, period, metric, value, value_at_worst, limit_value, top, row_count
    from marts.compliance
    inner join core.parameters on month = run_month
    inner join intermediate.worst_periods using (scope, scope_id, month, period, metric)
    where verdict = 'open'
),

not_judged as (
    select
        verdicts.*,
        indicator_name(scope, scope_id, metric) as indicator,
        row_number() over (
            order by
                period = 'rolling_year', scope = 'feeder', value / limit_value desc,
                metric, scope_id
        ) as position
    from (
        from verdicts
        where value is not null and exceeds(value_at_worst, limit_value)
        -- The year to date, or else the rolling year.
        qualify row_number() over (partition by scope, scope_id, metric order by period desc) = 1
    ) as verdicts
)

-- Page one has room for five.
select 'left_out_rows' as code, true as is_warning, message(
    '{not_judged}: it is {value:,.2f}, but rows outside it could take it to {worst:,.2f}, over the '
    || 'limit of {limit:g}. Complete or correct {places}.',
    {
        not_judged: if(
            period = 'rolling_year',
            message('{indicator} is not judged over the rolling year', { indicator: indicator }),
            message('{indicator} is not judged', { indicator: indicator })
        ),
        value: value, worst: value_at_worst, 'limit': limit_value, places: places_of(top, row_count)
    }
) as message
from not_judged
where position <= 5

union all
select 'more_left_out_rows', true, message(
    'Also not judged, for rows outside the figure: {indicators}. The rows are '
    || 'in left_out_rows.csv.',
    { indicators: few(list(indicator order by position)) }
) from not_judged where position > 5 having count(*) > 0

union all
select 'unknown_values', true, message(
    'Not judged, as some month has no row with both its kVA out and the installed kVA: {feeders}. '
    || 'Complete or correct {places}.',
    { feeders: first_few(list(scope_id)), places: places_of(top_rows(top), sum(row_count)) }
)
from verdicts
where scope = 'feeder' and period = 'year_to_date' and metric = 'fmik' and value is null
having count(*) > 0
