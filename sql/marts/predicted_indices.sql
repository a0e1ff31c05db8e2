-- One row per scope, method and scenario: the regulated indices of a whole year.
with methods as (
    select 'history' as method, predicted_parts.* from intermediate.predicted_parts
    union all by name
    select 'network' as method, modelled_parts.* from intermediate.modelled_parts
),

by_feeder as (
    select
        feeder,
        method,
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
    from methods
    group by feeder, method, scenario, origin_side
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
    inner join intermediate.current_feeders as feeders using (feeder)
),

parts as (
    select
        scope,
        scope_id,
        method,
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
),

scope_sizes as (
    select scope, scope_id, count(*) as feeders
    from (
        select
            unnest(['feeder', 'substation', 'network']) as scope,
            unnest([feeder, substation, 'network']) as scope_id
        from intermediate.current_feeders
    )
    group by scope, scope_id
),

-- A model speaks for a substation or the network only in what it gives for every feeder there.
coverage as (
    select
        scope,
        scope_id,
        method,
        scenario,
        method = 'history' or count(*) = feeders as is_whole,
        method = 'history' or count(fmik) = feeders as knows_kva,
        method = 'history' or count(saifi) = feeders as knows_customers,
        method = 'history' or count(ens_kwh) = feeders as knows_energy
    from parts
    inner join scope_sizes using (scope, scope_id)
    where origin_side = 'unplanned' or method = 'history'
    group by scope, scope_id, method, scenario, feeders
),

known_parts as (
    select parts.* replace (
        if(knows_kva, fmik, null) as fmik,
        if(knows_kva, ttik_h, null) as ttik_h,
        if(knows_customers, saifi, null) as saifi,
        if(knows_customers, saidi_h, null) as saidi_h,
        if(knows_energy, ens_kwh, null) as ens_kwh
    )
    from parts
    inner join coverage using (scope, scope_id, method, scenario)
    where is_whole
)

select
    scope,
    scope_id,
    method,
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
from known_parts
group by scope, scope_id, method, scenario
