-- One row per scope and origin: what the regulator's form needs of the month's sustained
-- interruptions, beyond their indices.
with by_scope as (
    select
        unnest(['feeder', 'network']) as scope,
        unnest([feeder, 'network']) as scope_id,
        origin,
        extent,
        duration_h,
        is_regulated,
        is_force_majeure
    from core.interruptions
    inner join core.parameters on month = run_month
    where is_sustained
)

select
    scope,
    scope_id,
    origin,
    count(*) as interruptions,
    count(*) filter (is_regulated) as regulated_interruptions,
    count(*) filter (is_force_majeure and not is_regulated) as excused_interruptions,
    count(*) filter (is_regulated and extent is null) as rows_without_extent,
    count(*) filter (is_regulated and extent = 'whole_feeder') as whole_feeder_interruptions,
    exact_sum(case when is_regulated and extent = 'whole_feeder' then duration_h end)
        as whole_feeder_h
from by_scope
group by scope, scope_id, origin
