-- What the forecast knows of the network and of each feeder in each month. It reads only published
-- tables, so that `backtest` can run it too.
with first_rows as (
    select feeder, min(month) as first_month from core.interruptions group by feeder
),

-- The warehouse counts a feeder from the start, even if only a later log names it.
scopes as (
    select 'network' as scope, 'network' as scope_id, month, 'network' as own_class,
        true as is_listed
    from core.months
    union all
    select
        'feeder',
        feeder,
        month,
        feeder_class,
        is_registered or feeder in (select feeder from raw.equipment)
            or coalesce(month >= first_month, false)
    from core.feeder_months
    left join first_rows using (feeder)
),

limits as (from core.limits),

-- The limits of December. A feeder with no class gets the stricter.
december_limits as (
    select
        scopes.scope,
        scopes.scope_id,
        scopes.month,
        any_value(strict_limit) filter (metric = 'fmik') as fmik_limit,
        any_value(strict_limit) filter (metric = 'ttik_h') as ttik_h_limit
    from scopes
    inner join core.rule_sets
        on make_date(year(month), 12, 1) >= valid_from
        and make_date(year(month), 12, 1) < valid_until
    inner join limits_by_class(limits) as chosen using (rule_set)
    where scopes.own_class is not distinct from chosen.own_class
    group by scopes.scope, scopes.scope_id, scopes.month
)

select
    dense_rank() over (order by scope = 'feeder', scope_id) - 1 as position,
    scope,
    scope_id,
    month,
    is_listed,
    fmik_regulated as fmik,
    ttik_regulated_h as ttik_h,
    saifi,
    saidi_h,
    fmik_limit,
    ttik_h_limit
from scopes
inner join marts.indices using (scope, scope_id, month)
left join december_limits using (scope, scope_id, month)
where period = 'month'
