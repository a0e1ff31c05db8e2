-- One row per stretch of time in which two or more rows have more than their whole feeder out.
with changes as (
    select
        feeder,
        unnest([started_at, ended_at]) as since,
        unnest([1, -1]) as direction,
        row_id,
        kva_share,
        customers_share,
        regulated_share
    from intermediate.crowded_rows
),

moments as (
    select
        feeder,
        since,
        sum(direction) as rows_change,
        sum(direction * to_fixed_point(kva_share)) as kva_change,
        sum(direction * to_fixed_point(customers_share)) as customers_change,
        sum(direction * to_fixed_point(regulated_share)) as regulated_change,
        max(row_id) filter (direction = 1) as started_row_id
    from changes
    group by feeder, since
),

spells as (
    select
        feeder,
        since,
        lead(since) over so_far as until,
        last_value(started_row_id ignore nulls) over so_far as row_id,
        sum(rows_change) over so_far as rows_out,
        from_fixed_point(sum(kva_change) over so_far) as kva_share,
        from_fixed_point(sum(customers_change) over so_far) as customers_share,
        greatest(from_fixed_point(sum(regulated_change) over so_far) - 1, 0) as regulated_excess,
        greatest(least(from_fixed_point(regulated_change), regulated_excess), 0) as regulated_rise
    from moments
    window so_far as (partition by feeder order by since)
)

select
    feeder,
    since,
    row_id,
    greatest(kva_share, customers_share) as share_out,
    regulated_rise as fmik_excess,
    regulated_excess * hours_between(since, until) as ttik_excess_h
from spells
where rows_out > 1 and exceeds(share_out, 1)
