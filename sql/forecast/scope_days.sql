-- Each day's part of the figures in forecast/scope_months.sql, by the same positions, from
-- one month to another.
with positions as (
    select feeder, row_number() over (order by feeder)::integer as position
    from (select distinct feeder from core.feeder_months)
),

counted as not materialized (
    select interruptions.*, started_at::date as day
    from core.interruptions
    semi join core.months using (month)
    where is_sustained and month between $1 and $2
)

select
    position,
    day,
    small_sum(is_regulated::integer * fmik) as fmik,
    small_sum(is_regulated::integer * ttik_h) as ttik_h,
    small_sum(saifi) as saifi,
    small_sum(saidi_h) as saidi_h
from counted
inner join positions using (feeder)
group by position, day
union all
select
    0,
    day,
    exact_sum(is_regulated::integer * kva_counted) / totals.installed_kva,
    exact_sum(is_regulated::integer * kva_out * duration_h) / totals.installed_kva,
    exact_sum(customers_counted) / totals.customers,
    exact_sum(customers_out * duration_h) / totals.customers
from counted
inner join core.scope_months as totals using (month)
where totals.scope = 'network'
group by day, totals.installed_kva, totals.customers
