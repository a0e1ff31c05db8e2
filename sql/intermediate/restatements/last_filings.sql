-- One row per filed month: its last filing.
select month, max(filing) as filing, arg_max(run_id, filing) as filed_run_id
from audit.filings
group by month
