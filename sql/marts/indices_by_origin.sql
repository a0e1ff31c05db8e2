with parts as (
    select
        parts.scope,
        parts.scope_id,
        periods.month,
        periods.period,
        parts.origin,
        sum(if(is_sustained, log_rows, 0)) as interruptions,
        exact_sum(if(is_sustained, fmik, 0)) as fmik,
        exact_sum(if(is_sustained, ttik_h, 0)) as ttik_h,
        exact_sum(if(is_sustained and is_regulated, fmik, 0)) as fmik_regulated,
        exact_sum(if(is_sustained and is_regulated, ttik_h, 0)) as ttik_regulated_h,
        exact_sum(if(is_sustained, customer_frequency, 0)) as saifi,
        exact_sum(if(is_sustained, saidi_h, 0)) as saidi_h,
        exact_sum(if(is_sustained, 0, customer_frequency)) as maifi,
        exact_sum(ens_kwh) as ens_kwh
    from staging.period_months as periods
    inner join staging.monthly_parts as parts on periods.member_month = parts.month
    group by parts.scope, parts.scope_id, periods.month, periods.period, parts.origin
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
