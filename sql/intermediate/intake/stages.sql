-- One row per log row that shares its feeder and id with another: which incident it belongs to, and
-- how much of its demand was already off when it began.
with ids as not materialized (
    -- A number is far quicker to group than a text, and leaves few rows to look at closely.
    select hash(interruption_id) as id_hash, started_at
    from intermediate.corrected_log_rows
    semi join intermediate.loads using (load_id)
    where interruption_id is not null
),

-- Of the rows that this run builds again. When that is all of them, there is nothing to look up.
repeated_ids as (
    select id_hash
    from (
        from ids where not keeps_rows()
        union all
        from ids semi join (from ids where started_at >= rows_from()) using (id_hash)
        where keeps_rows()
    )
    group by id_hash
    having count(*) > 1
),

shared_ids as (
    select row_id, feeder, interruption_id, started_at, ended_at, kva_out, customers_out
    from intermediate.log_rows
    semi join repeated_ids on hash(interruption_id) = id_hash
    where interruption_id is not null
    qualify count(*) over (partition by feeder, interruption_id) > 1
),

-- Utilities use ids again, so a day's silence starts a new incident.
openings as (
    select
        shared_ids.*,
        coalesce(
            started_at > max(coalesce(ended_at, started_at)) over earlier_rows + interval 24 hour,
            true
        ) as is_opening
    from shared_ids
    window earlier_rows as (
        partition by feeder, interruption_id
        order by started_at, row_id
        rows between unbounded preceding and 1 preceding
    )
),

stages as (
    select
        openings.*,
        last_value(case when is_opening then row_id end ignore nulls) over (
            partition by feeder, interruption_id order by started_at, row_id
        ) as incident_id,
        lasts_over(started_at, ended_at, rule_sets.sustained_over_s) as is_sustained
    from openings
    inner join core.rule_sets
        on started_at::date >= rule_sets.valid_from and started_at::date < rule_sets.valid_until
),

starts as (
    select
        incident_id,
        started_at,
        exact_sum(kva_out) as kva_out,
        exact_sum(customers_out) as customers_out
    from stages
    where is_sustained
    group by incident_id, started_at
),

-- Demand stays off when a stage ends within a minute before the next ones start.
carried_over as (
    select
        starts.incident_id,
        starts.started_at,
        least(per(exact_sum(stages.kva_out), starts.kva_out), 1) as kva_share,
        least(per(exact_sum(stages.customers_out), starts.customers_out), 1) as customers_share,
        count(stages.kva_out) > 0 as has_kva,
        count(stages.customers_out) > 0 as has_customers
    from stages
    asof inner join starts
        on stages.incident_id = starts.incident_id and stages.ended_at <= starts.started_at
    where stages.is_sustained and starts.started_at <= stages.ended_at + interval 60 second
    group by starts.incident_id, starts.started_at, starts.kva_out, starts.customers_out
)

select
    stages.row_id,
    stages.incident_id,
    case when has_kva and is_sustained then kva_share end as kva_share_already_off,
    case when has_customers and is_sustained then customers_share end
        as customers_share_already_off
from stages
left join carried_over using (incident_id, started_at)
