-- One row per scope and observed month, with the totals that a substation's or the network's
-- indices are divided by.
with substation_months as (
    select substation, month from core.feeder_months
    union
    select substation, month from core.interruptions semi join core.months using (month)
)

select 'network' as scope, 'network' as scope_id, month, installed_kva, kva_source, customers
from intermediate.network_totals
union all
select
    'substation',
    substation,
    month,
    installed_kva,
    case when installed_kva is not null then 'register' end,
    customers
from substation_months
left join intermediate.register_totals using (substation, month)
where substation is not null
union all
select 'feeder', feeder, month, installed_kva, null, customers
from core.feeder_months
