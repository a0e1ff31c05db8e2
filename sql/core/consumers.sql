-- One row per consumer and stretch of time in the list of consumers.
-- Consumers share a supply point if no row of any log can tell them apart.
with periods as (
    select
        placed_consumers.* replace (last_value(name ignore nulls) over history as name),
        lead(valid_from, 1, date '9999-12-31') over history as valid_until
    from intermediate.placed_consumers
    window history as (partition by consumer order by valid_from)
),

history as (select min(month) as first_day from core.months),

facts (consumer, fact) as (
    select
        consumer,
        to_json([
            greatest(valid_from, first_day)::varchar, feeder, voltage_level, load, transformer
        ])::varchar
    from periods, history
    where valid_until > first_day
    union all
    select distinct consumer, row_id::varchar from intermediate.listed_ids where consumer is not null
),

fingerprints as (
    select consumer, bit_xor(md5_number(fact)) as fingerprint from facts group by consumer
),

points as (
    -- The few that usually have limits come first, so that one range of numbers finds them.
    select
        fingerprint,
        row_number() over (order by bool_and(voltage_level = 'low'), min(consumer)) as supply_point
    from fingerprints
    inner join periods using (consumer)
    group by fingerprint
)

select
    consumer, valid_from, valid_until, feeder, voltage_level, load, transformer, name, supply_point,
    source_row
from periods
inner join fingerprints using (consumer)
inner join points using (fingerprint)
