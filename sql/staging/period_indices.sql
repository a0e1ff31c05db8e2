-- A period is the sum of its months, and unknown if one of them is. The `known_` sums leave such
-- months out: they are enough to prove a breach.
select
    monthly.scope,
    monthly.scope_id,
    periods.month,
    periods.period,
    periods.months_observed,
    periods.hours_observed,
    sum(columns('interruptions$|^rows_')),
    whole_sum(fmik) as fmik,
    whole_sum(ttik_h) as ttik_h,
    whole_sum(fmik_regulated) as fmik_regulated,
    whole_sum(ttik_regulated_h) as ttik_regulated_h,
    whole_sum(saifi) as saifi,
    whole_sum(saidi_h) as saidi_h,
    whole_sum(maifi) as maifi,
    whole_sum(ens_kwh) as ens_kwh,
    exact_sum(fmik_regulated) as known_fmik,
    exact_sum(ttik_regulated_h) as known_ttik_h,
    exact_sum(fmik_internal) as known_fmik_internal,
    exact_sum(ttik_internal_h) as known_ttik_internal_h
from staging.period_months as periods
inner join staging.monthly_indices as monthly on periods.member_month = monthly.month
group by
    monthly.scope, monthly.scope_id, periods.month, periods.period,
    periods.months_observed, periods.hours_observed
