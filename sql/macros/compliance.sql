-- The one place in SQL that says "over the limit", and which limit applies.

-- The margin only absorbs floating-point error: a value equal to its limit passes.
create temp macro exceeds(amount, limit_value) as amount > limit_value * (1 + 1e-9);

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

-- A part that is the whole leaves 0, not the rounding error of their sums.
create temp macro remainder(whole, part, is_known) as
    case when is_known and whole is not null then
        if(exceeds(whole, coalesce(part, 0)), whole - coalesce(part, 0), 0)
    end;

-- `is_final`: nothing more can be added to the value.
create temp macro verdict_of(amount, strict_limit, lax_limit, is_final) as
    case
        when exceeds(amount, lax_limit) then 'breach'
        when exceeds(amount, strict_limit) then 'class_needed'
        when is_final then 'pass'
        else 'open'
    end;
