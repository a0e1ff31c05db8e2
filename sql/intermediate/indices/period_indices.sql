-- A period is the sum of its months, and unknown if one of them is. The `known_` sums leave such
-- months out: they are enough to prove a breach.
with monthly as (
    select
        scope,
        scope_id,
        month,
        columns('interruptions$|^rows_')::hugeint,
        (fmik is null)::hugeint as lacking_kva,
        (saifi is null)::hugeint as lacking_customers,
        (maifi is null)::hugeint as lacking_maifi,
        (ens_kwh is null)::hugeint as lacking_energy,
        in_grains(columns('^(fmik|ttik|saifi|saidi|maifi|ens)'))
    from intermediate.monthly_indices
),

sums as (
    select
        scope,
        scope_id,
        month,
        unnest(['month', 'year_to_date', 'rolling_year']) as period,
        unnest([
            columns(* exclude (scope, scope_id, month)),
            sum(columns(* exclude (scope, scope_id, month))) over year_to_date,
            sum(columns(* exclude (scope, scope_id, month))) over rolling_year
        ])
    from (select distinct scope, scope_id from monthly)
    cross join intermediate.recent_months
    left join monthly using (scope, scope_id, month)
    window
        history as (partition by scope, scope_id order by month_number(month)),
        year_to_date as (history range month(month) - 1 preceding),
        rolling_year as (history range 11 preceding)
)

select
    scope,
    scope_id,
    month,
    period,
    months_observed,
    hours_observed,
    columns('interruptions$|^rows_')::bigint,
    case when lacking_kva = 0 then
        from_grains(columns(['fmik', 'ttik_h', 'fmik_regulated', 'ttik_regulated_h']))
    end,
    case when lacking_customers = 0 then from_grains(columns(['saifi', 'saidi_h'])) end,
    case when lacking_maifi = 0 then from_grains(sums.maifi) end as maifi,
    case when lacking_energy = 0 then from_grains(sums.ens_kwh) end as ens_kwh,
    from_grains(sums.fmik_regulated) as known_fmik,
    from_grains(sums.ttik_regulated_h) as known_ttik_h,
    from_grains(fmik_internal) as known_fmik_internal,
    from_grains(ttik_internal_h) as known_ttik_internal_h
from sums
inner join (select distinct * exclude (member_month) from intermediate.period_months)
    using (month, period)
where interruptions is not null and month >= figures_from()
