-- One row per network or feeder, month, period and metric.
with lacking_a_log as (
    select month, period
    from intermediate.period_months
    where member_month in (select month from intermediate.coverage where is_missing)
),

recorded as (
    select
        scope,
        scope_id,
        month,
        period,
        months_observed,
        unnest(['fmik', 'ttik_h']) as metric,
        unnest([fmik_regulated, ttik_regulated_h]) as value,
        -- Where a month's value is unknown, the other months can still prove a breach.
        unnest([known_fmik, known_ttik_h]) as known_value,
        unnest([known_fmik_internal, known_ttik_internal_h]) as known_internal_value,
        unnest([rows_without_kva, rows_without_kva + open_interruptions]) as rows_left_out,
        months_observed = 12 and fmik_regulated is not null as is_whole_year,
        (month, period) in (select (month, period) from lacking_a_log) as lacks_a_log
    from intermediate.period_indices
    where period != 'month'
),

-- The method of the settings, where it has a figure.
chosen as (
    select predicted_indices.*
    from marts.predicted_indices
    cross join core.parameters
    where scenario = 'expected' and fmik is not null and method in ('history', predicted_by)
    qualify row_number() over (partition by scope, scope_id order by method = 'history') = 1
),

predicted as (
    select
        scope,
        scope_id,
        parameters.run_month as month,
        'predicted_year' as period,
        method,
        expected.months_of_history as months_observed,
        unnest(['fmik', 'ttik_h']) as metric,
        unnest([expected.fmik, expected.ttik_h]) as value,
        unnest([expected.fmik, expected.ttik_h]) as known_value,
        unnest([
            expected.fmik - expected.fmik_external, expected.ttik_h - expected.ttik_external_h
        ]) as known_internal_value,
        unnest([conservative.fmik, conservative.ttik_h]) as value_conservative,
        true as is_whole_year,
        false as lacks_a_log
    from chosen as expected
    inner join marts.predicted_indices as conservative using (scope, scope_id, method)
    cross join core.parameters
    where conservative.scenario = 'conservative'
),

judged as (
    select
        amounts.*,
        limits.rule_set,
        limits.feeder_class,
        limits.class_source,
        limits.is_class_inferred,
        known_value + worst.addition as value_at_worst,
        -- A pass must hold whatever the rows that were left out turn out to be.
        not lacks_a_log and not coalesce(exceeds(value_at_worst, strict_limit), false)
            as is_supported,
        verdict_of(known_value, strict_limit, lax_limit, is_whole_year and is_supported) as verdict,
        verdict_of(
            known_internal_value,
            strict_limit,
            lax_limit,
            is_whole_year and not lacks_a_log
                and not exceeds(known_internal_value + coalesce(worst.addition, 0), strict_limit)
        ) as verdict_without_external,
        if(verdict = 'breach', lax_limit, strict_limit) as limit_value
    from (from recorded union all by name from predicted) as amounts
    inner join intermediate.scope_limits as limits using (scope, scope_id, month, metric)
    left join intermediate.worst_periods as worst using (scope, scope_id, month, period, metric)
)

select
    scope,
    scope_id,
    month,
    period,
    metric,
    value,
    limit_value,
    -- A value on its limit has no headroom, not minus the rounding error of its sum.
    case when value is not null then
        if(exceeds(value, limit_value), limit_value - value, greatest(limit_value - value, 0))
    end as headroom,
    verdict,
    rule_set,
    months_observed,
    feeder_class,
    class_source,
    is_class_inferred,
    case when value is not null then known_internal_value end as value_without_external,
    verdict_without_external,
    value_conservative,
    rows_left_out,
    rule_sets.fine_basic_wages * basic_wages.basic_wage_usd * case
        when verdict = 'breach' then 1
        -- Nothing so far, unless a whole year's verdict is withheld.
        when verdict = 'pass' or verdict = 'open' and value is not null and not is_whole_year then 0
    end as fine_usd,
    method,
    verdict = 'breach' or verdict != 'class_needed' and value is not null and is_supported
        as is_judged,
    value_at_worst
from judged
inner join core.rule_sets using (rule_set)
inner join core.basic_wages on year(month) = basic_wages.year
