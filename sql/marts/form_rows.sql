-- One row per network or feeder: its row of the regulator's form (CAL-060) for the month of the
-- run.
with this_month as (
    select indices.*, installed_kva
    from marts.indices
    inner join core.parameters on month = run_month
    inner join core.scope_months using (scope, scope_id, month)
    where period = 'month' and scope != 'substation'
),

whole_feeders as (
    select
        scope,
        scope_id,
        whole_sum(whole_feeder_interruptions) as whole_feeder_interruptions,
        whole_sum(whole_feeder_h) as whole_feeder_h
    from marts.form_origins
    group by scope, scope_id
),

remarks as (
    select
        scope,
        scope_id,
        sum(interruptions) filter (origin = 'unknown') as unknown_origin,
        sum(if(origin = 'external', interruptions, regulated_interruptions))
            filter (indexed_under(origin) = 'transmitter' and origin != 'transmitter')
            as as_transmitter,
        sum(excused_interruptions) as excused
    from intermediate.form_events
    group by scope, scope_id
),

-- The limits are yearly, so the form's verdict is that of the year to date.
judged as (
    select
        scope,
        scope_id,
        metric,
        case when is_judged then verdict != 'breach' end as is_within,
        case is_within when true then 0 when false then 100 * (value / limit_value - 1) end
            as excess_pct
    from marts.compliance
    inner join core.parameters on month = run_month
    where period = 'year_to_date'
),

verdicts as (
    select
        scope,
        scope_id,
        any_value(is_within) filter (metric = 'fmik') as is_fmik_within_limit,
        any_value(is_within) filter (metric = 'ttik_h') as is_ttik_within_limit,
        any_value(excess_pct) filter (metric = 'fmik') as fmik_excess_pct,
        any_value(excess_pct) filter (metric = 'ttik_h') as ttik_excess_pct
    from judged
    group by scope, scope_id
),

weighted as (
    select
        'network' as scope,
        exact_sum(installed_kva) as feeders_kva,
        exact_sum(installed_kva * fmik_regulated) as kva_out,
        exact_sum(installed_kva * ttik_regulated_h) as kva_h
    from this_month
    where this_month.scope = 'feeder'
)

select
    scope,
    scope_id,
    this_month.month,
    feeder_months.substation,
    feeder_months.is_registered,
    feeder_months.feeder_class,
    this_month.installed_kva,
    ens_kwh,
    ens_basis,
    whole_feeder_interruptions,
    whole_feeder_h,
    fmik_regulated,
    ttik_regulated_h,
    is_fmik_within_limit,
    is_ttik_within_limit,
    fmik_excess_pct,
    ttik_excess_pct,
    coalesce(remarks.unknown_origin, 0) as unknown_origin_interruptions,
    coalesce(remarks.as_transmitter, 0) as interruptions_as_transmitter,
    coalesce(remarks.excused, 0) as excused_interruptions,
    open_interruptions,
    rows_without_kva,
    feeders_kva,
    per(weighted.kva_out, this_month.installed_kva) as fmik_of_feeders,
    per(weighted.kva_h, this_month.installed_kva) as ttik_of_feeders_h
from this_month
inner join whole_feeders using (scope, scope_id)
inner join verdicts using (scope, scope_id)
left join remarks using (scope, scope_id)
left join weighted using (scope)
left join core.feeder_months
    on scope = 'feeder' and scope_id = feeder and this_month.month = feeder_months.month
