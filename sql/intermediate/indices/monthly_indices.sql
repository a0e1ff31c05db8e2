-- One row per scope and month, with its indices. An index is 0 in a month with no interruption. It
-- is NULL where the logs do not carry its measure, where the scope has no total to divide by, or
-- where no interruption has a size.
with sustained as (
    select
        scope,
        scope_id,
        month,
        sum(log_rows) as interruptions,
        sum(open_rows) as open_interruptions,
        sum(log_rows - rows_with_kva) as rows_without_kva,
        sum(log_rows - rows_with_customers) as rows_without_customers,
        sum(rows_by_average_kw) as rows_by_average_kw,
        sum(rows_by_kva_factor) as rows_by_kva_factor,
        exact_sum(fmik) as fmik,
        exact_sum(ttik_h) as ttik_h,
        exact_sum(if(is_regulated, fmik, 0)) as fmik_regulated,
        exact_sum(if(is_regulated, ttik_h, 0)) as ttik_regulated_h,
        exact_sum(if(is_regulated and origin_side_of(origin) != 'external', fmik, 0))
            as fmik_internal,
        exact_sum(if(is_regulated and origin_side_of(origin) != 'external', ttik_h, 0))
            as ttik_internal_h,
        exact_sum(customer_frequency) as saifi,
        exact_sum(saidi_h) as saidi_h,
        exact_sum(ens_kwh) as ens_kwh
    from intermediate.monthly_parts
    where is_sustained
    group by scope, scope_id, month
),

momentary as (
    select
        scope,
        scope_id,
        month,
        sum(log_rows) as momentary_interruptions,
        exact_sum(customer_frequency) as maifi
    from intermediate.monthly_parts
    where not is_sustained
    group by scope, scope_id, month
),

joined as (
    select
        totals.scope,
        totals.scope_id,
        totals.month,
        sustained.* exclude (scope, scope_id, month),
        momentary.* exclude (scope, scope_id, month),
        sustained.interruptions is null as is_quiet,
        months.has_kva and (totals.scope = 'feeder' or totals.installed_kva is not null)
            and (is_quiet or sustained.fmik is not null) as knows_kva,
        months.has_customers and (totals.scope = 'feeder' or totals.customers is not null)
            as measures_customers,
        measures_customers and (is_quiet or sustained.saifi is not null) as knows_customers,
        months.has_energy and (is_quiet or rows_by_average_kw + rows_by_kva_factor > 0)
            as knows_energy
    from core.scope_months as totals
    inner join core.months using (month)
    left join sustained using (scope, scope_id, month)
    left join momentary using (scope, scope_id, month)
    semi join intermediate.recent_months using (month)
)

select
    scope,
    scope_id,
    month,
    coalesce(interruptions, 0) as interruptions,
    coalesce(momentary_interruptions, 0) as momentary_interruptions,
    coalesce(open_interruptions, 0) as open_interruptions,
    coalesce(rows_without_kva, 0) as rows_without_kva,
    coalesce(rows_without_customers, 0) as rows_without_customers,
    coalesce(rows_by_average_kw, 0) as rows_by_average_kw,
    coalesce(rows_by_kva_factor, 0) as rows_by_kva_factor,
    case when knows_kva then coalesce(fmik, 0) end as fmik,
    case when knows_kva then coalesce(ttik_h, 0) end as ttik_h,
    case when knows_kva then coalesce(fmik_regulated, 0) end as fmik_regulated,
    case when knows_kva then coalesce(ttik_regulated_h, 0) end as ttik_regulated_h,
    case when knows_kva then coalesce(fmik_internal, 0) end as fmik_internal,
    case when knows_kva then coalesce(ttik_internal_h, 0) end as ttik_internal_h,
    case when knows_customers then coalesce(saifi, 0) end as saifi,
    case when knows_customers then coalesce(saidi_h, 0) end as saidi_h,
    case when measures_customers then if(joined.momentary_interruptions is null, 0, maifi) end
        as maifi,
    case when knows_energy then coalesce(ens_kwh, 0) end as ens_kwh
from joined
