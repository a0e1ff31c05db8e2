-- One row per sustained interruption of a supply point: the rows that reached it and that overlap
-- or abut. A row with no end yet counts, but has no hours.
-- materialized: view
with reached as (
    select
        supply_point, row_id, started_at, is_sustained, sustained_over_s,
        coalesce(ended_at, started_at) as ended_at
    from outages.core.supply_point_rows
    where is_reached
),

openings as (
    select reached.*, coalesce(started_at > max(ended_at) over earlier, true) as is_opening
    from reached
    window earlier as (
        partition by supply_point
        order by started_at, row_id
        rows between unbounded preceding and 1 preceding
    )
),

numbered as (
    select
        openings.*,
        sum(is_opening::integer) over (
            partition by supply_point order by started_at, row_id rows unbounded preceding
        ) as spell
    from openings
)

select
    supply_point,
    date_trunc('month', min(started_at))::date as month,
    epoch_us(max(ended_at)) - epoch_us(min(started_at)) as duration_us
from numbered
group by supply_point, spell
having bool_or(is_sustained) or lasts_over(min(started_at), max(ended_at), min(sustained_over_s))
