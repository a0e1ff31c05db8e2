-- One row per scope, month, origin, cause and kind of interruption: what it adds to the indices. A
-- feeder adds up its rows' own shares; a substation or the network divides by its total.
with by_feeder as (
    select
        feeder,
        substation,
        month,
        origin,
        cause_group,
        is_regulated,
        is_sustained,
        count(*) as log_rows,
        count(*) filter (is_open) as open_rows,
        count(fmik) as rows_with_fmik,
        count(saifi) as rows_with_saifi,
        count(kva_out) as rows_with_kva,
        count(customers_out) as rows_with_customers,
        count(*) filter (ens_basis = 'average_kw') as rows_by_average_kw,
        count(*) filter (ens_basis = 'kva_factor') as rows_by_kva_factor,
        exact_sum(fmik) as fmik,
        exact_sum(ttik_h) as ttik_h,
        -- SAIFI on the sustained rows, MAIFI on the others.
        exact_sum(saifi + maifi) as customer_frequency,
        exact_sum(saidi_h) as saidi_h,
        exact_sum(ens_kwh) as ens_kwh,
        exact_sum(kva_counted) as kva,
        exact_sum(kva_out * duration_h) as kva_h,
        exact_sum(customers_counted) as customer_count,
        exact_sum(customers_out * duration_h) as customer_h
    from core.interruptions
    semi join intermediate.recent_months using (month)
    group by feeder, substation, month, origin, cause_group, is_regulated, is_sustained
),

above_feeders as (
    select
        if(grouping(substation) = 1, 'network', 'substation') as scope,
        if(grouping(substation) = 1, 'network', substation) as scope_id,
        month,
        origin,
        cause_group,
        is_regulated,
        is_sustained,
        sum(log_rows)::bigint as log_rows,
        sum(open_rows)::bigint as open_rows,
        sum(rows_with_kva)::bigint as rows_with_kva,
        sum(rows_with_customers)::bigint as rows_with_customers,
        sum(rows_by_average_kw)::bigint as rows_by_average_kw,
        sum(rows_by_kva_factor)::bigint as rows_by_kva_factor,
        exact_sum(ens_kwh) as ens_kwh,
        exact_sum(kva) as kva,
        exact_sum(kva_h) as kva_h,
        exact_sum(customer_count) as customer_count,
        exact_sum(customer_h) as customer_h
    from by_feeder
    group by month, origin, cause_group, is_regulated, is_sustained, rollup (substation)
)

-- A feeder has a row for each substation that it was logged under.
select
    'feeder' as scope, feeder as scope_id, month, origin, cause_group, is_regulated, is_sustained,
    log_rows, open_rows, rows_by_average_kw, rows_by_kva_factor, ens_kwh,
    rows_with_fmik as rows_with_kva,
    rows_with_saifi as rows_with_customers,
    fmik, ttik_h, customer_frequency, saidi_h
from by_feeder
union all by name
select
    scope, scope_id, month, origin, cause_group, is_regulated, is_sustained,
    log_rows, open_rows, rows_by_average_kw, rows_by_kva_factor, ens_kwh,
    rows_with_kva, rows_with_customers,
    kva / totals.installed_kva as fmik,
    kva_h / totals.installed_kva as ttik_h,
    customer_count / totals.customers as customer_frequency,
    customer_h / totals.customers as saidi_h
from above_feeders
inner join core.scope_months as totals using (scope, scope_id, month)
