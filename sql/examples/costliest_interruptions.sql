/* Which single interruptions added most to the network's regulated TTIK this year? */
select
    feeder,
    started_at,
    cause_group,
    round(kva_out * duration_h / totals.installed_kva, 4) as network_ttik_h,
    source_file,
    source_row
from core.interruptions
inner join core.scope_months as totals using (month)
inner join core.parameters on month between date_trunc('year', run_month) and run_month
where totals.scope = 'network' and is_sustained and is_regulated and network_ttik_h is not null
order by network_ttik_h desc, row_id
limit 20
