with monthly as (
    select
        scope,
        scope_id,
        month,
        cause_group,
        sum(in_grains(log_rows)) as interruptions,
        sum(in_grains(fmik)) as fmik,
        sum(in_grains(ttik_h)) as ttik_h
    from intermediate.monthly_parts
    where is_sustained
    group by scope, scope_id, month, cause_group
),

parts as (
    select
        scope,
        scope_id,
        month,
        cause_group,
        unnest(['month', 'year_to_date', 'rolling_year']) as period,
        from_grains(unnest([
            columns('interruptions|fmik|ttik_h'),
            sum(columns('interruptions|fmik|ttik_h')) over year_to_date,
            sum(columns('interruptions|fmik|ttik_h')) over rolling_year
        ]))
    from (select distinct scope, scope_id, cause_group from monthly)
    cross join intermediate.recent_months
    left join monthly using (scope, scope_id, month, cause_group)
    window
        history as (partition by scope, scope_id, cause_group order by month_number(month)),
        year_to_date as (history range month(month) - 1 preceding),
        rolling_year as (history range 11 preceding)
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
