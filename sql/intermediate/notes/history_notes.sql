-- One row per assumption or warning about the months observed: too few, missing or cut short.
with calendar as (
    select unnest(generate_series(min(month), max(month), interval 1 month))::date as month
    from core.months
),

rolling_year as (
    select month, gap, is_thin, is_missing
    from intermediate.coverage
    inner join core.parameters
        on month between period_start_of(run_month, 'rolling_year') and run_month
)

select 'short_history' as code, true as is_warning, message(
    'Rates and predictions rest on {count} {count:month|months} of history.', { count: count(*) }
) as message
from core.months
inner join core.parameters on month <= run_month
having count(*) between 1 and 11

union all
select 'short_forecast', true, if(
    bool_and(is_short),
    message(
        'The history is too short to trust the forecast for December: that takes 12 months, and 30 '
        || 'days with an interruption among all feeders.'
    ),
    message(
        'The history is too short to trust the forecast for {names}: that takes 12 months, and 30 '
        || 'days with an interruption among all feeders.',
        { names: first_few(list(scope_id) filter (is_short)) }
    )
)
from (
    select scope_id, bool_and(is_history_short) as is_short
    from marts.forecast
    group by scope, scope_id
)
having bool_or(is_short)

union all
select 'forecast_gaps', false, message(
    'The forecast simulates up to {count} earlier {count:month|months} of the year, which '
    || '{count:is|are} not known.',
    { count: max(months_simulated + month(month) - 12) }
)
from marts.forecast
where metric in ('fmik', 'ttik_h')
having max(months_simulated + month(month) - 12) > 0

union all
select 'missing_months', true, message(
    'No log rows in {months}: missing, not perfect. If they were observed, set [history].',
    { months: few_months(list(month)) }
) from calendar anti join core.months using (month) having count(*) > 0

union all
select 'year_incomplete', true, message(
    'The year so far lacks {months}, so a limit that seems kept may be broken. Add those logs.',
    { months: few_months(list(month)) }
) from intermediate.year_to_date_months where not is_observed having count(*) > 0

union all
select 'thin_months', true, message(
    'Under a tenth of the usual rows in {months}, counted as observed: is a log missing or a date '
    || 'wrong?',
    { months: few_months(list(month)) }
) from intermediate.coverage where is_thin having count(*) > 0

union all
select 'incomplete_month', true, message(
    'Counted as observed, but is a log missing or cut short? {months}.',
    { months: few(list(
        message('{month} has {gap}', { month: strftime(month, '%Y-%m'), gap: gap })
        order by month desc
    )) }
) from rolling_year where gap is not null and not is_thin having count(*) > 0

union all
select 'log_missing', true, message(
    'No verdict is given that rests on {months}, whose log seems to be missing or cut short. Add '
    || 'its log. If it really was that quiet, set last_month in [history].',
    { months: few_months(list(month)) }
) from rolling_year where is_missing having count(*) > 0

union all
select 'silent_scopes', true, message(
    'Is the log of an area missing? These have no rows in some months, which is not like them: '
    || '{areas}.',
    { areas: few(list(message(
        '{name} from {month} (FMIK {fmik:,.2f} and TTIK {ttik:,.2f} at the rate '
        || 'of its other months)',
        {
            name: scope_id, month: strftime(first_silent_month, '%Y-%m'),
            fmik: fmik_regulated * scale, ttik: ttik_regulated_h * scale
        }
    ) order by scope, scope_id)) }
) from intermediate.silent_scopes having count(*) > 0

union all
select 'outside_history', true, message(
    '{count:,} {count:row lies|rows lie} outside [history], and {count:is|are} left out of every '
    || 'mart.',
    { count: count(*) }
) from audit.findings where code = 'outside_history' having count(*) > 0
