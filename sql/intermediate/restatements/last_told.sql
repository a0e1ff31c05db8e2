-- One row per filed month: the run whose figures of that month the regulator was last given.
-- A later month's report restates it, so that filing counts too. But the run's own month is compared
-- with its own last filing; and as a new one replaces that, it tells again what that one told.
select own.month, max(own.filing) as filing, max(later.run_id) as told_run_id
from audit.filings as own
cross join core.parameters
inner join audit.filings as later
    on later.month = own.month
    or later.month > own.month and run_month not in (own.month, later.month)
group by own.month
