-- One row per supply point that has a limit, and month: the most that its FIC and DIC could be,
-- whichever of the rows in doubt reached it.
-- materialized: view
with possible as (
    select
        supply_point, row_id, month, started_at, is_reached, is_sustained, sustained_over_s,
        coalesce(ended_at, started_at) as ended_at,
        coalesce(greatest(epoch_us(open_until) - epoch_us(started_at), 0), 0) as open_us
    from outages.core.supply_point_rows
    semi join (
        from outages.core.supply_points semi join outages.core.consumer_limits using (voltage_level)
    ) using (supply_point)
),

openings as (
    select
        possible.*,
        coalesce(started_at > max(ended_at) over earlier, true) as is_opening,
        -- No interruption can begin while the supply point is known to be off.
        coalesce(started_at > max(if(is_reached, ended_at, null)) over earlier, true) as may_open
    from possible
    window earlier as (
        partition by supply_point
        order by started_at, not is_reached, row_id
        rows between unbounded preceding and 1 preceding
    )
),

numbered as (
    select
        openings.*,
        sum(is_opening::integer) over (
            partition by supply_point
            order by started_at, not is_reached, row_id
            rows unbounded preceding
        ) as spell
    from openings
),

parts as materialized (
    select
        supply_point,
        spell,
        month,
        sum(may_open::integer) as may_open_rows,
        -- Rows that share a moment make one interruption at most.
        if(max(started_at) <= min(ended_at), least(may_open_rows, 1), may_open_rows)
            as interruptions,
        min(if(may_open, started_at, null)) as earliest_opening,
        min(started_at) as first_start,
        max(ended_at) as last_end,
        sum(open_us) as open_us,
        bool_or(is_sustained) as has_sustained,
        min(sustained_over_s) as least_over_s
    from numbered
    group by supply_point, spell, month
),

sustained_spells as (
    select supply_point, spell, max(last_end) as spell_end
    from parts
    group by supply_point, spell
    having bool_or(has_sustained) or lasts_over(min(first_start), spell_end, min(least_over_s))
)

select
    supply_point,
    month,
    sum(interruptions) as fic_at_worst,
    sum(coalesce(epoch_us(spell_end) - epoch_us(earliest_opening), 0) + open_us) as dic_at_worst_us
from parts
inner join sustained_spells using (supply_point, spell)
group by supply_point, month
