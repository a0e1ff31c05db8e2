-- One row per scope, month, period and cause group that occurred, ranked by FMIK and by TTIK of
-- every origin.
with monthly as (
    select
        scope,
        scope_id,
        month,
        cause_group as part,
        sum(log_rows) as interruptions,
        sum(to_fixed_point(fmik)) as fmik,
        sum(to_fixed_point(ttik_h)) as ttik_h
    from intermediate.monthly_parts
    where is_sustained
    group by scope, scope_id, month, cause_group
),

calendar as (from intermediate.recent_months),

parts as (
    select
        scope,
        scope_id,
        month,
        period,
        part as cause_group,
        interruptions,
        from_fixed_point(fmik) as fmik,
        from_fixed_point(ttik_h) as ttik_h
    from period_sums(monthly, calendar)
),

shares as (
    select
        scope,
        scope_id,
        month,
        period,
        parts.cause_group,
        whole.rowid as whole_id,
        parts.interruptions,
        part_of(whole.fmik, parts.fmik) as fmik,
        part_of(whole.ttik_h, parts.ttik_h) as ttik_h,
        per(coalesce(parts.fmik, 0), whole.fmik) as fmik_share,
        per(coalesce(parts.ttik_h, 0), whole.ttik_h) as ttik_share
    from parts
    inner join marts.indices as whole using (scope, scope_id, month, period)
    where parts.interruptions > 0 and month >= figures_from()
)

select
    shares.* exclude (whole_id),
    case when fmik_share is not null then row_number() over by_fmik end as fmik_rank,
    case when ttik_share is not null then row_number() over by_ttik end as ttik_rank,
    -- Rounded, as the order in which a window adds its terms varies from run to run.
    round(sum(fmik_share) over by_fmik, 9) as fmik_cumulative_share,
    round(sum(ttik_share) over by_ttik, 9) as ttik_cumulative_share
from shares
window
    by_fmik as (partition by whole_id order by fmik desc, cause_group),
    by_ttik as (partition by whole_id order by ttik_h desc, cause_group)
