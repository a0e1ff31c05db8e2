-- One row per FIC, DIC, verdict or fine of a consumer that differs from an earlier state of it.
-- Consumers' figures are on record only for the months that a run has been made for.
with reported as (
    from intermediate.baselines
    semi join (from audit.runs where outcome = 'published') as runs
        on month = run_month and runs.run_id <= base_run_id
),

sides as (
    select published_consumers.*, since, run_id > base_run_id as is_new
    from audit.published_consumers
    inner join reported using (month)
    where if(run_id > base_run_id, ended_run_id is null, ended_run_id > base_run_id)
),

figures as (
    select
        since,
        'consumer' as scope,
        consumer as scope_id,
        month,
        period,
        period_start_of(month, period) as period_start,
        metric,
        earlier.value as old_value,
        later.value as new_value,
        earlier.limit_value as old_limit,
        later.limit_value as new_limit,
        earlier.verdict as old_verdict,
        later.verdict as new_verdict,
        earlier.fine_usd as old_fine_usd,
        later.fine_usd as new_fine_usd,
        earlier.is_judged as was_judged,
        later.is_judged as is_judged,
        coalesce(earlier.months_observed, later.months_observed) as old_months,
        coalesce(later.months_observed, earlier.months_observed) as new_months,
        coalesce(later.feeder, earlier.feeder) as feeder,
        (earlier.feeder, earlier.voltage_level, earlier.load, earlier.transformer)
            is distinct from (later.feeder, later.voltage_level, later.load, later.transformer)
            -- A low-voltage consumer also comes and goes with its breach.
            and not (earlier.verdict is null and later.voltage_level = 'low')
            and not (later.verdict is null and earlier.voltage_level = 'low') as is_relisted
    from (from sides where not is_new) as earlier
    full join (from sides where is_new) as later using (since, consumer, month, period, metric)
)

-- A new consumer, or a first limit, restates only a breach.
from figures
where case
    when old_verdict is null or new_verdict is null then 'breach' in (old_verdict, new_verdict)
    else (old_verdict = 'breach') != (new_verdict = 'breach')
        or old_verdict != new_verdict and 'limit_needed' not in (old_verdict, new_verdict)
        or old_fine_usd != new_fine_usd
        or values_differ(old_value, new_value)
end
