-- One row per scope, month and period: the indices of every origin, with and without major event
-- days (MED).
-- A major event day is the network's, and is left out for each of its substations and feeders.
with major_rows as (
    select
        interruptions.*,
        unnest(['feeder', 'substation', 'network']) as scope,
        unnest([feeder, substation, 'network']) as scope_id
    from core.interruptions
    where is_sustained and started_at::date in (select day from marts.network_days where is_major)
        and month >= period_start_of(date_trunc('year', figures_from()), 'rolling_year')
),

monthly as (
    select
        scope,
        scope_id,
        month,
        exact_sum(if(scope = 'feeder', fmik, kva_counted / totals.installed_kva)) as fmik,
        exact_sum(if(scope = 'feeder', ttik_h, kva_out * duration_h / totals.installed_kva))
            as ttik_h,
        exact_sum(if(scope = 'feeder', saifi, customers_counted / totals.customers)) as saifi,
        exact_sum(if(scope = 'feeder', saidi_h, customers_out * duration_h / totals.customers))
            as saidi_h
    from major_rows
    inner join core.scope_months as totals using (scope, scope_id, month)
    group by scope, scope_id, month
),

major as (
    select
        scope,
        scope_id,
        periods.month,
        period,
        exact_sum(fmik) as fmik,
        exact_sum(ttik_h) as ttik_h,
        exact_sum(saifi) as saifi,
        exact_sum(saidi_h) as saidi_h
    from intermediate.period_months as periods
    inner join monthly on periods.member_month = monthly.month
    group by scope, scope_id, periods.month, period
),

-- A period with a day that could not be judged has no row here.
judged_periods as (
    select periods.month, period, count(*) filter (is_major) as major_event_days, true as is_judged
    from intermediate.period_months as periods
    left join marts.network_days on date_trunc('month', day) = periods.member_month
    group by periods.month, period
    having count(day) = count(is_major)
)

select
    scope,
    scope_id,
    month,
    period,
    major_event_days,
    whole.fmik,
    whole.ttik_h,
    whole.saifi,
    whole.saidi_h,
    remainder(whole.fmik, major.fmik, is_judged) as fmik_without_med,
    remainder(whole.ttik_h, major.ttik_h, is_judged) as ttik_without_med_h,
    remainder(whole.saifi, major.saifi, is_judged) as saifi_without_med,
    remainder(whole.saidi_h, major.saidi_h, is_judged) as saidi_without_med_h
from marts.indices as whole
left join judged_periods using (month, period)
left join major using (scope, scope_id, month, period)
