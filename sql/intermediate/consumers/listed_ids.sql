-- One row per interruption and id in its list of consumers, with the consumer that the id means.
with listed as (
    select distinct row_id, feeder, unnest(ids_in(consumers)) as id_text
    from core.interruptions
    semi join core.months using (month)
    where consumers is not null
),

known as (
    select distinct consumer from intermediate.consumer_rows where exists (from listed)
),

by_key as (
    select id_key(consumer) as key, min(consumer) as consumer
    from known
    group by key
    having count(*) = 1
)

select row_id, feeder, id_text, coalesce(known.consumer, by_key.consumer) as consumer
from listed
left join known on id_text = known.consumer
left join by_key on id_key(id_text) = by_key.key
