-- One row per filed month: the run whose figures of that month the regulator was last given.
-- The report of a later month restates earlier ones, so its filing counts for them too, except:
-- - the run's month is compared only with its own last filing;
-- - a filing of the run's month does not count for earlier months, since the report being written
--   would replace it, and must list the same restatements again.
select own.month, max(own.filing) as filing, max(later.run_id) as reported_run_id
from audit.filings as own
cross join core.parameters
inner join audit.filings as later
    on later.month = own.month
    or later.month > own.month and run_month not in (own.month, later.month)
group by own.month
