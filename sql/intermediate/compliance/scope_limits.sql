-- The limits of the network and of each feeder in each month. A feeder with no class has two: a
-- strict one and a lax one.
with classes as (
    select 'network' as scope, 'network' as scope_id, month, 'network' as own_class,
        null as class_source
    from core.months
    union all
    select 'feeder', feeder, month, feeder_class, class_source
    from core.feeder_months
)

select
    classes.scope,
    classes.scope_id,
    classes.month,
    limits.metric,
    months.rule_set,
    classes.class_source,
    case when classes.scope = 'feeder' and classes.own_class is not null
        then min(limits.limit_class)
    end as feeder_class,
    classes.class_source != 'register' or min(limits.limit_class) != classes.own_class
        as is_class_inferred,
    min(limits.limit_value) as strict_limit,
    max(limits.limit_value) as lax_limit
from classes
inner join core.months using (month)
inner join core.limits on months.rule_set = limits.rule_set
where applies_to(limits.limit_class, classes.own_class)
group by
    classes.scope, classes.scope_id, classes.month, limits.metric, months.rule_set,
    classes.class_source, classes.own_class
