-- The rows that reached a supply point in a period, or may have, with what each adds to FIC and DIC.
-- A row adds to the month in which its interruption began.
-- $1 supply_point, $2 the period's first month, $3 its last.
with own as (
    select
        supply_point_rows.*,
        max(if(is_reached, coalesce(ended_at, started_at), null)) over earlier as off_until,
        is_reached and coalesce(started_at > off_until, true) as is_opening
    from core.supply_point_rows
    where supply_point = $1
    window earlier as (
        order by started_at, ended_at desc, row_id rows between unbounded preceding and 1 preceding
    )
),

added as (
    select
        own.*,
        max(if(is_opening, started_at, null)) over (order by started_at) as spell_start,
        if(is_reached, date_trunc('month', spell_start)::date, month) as counted_in,
        is_opening::integer as fic,
        if(is_reached, greatest(hours_between(greatest(started_at, off_until), ended_at), 0), 0)
            as dic_h
    from own
),

sustained as (
    select row_id, evidence, counted_in, fic, dic_h
    from added
    window spell as (partition by is_reached, spell_start)
    qualify is_sustained or is_reached and (
        bool_or(is_sustained) over spell
        or lasts_over(spell_start, max(ended_at) over spell, min(sustained_over_s) over spell)
    )
)

select
    counted_in as month, source_file, source_sheet, source_row, feeder, interruption_id, started_at,
    ended_at, duration_h, origin, asset, device, evidence, fic, dic_h
from sustained
inner join core.interruptions using (row_id)
where counted_in between $2 and $3
order by started_at, fic desc, row_id
