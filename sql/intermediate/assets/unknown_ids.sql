-- One row per id that matches nothing, with the first row that has it. An asset or a device can only
-- be unknown where there is a list that should have it.
with modelled as (
    select distinct feeder from intermediate.model_places
),

unlisted as (
    select
        feeder, asset, row_id,
        equipment_class in ('transformer', 'low_voltage', 'unclassified') as may_be_transformer
    from intermediate.named_rows
    anti join intermediate.known_assets using (feeder, asset)
    where asset is not null
),

-- A list of only the large consumers lacks most transformers, which are then no mistakes.
mostly_listed as (
    select feeder
    from (select feeder, count(*) as known from intermediate.known_assets group by feeder)
    inner join (
        select feeder, count(distinct asset) as others
        from unlisted
        where may_be_transformer
        group by feeder
    ) using (feeder)
    where others <= greatest(known, 5)
),

in_logs as (
    select 'asset' as field, feeder, asset as id, row_id
    from unlisted
    where feeder in (from modelled)
        or may_be_transformer and feeder in (from mostly_listed)
        or (feeder, loose_id(asset))
            in (select (feeder, loose_id(asset)) from intermediate.known_assets)
    union all
    select 'device', feeder, device, row_id
    from intermediate.named_rows
    anti join (select feeder, section as device from intermediate.model_places) using (feeder, device)
    where device is not null and feeder in (from modelled)
    union all
    select 'consumers', feeder, id_text, row_id
    from intermediate.listed_ids
    where consumer is null and exists (from intermediate.consumer_rows)
),

first_in_logs as (
    select field, feeder, id, min(row_id) as row_id, count(*) as row_count
    from in_logs
    group by field, feeder, id
),

logged_assets as (
    select distinct feeder, asset
    from intermediate.named_rows
    semi join intermediate.known_assets using (feeder, asset)
),

in_consumers as (
    select 'feeder' as field, feeder, feeder as id, source_file, source_row
    from intermediate.consumer_rows
    anti join core.feeder_months using (feeder)
    union all
    select
        if(load is null, 'transformer', 'load'),
        feeder,
        coalesce(load, transformer),
        source_file,
        source_row
    from intermediate.placed_consumers
    where feeder in (from modelled) and if(
        load is null, transformer is not null and position is null, not is_load_known
    )
    union all
    -- With no model, a slip shows only where the logs have the same id but for its punctuation.
    select 'transformer', feeder, transformer, source_file, source_row
    from intermediate.placed_consumers
    where feeder not in (from modelled)
        and (feeder, transformer) not in (select (feeder, asset) from logged_assets)
        and (feeder, loose_id(transformer)) in (select (feeder, loose_id(asset)) from logged_assets)
)

select field, feeder, id, row_count, source_file, source_sheet, source_row
from first_in_logs
inner join core.interruptions using (row_id, feeder)
union all
select field, feeder, id, count(*), min(source_file), null, min(source_row)
from in_consumers
group by field, feeder, id
