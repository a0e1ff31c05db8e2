-- The one place in SQL that says "over the limit", and which limit applies.

-- The margin only absorbs floating-point error: a value equal to its limit passes.
create temp macro highest_passing(limit_value) as limit_value * (1 + 1e-9);

create temp macro exceeds(amount, limit_value) as amount > highest_passing(limit_value);

-- Whether a published figure has changed by more than floating-point error.
create temp macro values_differ(old_value, new_value) as
    (old_value is null) != (new_value is null)
    or exceeds(greatest(old_value, new_value), least(old_value, new_value));

-- The class that takes a feeder's place under a rule set with the other pair of names.
create temp macro stand_in_of(feeder_class) as
    case feeder_class
        when 'urban' then 'high_density'
        when 'rural' then 'low_density'
        when 'high_density' then 'urban'
        when 'low_density' then 'rural'
    end;

-- A feeder with no class may be held to any limit but the network's.
create temp macro applies_to(limit_class, own_class) as
    limit_class in (own_class, stand_in_of(own_class))
    or own_class is null and limit_class != 'network';

-- `is_final`: nothing more can be added to the value.
create temp macro verdict_of(amount, strict_limit, lax_limit, is_final) as
    case
        when exceeds(amount, lax_limit) then 'breach'
        when exceeds(amount, strict_limit) then 'class_needed'
        when is_final then 'pass'
        else 'open'
    end;

-- One row per rule set, metric and class that a scope may have: its limit. A feeder with no class
-- has two, a strict one and a lax one. `limits` has the rows of core.limits.
create temp macro limits_by_class(limits) as table
    select
        rule_set,
        metric,
        own_class,
        min(limit_class) as limit_class,
        min(limit_value) as strict_limit,
        max(limit_value) as lax_limit
    from query_table(limits)
    cross join unnest(['network', 'urban', 'rural', 'high_density', 'low_density', null])
        as classes (own_class)
    where applies_to(limit_class, own_class)
    group by rule_set, metric, own_class;
