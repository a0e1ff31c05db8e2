-- One row per month and earlier state of it, with the run that left it so. `since` names the state:
-- as the last run left it, or as it was last filed.
select distinct 'last_run' as since, month, run.run_id - 1 as base_run_id
from audit.published_indices, intermediate.run
where scope = 'network' and published_indices.run_id < run.run_id
union all
select 'filing', month, reported_run_id from intermediate.last_reported_runs
