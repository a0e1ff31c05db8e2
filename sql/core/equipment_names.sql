-- One row per feeder and spelling of an asset's or a device's id, with the id that it was taken for.
with spellings as (
    select feeder, section as id_text, 1 as authority, 1 as row_count from intermediate.model_places
    union all
    select feeder, load, 2, 1 from intermediate.model_loads
    union all
    select feeder, id_text, 3, count(*)
    from (select feeder, unnest([transformer, load]) as id_text from intermediate.consumer_rows)
    group by feeder, id_text
    union all
    select feeder, id_text, 4, count(*)
    from (select feeder, unnest([asset, device]) as id_text from core.interruptions)
    where id_text is not null
    group by feeder, id_text
),

distinct_spellings as (
    select feeder, id_text, min(authority) as authority, sum(row_count) as row_count
    from spellings
    where id_text is not null and feeder is not null
    group by feeder, id_text
)

select
    feeder,
    id_text,
    case
        -- Ids that the model lists apart stay apart, and another spelling is neither of them.
        when authority <= 2 or count(*) filter (authority <= 2) over alike > 1 then id_text
        else first(id_text order by authority, row_count desc, id_text) over alike
    end as equipment_id
from distinct_spellings
window alike as (partition by feeder, id_key(id_text))
