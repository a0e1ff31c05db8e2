-- One row per interruption that this run took out of the figures or put into them. One that only
-- moved to another file or row is neither.
with sides as (
    select earlier_rows.*, 'removed' as change from intermediate.earlier_rows
    union all by name
    select interruptions.*, 'added' as change
    from core.interruptions
    semi join core.months using (month)
    where month >= rows_from()
),

marked as (
    select
        row_id,
        change,
        hash(
            feeder, substation, started_at, ended_at, kva_out, customers_out, kva_counted,
            customers_counted, is_sustained, is_regulated, fmik, ttik_h, saifi, saidi_h, maifi,
            ens_kwh,
            -- These move no figure but a consumer's.
            if(exists (from intermediate.consumer_rows), (asset, device, consumers, extent), null)
        ) as content
    from sides
),

not_in_place as (
    select row_id, content, any_value(change) as change
    from marked
    group by row_id, content
    having count(*) = 1
),

numbered as (
    select
        row_id,
        content,
        change,
        row_number() over (partition by content, change order by row_id) as place
    from not_in_place
),

unmatched as (
    select row_id, change from numbered qualify count(*) over (partition by content, place) = 1
)

select sides.* from sides semi join unmatched using (row_id, change)
