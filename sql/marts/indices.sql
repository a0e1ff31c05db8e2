-- One row per scope, observed month and period.
select
    scope,
    scope_id,
    month,
    period,
    months_observed,
    interruptions,
    momentary_interruptions,
    fmik,
    ttik_h,
    fmik_regulated,
    ttik_regulated_h,
    saifi,
    saidi_h,
    per(saidi_h, saifi) as caidi_h,
    1 - saidi_h / hours_observed as asai,
    maifi,
    ens_kwh,
    case
        when rows_by_average_kw > 0 and rows_by_kva_factor > 0 then 'mixed'
        when rows_by_average_kw > 0 then 'average_kw'
        when rows_by_kva_factor > 0 then 'kva_factor'
    end as ens_basis,
    open_interruptions,
    rows_without_kva,
    rows_without_customers
from intermediate.period_indices
