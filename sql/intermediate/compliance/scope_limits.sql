-- One row per feeder or network, month and metric, with its limit. A feeder with no class has two:
-- a strict one and a lax one.
with classes as (
    select 'network' as scope, 'network' as scope_id, month, 'network' as own_class,
        null as class_source
    from core.months
    union all
    select 'feeder', feeder, month, feeder_class, class_source
    from core.feeder_months
),

limits as (from core.limits)

select
    scope,
    scope_id,
    month,
    metric,
    rule_set,
    class_source,
    case when scope = 'feeder' and classes.own_class is not null then limit_class end
        as feeder_class,
    class_source != 'register' or limit_class != classes.own_class as is_class_inferred,
    strict_limit,
    lax_limit
from classes
inner join core.months using (month)
inner join limits_by_class(limits) as chosen using (rule_set)
where classes.own_class is not distinct from chosen.own_class
