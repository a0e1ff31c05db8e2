with by_feeder as (
    select
        feeder,
        scenario,
        origin_side,
        exact_sum(case when measure = 'fmik' then loss_per_year end) as fmik,
        exact_sum(case when measure = 'ttik_h' then loss_per_year end) as ttik_h,
        exact_sum(case when measure = 'saifi' then loss_per_year end) as saifi,
        exact_sum(case when measure = 'saidi_h' then loss_per_year end) as saidi_h,
        exact_sum(case when measure = 'ens_kwh' then loss_per_year end) as ens_kwh,
        exact_sum(case when measure = 'kva' then loss_per_year end) as kva,
        exact_sum(case when measure = 'kva_h' then loss_per_year end) as kva_h,
        exact_sum(case when measure = 'customer_count' then loss_per_year end) as customer_count,
        exact_sum(case when measure = 'customer_h' then loss_per_year end) as customer_h
    from staging.predicted_parts
    group by feeder, scenario, origin_side
),

-- Shares become amounts at the feeder's size today, so that they can be added across feeders.
members as (
    select
        by_feeder.* replace (
            coalesce(fmik * feeders.installed_kva, kva) as kva,
            coalesce(ttik_h * feeders.installed_kva, kva_h) as kva_h,
            coalesce(saifi * feeders.customers, customer_count) as customer_count,
            coalesce(saidi_h * feeders.customers, customer_h) as customer_h
        ),
        feeders.month,
        feeders.months_of_history,
        unnest(['feeder', 'substation', 'network']) as scope,
        unnest([feeder, feeders.substation, 'network']) as scope_id
    from by_feeder
    inner join staging.current_feeders as feeders using (feeder)
),

parts as (
    select
        scope,
        scope_id,
        scenario,
        origin_side,
        months_of_history,
        if(scope = 'feeder', fmik, kva / totals.installed_kva) as fmik,
        if(scope = 'feeder', ttik_h, kva_h / totals.installed_kva) as ttik_h,
        if(scope = 'feeder', saifi, customer_count / totals.customers) as saifi,
        if(scope = 'feeder', saidi_h, customer_h / totals.customers) as saidi_h,
        ens_kwh
    from members
    inner join core.scope_months as totals using (scope, scope_id, month)
)

select
    scope,
    scope_id,
    'history' as method,
    scenario,
    max(months_of_history) as months_of_history,
    exact_sum(fmik) as fmik,
    exact_sum(ttik_h) as ttik_h,
    exact_sum(saifi) as saifi,
    exact_sum(saidi_h) as saidi_h,
    exact_sum(ens_kwh) as ens_kwh,
    exact_sum(fmik * (origin_side = 'unplanned')::integer) as fmik_failures,
    exact_sum(fmik * (origin_side = 'planned')::integer) as fmik_planned,
    exact_sum(fmik * (origin_side = 'external')::integer) as fmik_external,
    exact_sum(fmik * (origin_side = 'unknown')::integer) as fmik_unknown_origin,
    exact_sum(ttik_h * (origin_side = 'unplanned')::integer) as ttik_failures_h,
    exact_sum(ttik_h * (origin_side = 'planned')::integer) as ttik_planned_h,
    exact_sum(ttik_h * (origin_side = 'external')::integer) as ttik_external_h,
    exact_sum(ttik_h * (origin_side = 'unknown')::integer) as ttik_unknown_origin_h
from parts
group by scope, scope_id, scenario
