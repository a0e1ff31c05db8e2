-- One row per scope, month, period and origin that occurred.
with monthly as (
    select
        scope,
        scope_id,
        month,
        origin as part,
        sum(log_rows) as log_rows,
        sum(if(is_sustained, log_rows, 0)) as interruptions,
        sum(to_fixed_point(if(is_sustained, fmik, 0))) as fmik,
        sum(to_fixed_point(if(is_sustained, ttik_h, 0))) as ttik_h,
        sum(to_fixed_point(if(is_sustained and is_regulated, fmik, 0))) as fmik_regulated,
        sum(to_fixed_point(if(is_sustained and is_regulated, ttik_h, 0))) as ttik_regulated_h,
        sum(to_fixed_point(if(is_sustained, customer_frequency, 0))) as saifi,
        sum(to_fixed_point(if(is_sustained, saidi_h, 0))) as saidi_h,
        sum(to_fixed_point(if(is_sustained, 0, customer_frequency))) as maifi,
        sum(to_fixed_point(ens_kwh)) as ens_kwh
    from intermediate.monthly_parts
    group by scope, scope_id, month, origin
),

calendar as (from intermediate.recent_months)

-- A part is known exactly when its whole is, so that the parts add up.
select
    scope,
    scope_id,
    month,
    period,
    parts.part as origin,
    parts.interruptions,
    part_of(whole.fmik, from_fixed_point(parts.fmik)) as fmik,
    part_of(whole.ttik_h, from_fixed_point(parts.ttik_h)) as ttik_h,
    part_of(whole.fmik, from_fixed_point(parts.fmik_regulated)) as fmik_regulated,
    part_of(whole.ttik_h, from_fixed_point(parts.ttik_regulated_h)) as ttik_regulated_h,
    part_of(whole.saifi, from_fixed_point(parts.saifi)) as saifi,
    part_of(whole.saidi_h, from_fixed_point(parts.saidi_h)) as saidi_h,
    part_of(whole.maifi, from_fixed_point(parts.maifi)) as maifi,
    part_of(whole.ens_kwh, from_fixed_point(parts.ens_kwh)) as ens_kwh
from period_sums(monthly, calendar) as parts
inner join marts.indices as whole using (scope, scope_id, month, period)
where parts.log_rows > 0
