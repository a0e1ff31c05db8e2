-- One row per row of the regulator's form and each of its eight origins.
with cells as (
    select
        scope,
        scope_id,
        month,
        fmik_regulated as whole_fmik,
        ttik_regulated_h as whole_ttik_h,
        unnest([
            'planned', 'unplanned', 'other_distributor', 'transmitter', 'generator',
            'load_restriction', 'under_frequency', 'other_external'
        ]) as origin
    from marts.indices
    inner join core.parameters on month = run_month
    where period = 'month' and scope != 'substation'
),

counts as (
    select scope, scope_id, counted_under(origin) as origin, sum(interruptions) as interruptions
    from intermediate.form_events
    group by scope, scope_id, counted_under(origin)
),

shares as (
    select
        scope,
        scope_id,
        indexed_under(origin) as origin,
        exact_sum(fmik_regulated) as fmik,
        exact_sum(ttik_regulated_h) as ttik_h
    from marts.indices_by_origin
    inner join core.parameters on month = run_month
    where period = 'month'
    group by scope, scope_id, indexed_under(origin)
),

whole_feeders as (
    select
        scope,
        scope_id,
        indexed_under(origin) as origin,
        sum(rows_without_extent) as rows_without_extent,
        sum(whole_feeder_interruptions) as interruptions,
        exact_sum(whole_feeder_h) as hours
    from intermediate.form_events
    group by scope, scope_id, indexed_under(origin)
),

joined as (
    select
        cells.*,
        counts.interruptions,
        shares.fmik,
        shares.ttik_h,
        whole_feeders.interruptions as whole_feeder_interruptions,
        whole_feeders.hours as whole_feeder_h,
        -- With a log that never gives the extent, the columns stay empty for quiet feeders too.
        coalesce(whole_feeders.rows_without_extent, 0) = 0 and exists (
            from core.interruptions
            inner join core.parameters on interruptions.month = run_month
            where extent is not null
        ) as knows_extent
    from cells
    left join counts using (scope, scope_id, origin)
    left join shares using (scope, scope_id, origin)
    left join whole_feeders using (scope, scope_id, origin)
)

select
    scope,
    scope_id,
    month,
    origin,
    coalesce(interruptions, 0) as interruptions,
    part_of(whole_fmik, fmik) as fmik_regulated,
    part_of(whole_ttik_h, ttik_h) as ttik_regulated_h,
    case when knows_extent then coalesce(whole_feeder_interruptions, 0) end
        as whole_feeder_interruptions,
    case when knows_extent then coalesce(whole_feeder_h, 0) end as whole_feeder_h
from joined
