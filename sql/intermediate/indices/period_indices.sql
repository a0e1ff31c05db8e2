-- One row per scope, month and period, with its indices. A period is the sum of its months, and
-- unknown if one of them is. The `known_` sums leave such months out: they can prove a breach.
with monthly as (
    select
        scope,
        scope_id,
        'all' as part,
        month,
        interruptions::hugeint as interruptions,
        momentary_interruptions::hugeint as momentary_interruptions,
        open_interruptions::hugeint as open_interruptions,
        rows_without_kva::hugeint as rows_without_kva,
        rows_without_customers::hugeint as rows_without_customers,
        rows_by_average_kw::hugeint as rows_by_average_kw,
        rows_by_kva_factor::hugeint as rows_by_kva_factor,
        (fmik is null)::hugeint as months_without_kva,
        (saifi is null)::hugeint as months_without_customers,
        (maifi is null)::hugeint as months_without_maifi,
        (ens_kwh is null)::hugeint as months_without_energy,
        to_fixed_point(fmik) as fmik,
        to_fixed_point(ttik_h) as ttik_h,
        to_fixed_point(fmik_regulated) as fmik_regulated,
        to_fixed_point(ttik_regulated_h) as ttik_regulated_h,
        to_fixed_point(fmik_internal) as fmik_internal,
        to_fixed_point(ttik_internal_h) as ttik_internal_h,
        to_fixed_point(saifi) as saifi,
        to_fixed_point(saidi_h) as saidi_h,
        to_fixed_point(maifi) as maifi,
        to_fixed_point(ens_kwh) as ens_kwh
    from intermediate.monthly_indices
),

calendar as (from intermediate.recent_months)

select
    scope,
    scope_id,
    month,
    period,
    months_observed,
    hours_observed,
    interruptions::bigint as interruptions,
    momentary_interruptions::bigint as momentary_interruptions,
    open_interruptions::bigint as open_interruptions,
    rows_without_kva::bigint as rows_without_kva,
    rows_without_customers::bigint as rows_without_customers,
    rows_by_average_kw::bigint as rows_by_average_kw,
    rows_by_kva_factor::bigint as rows_by_kva_factor,
    from_fixed_point(sums.fmik_regulated) as known_fmik,
    from_fixed_point(sums.ttik_regulated_h) as known_ttik_h,
    from_fixed_point(fmik_internal) as known_fmik_internal,
    from_fixed_point(ttik_internal_h) as known_ttik_internal_h,
    case when months_without_kva = 0 then from_fixed_point(sums.fmik) end as fmik,
    case when months_without_kva = 0 then from_fixed_point(sums.ttik_h) end as ttik_h,
    case when months_without_kva = 0 then known_fmik end as fmik_regulated,
    case when months_without_kva = 0 then known_ttik_h end as ttik_regulated_h,
    case when months_without_customers = 0 then from_fixed_point(sums.saifi) end as saifi,
    case when months_without_customers = 0 then from_fixed_point(sums.saidi_h) end as saidi_h,
    case when months_without_maifi = 0 then from_fixed_point(sums.maifi) end as maifi,
    case when months_without_energy = 0 then from_fixed_point(sums.ens_kwh) end as ens_kwh
from period_sums(monthly, calendar) as sums
inner join (
    select distinct month, period, months_observed, hours_observed from intermediate.period_months
) using (month, period)
where sums.interruptions is not null and month >= figures_from()
