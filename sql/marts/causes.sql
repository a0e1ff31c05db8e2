with parts as (
    select
        parts.scope,
        parts.scope_id,
        periods.month,
        periods.period,
        parts.cause_group,
        sum(log_rows) as interruptions,
        exact_sum(fmik) as fmik,
        exact_sum(ttik_h) as ttik_h
    from staging.period_months as periods
    inner join staging.monthly_parts as parts on periods.member_month = parts.month
    where parts.is_sustained
    group by parts.scope, parts.scope_id, periods.month, periods.period, parts.cause_group
),

shares as (
    select
        scope,
        scope_id,
        month,
        period,
        parts.cause_group,
        parts.interruptions,
        part_of(whole.fmik, parts.fmik) as fmik,
        part_of(whole.ttik_h, parts.ttik_h) as ttik_h,
        per(coalesce(parts.fmik, 0), whole.fmik) as fmik_share,
        per(coalesce(parts.ttik_h, 0), whole.ttik_h) as ttik_share
    from parts
    inner join marts.indices as whole using (scope, scope_id, month, period)
)

select
    shares.*,
    case when fmik_share is not null then row_number() over by_fmik end as fmik_rank,
    case when ttik_share is not null then row_number() over by_ttik end as ttik_rank,
    -- Rounded, as the order in which a window adds its terms varies from run to run.
    round(sum(fmik_share) over by_fmik, 9) as fmik_cumulative_share,
    round(sum(ttik_share) over by_ttik, 9) as ttik_cumulative_share
from shares
window
    by_fmik as (partition by scope, scope_id, month, period order by fmik desc, cause_group),
    by_ttik as (partition by scope, scope_id, month, period order by ttik_h desc, cause_group)
