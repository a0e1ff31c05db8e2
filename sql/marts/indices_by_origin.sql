with monthly as (
    select
        scope,
        scope_id,
        month,
        origin,
        sum(in_grains(log_rows)) as log_rows,
        sum(in_grains(if(is_sustained, log_rows, 0))) as interruptions,
        sum(in_grains(if(is_sustained, fmik, 0))) as fmik,
        sum(in_grains(if(is_sustained, ttik_h, 0))) as ttik_h,
        sum(in_grains(if(is_sustained and is_regulated, fmik, 0))) as fmik_regulated,
        sum(in_grains(if(is_sustained and is_regulated, ttik_h, 0))) as ttik_regulated_h,
        sum(in_grains(if(is_sustained, customer_frequency, 0))) as saifi,
        sum(in_grains(if(is_sustained, saidi_h, 0))) as saidi_h,
        sum(in_grains(if(is_sustained, 0, customer_frequency))) as maifi,
        sum(in_grains(ens_kwh)) as ens_kwh
    from intermediate.monthly_parts
    group by scope, scope_id, month, origin
),

parts as (
    select
        scope,
        scope_id,
        month,
        origin,
        unnest(['month', 'year_to_date', 'rolling_year']) as period,
        from_grains(unnest([
            columns(* exclude (scope, scope_id, month, origin)),
            sum(columns(* exclude (scope, scope_id, month, origin))) over year_to_date,
            sum(columns(* exclude (scope, scope_id, month, origin))) over rolling_year
        ]))
    from (select distinct scope, scope_id, origin from monthly)
    cross join intermediate.recent_months
    left join monthly using (scope, scope_id, month, origin)
    window
        history as (partition by scope, scope_id, origin order by month_number(month)),
        year_to_date as (history range month(month) - 1 preceding),
        rolling_year as (history range 11 preceding)
)

-- A part is known exactly when its whole is, so that the parts add up.
select
    scope,
    scope_id,
    month,
    period,
    parts.origin,
    parts.interruptions,
    part_of(whole.fmik, parts.fmik) as fmik,
    part_of(whole.ttik_h, parts.ttik_h) as ttik_h,
    part_of(whole.fmik, parts.fmik_regulated) as fmik_regulated,
    part_of(whole.ttik_h, parts.ttik_regulated_h) as ttik_regulated_h,
    part_of(whole.saifi, parts.saifi) as saifi,
    part_of(whole.saidi_h, parts.saidi_h) as saidi_h,
    part_of(whole.maifi, parts.maifi) as maifi,
    part_of(whole.ens_kwh, parts.ens_kwh) as ens_kwh
from parts
inner join marts.indices as whole using (scope, scope_id, month, period)
where parts.log_rows > 0
