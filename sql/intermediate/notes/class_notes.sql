-- One row per assumption or warning about the feeders' classes, which choose their limits.
with inferred as (
    select scope, scope_id, period, metric, rule_set, value, limit_value
    from marts.compliance
    inner join core.parameters on month = run_month
    where is_class_inferred
),

limits as (from core.limits)

select 'no_class' as code, false as is_warning, message(
    '{count:,} {count:feeder has|feeders have} no class, so both limits are tried: give '
    || 'feeder_class in feeders.csv.',
    { count: count(*) }
) as message
from intermediate.current_feeders
where feeder_class is null
having count(*) > 0

union all
select 'inferred_class', false, message(
    'The class of {count:,} {count:feeder|feeders} is inferred from kVA per km, the log, or '
    || 'urban/rural.',
    { count: count(distinct scope_id) }
) from inferred having count(*) > 0

union all
select 'class_decides', true, message(
    'An inferred class decides between the two limits for: {indicators}. Give feeder_class in '
    || 'feeders.csv, in the words of the rule set.',
    { indicators: few(list(message(
        '{indicator} ({value:,.2f}; limit {limit:g})',
        { indicator: indicator_name(scope, scope_id, metric), value: value, 'limit': limit_value }
    ) order by metric, scope_id)) }
)
from inferred
inner join (from limits_by_class(limits) where own_class is null) using (rule_set, metric)
where period = 'year_to_date' and exceeds(value, strict_limit) and not exceeds(value, lax_limit)
having count(*) > 0
