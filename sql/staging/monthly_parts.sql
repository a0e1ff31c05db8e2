-- What each origin and cause adds to each scope's month. A feeder adds up its rows' own shares;
-- a substation or the network divides by its total.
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
        exact_sum(saifi + maifi) as customer_frequency,
        exact_sum(saidi_h) as saidi_h,
        exact_sum(ens_kwh) as ens_kwh,
        exact_sum(kva_counted) as kva,
        exact_sum(kva_out * duration_h) as kva_h,
        exact_sum(customers_counted) as customer_count,
        exact_sum(customers_out * duration_h) as customer_h
    from core.interruptions
    group by feeder, substation, month, origin, cause_group, is_regulated, is_sustained
),

by_scope as (
    select
        by_feeder.*,
        unnest(['feeder', 'substation', 'network']) as scope,
        unnest([feeder, substation, 'network']) as scope_id
    from by_feeder
)

select
    scope,
    scope_id,
    month,
    origin,
    cause_group,
    is_regulated,
    is_sustained,
    sum(log_rows) as log_rows,
    sum(open_rows) as open_rows,
    sum(if(scope = 'feeder', rows_with_fmik, rows_with_kva)) as rows_with_kva,
    sum(if(scope = 'feeder', rows_with_saifi, rows_with_customers)) as rows_with_customers,
    sum(rows_by_average_kw) as rows_by_average_kw,
    sum(rows_by_kva_factor) as rows_by_kva_factor,
    if(scope = 'feeder', exact_sum(fmik), exact_sum(kva) / totals.installed_kva) as fmik,
    if(scope = 'feeder', exact_sum(ttik_h), exact_sum(kva_h) / totals.installed_kva) as ttik_h,
    -- SAIFI on the sustained rows, MAIFI on the others.
    if(
        scope = 'feeder',
        exact_sum(customer_frequency),
        exact_sum(customer_count) / totals.customers
    ) as customer_frequency,
    if(scope = 'feeder', exact_sum(saidi_h), exact_sum(customer_h) / totals.customers) as saidi_h,
    exact_sum(ens_kwh) as ens_kwh
from by_scope
inner join core.scope_months as totals using (scope, scope_id, month)
group by
    scope, scope_id, month, origin, cause_group, is_regulated, is_sustained,
    totals.installed_kva, totals.customers
