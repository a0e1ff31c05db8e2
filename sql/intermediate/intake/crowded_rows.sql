-- One row per closed interruption that touches a day on which its feeder's rows add up to more than
-- the feeder. Only those few can be out together with too much.
with shares as not materialized (
    select
        row_id,
        feeder,
        started_at,
        ended_at,
        coalesce(per(kva_out, installed_kva), 0) as kva_share,
        coalesce(per(customers_out, customers_served), 0) as customers_share,
        if(is_regulated and is_sustained, kva_share, 0) as regulated_share
    from core.interruptions
    where ended_at > started_at
),

row_days as not materialized (
    select shares.*, started_at::date as day from shares
    union all
    select shares.*, unnest(range(started_at::date + 1, ended_at, interval 1 day))::date
    from shares
    where ended_at::date > started_at::date
),

crowded_days as (
    select feeder, day
    from row_days
    group by feeder, day
    having count(*) > 1 and greatest(sum(kva_share), sum(customers_share)) > 1
)

select distinct row_days.* exclude (day) from row_days semi join crowded_days using (feeder, day)
