-- One row per assumption or warning about the kVA and customers of the network and its substations.
with feeder_kva as (
    select month, sum(installed_kva) as feeders_kva from core.feeder_months group by month
)

select 'network_kva' as code, false as is_warning, message(
    'The network has {kva:,.0f} kVA, from {source:@kva_source}.',
    { kva: installed_kva, source: kva_source }
) as message
from intermediate.network_totals
inner join core.parameters on month = run_month
where installed_kva is not null

union all
select 'no_network_kva', true, message(
    'Network FMIK and TTIK are unknown for {months}: give installed_kva for every feeder in '
    || 'feeders.csv, or under [network] in outagestats.toml.',
    { months: few_months(list(month)) }
)
from intermediate.network_totals
inner join core.months using (month)
where installed_kva is null and has_kva
having count(*) > 0

union all
select 'no_network_customers', true, message(
    'Network SAIFI and SAIDI are unknown for {months}: give customers for every feeder in '
    || 'feeders.csv, or under [network] in outagestats.toml.',
    { months: few_months(list(month)) }
)
from intermediate.network_totals
inner join core.months using (month)
where customers is null and has_customers
having count(*) > 0

union all
select 'register_incomplete', true, message(
    'The register is taken as incomplete in {months}: it adds up to {listed:,.0f} kVA, and the log '
    || 'states {stated:,.0f}, which is used. List in feeders.csv the feeders with no interruption '
    || 'too.',
    {
        months: few_months(list(month)),
        listed: arg_max(register_kva, month), stated: arg_max(file_kva, month)
    }
) from intermediate.network_totals where is_register_short having count(*) > 0

-- A register that `outagestats register` made from the logs lacks the feeders that never failed.
-- With a year of logs, nearly every feeder has failed, so the warning is only for a shorter history.
union all
select 'register_from_logs', true, message(
    'The register has only the feeders that the logs name, and nothing else gives the network''s '
    || 'kVA. If it lacks feeders with no interruption, the network''s indices are overstated. Add '
    || 'them, or confirm the total under [network] in outagestats.toml.'
)
from intermediate.network_totals
inner join core.parameters on month = run_month
where kva_source = 'register' and file_kva is null and setting_kva is null
    and (select count(*) < 12 from core.months)
    and not exists (
        from raw.feeders
        anti join (
            select distinct feeder, installed_kva
            from intermediate.log_rows
            where (select count(*) < 12 from core.months)
        ) using (feeder, installed_kva)
    )

union all
select 'network_kva_disagrees', true, message(
    'The register, the log and the settings differ by over 1% on the network''s '
    || 'kVA in {months}. In '
    || 'the last, they give from {low:,.0f} to {high:,.0f}, and {used:,.0f} is used, from '
    || '{source:@kva_source}.',
    {
        months: few_months(list(month)),
        low: arg_max(least(register_kva, file_kva, setting_kva), month),
        high: arg_max(greatest(register_kva, file_kva, setting_kva), month),
        used: arg_max(installed_kva, month), source: arg_max(kva_source, month)
    }
)
from intermediate.network_totals
where greatest(if(is_register_short, null, register_kva), file_kva, setting_kva)
    > 1.01 * least(if(is_register_short, null, register_kva), file_kva, setting_kva)
having count(*) > 0

union all
select 'network_kva_too_small', true, message(
    'The network''s kVA is below the sum of its feeders'' in {months}, which '
    || 'overstates its indices.',
    { months: few_months(list(month)) }
)
from intermediate.network_totals
inner join feeder_kva using (month)
where feeders_kva > 1.05 * installed_kva
having count(*) > 0

union all
select 'no_substation_kva', false, message(
    'No FMIK or TTIK for {count:,} {count:substation|substations}: list {count:its|their} feeders, '
    || 'with installed_kva, in feeders.csv.',
    { count: count(*) }
)
from core.scope_months
inner join core.parameters on month = run_month
semi join (from core.months where has_kva) using (month)
where scope = 'substation' and installed_kva is null
having count(*) > 0
