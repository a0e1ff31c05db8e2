-- One row per substation or network and month: the register's totals at the month's end. One feeder
-- with no value makes a total unknown.
select
    case grouping(register.substation) when 1 then 'network' else 'substation' end as scope,
    register.substation,
    months.month,
    nullif(whole_sum(register.installed_kva), 0) as installed_kva,
    nullif(whole_sum(register.customers), 0) as customers
from core.months
inner join core.feeder_periods as register
    on last_day(months.month) >= register.valid_from
    and last_day(months.month) < register.valid_until
group by grouping sets ((months.month), (months.month, register.substation))
