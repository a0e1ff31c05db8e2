-- One row per sustained interruption in the year up to the month of the run, with what it adds to
-- the network's indices.
-- materialized: view
select
    interruptions.*,
    fmik_of(is_sustained, kva_counted, totals.installed_kva) as network_fmik,
    ttik_h_of(is_sustained, kva_out, totals.installed_kva, duration_h) as network_ttik_h
from outages.core.interruptions
inner join outages.core.parameters
    on interruptions.month between period_start_of(run_month, 'year_to_date') and run_month
inner join outages.core.scope_months as totals on interruptions.month = totals.month
where totals.scope = 'network' and is_sustained
