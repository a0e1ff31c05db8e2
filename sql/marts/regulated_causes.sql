-- One row per network or feeder, origin and cause: its part of the regulated indices in the year up
-- to the month of the run.
with parts as (
    select
        if(grouping(feeder) = 1, 'network', 'feeder') as scope,
        if(grouping(feeder) = 1, 'network', feeder) as scope_id,
        origin,
        cause_group,
        cause_subgroup,
        count(*) as interruptions,
        if(grouping(feeder) = 1, exact_sum(network_fmik), exact_sum(fmik)) as fmik,
        if(grouping(feeder) = 1, exact_sum(network_ttik_h), exact_sum(ttik_h)) as ttik_h
    from intermediate.year_rows
    where is_regulated
    group by origin, cause_group, cause_subgroup, rollup (feeder)
)

select
    parts.*,
    per(coalesce(fmik, 0), wholes.total_fmik) as fmik_share,
    per(coalesce(ttik_h, 0), wholes.total_ttik_h) as ttik_share
from parts
inner join (
    select scope, scope_id, exact_sum(fmik) as total_fmik, exact_sum(ttik_h) as total_ttik_h
    from parts
    group by scope, scope_id
) as wholes using (scope, scope_id)
