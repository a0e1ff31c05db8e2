-- One row per index, verdict or fine that this run changed, in a month that an earlier run
-- published.
with run as (
    select run_id as this_run_id from intermediate.run
),

past_months as (
    select distinct month
    from audit.published_indices, run
    where scope = 'network' and run_id < this_run_id
),

index_rows as (
    select published_indices.*, run_id = this_run_id as is_new
    from audit.published_indices
    inner join run on this_run_id in (run_id, ended_run_id)
    semi join past_months using (month)
),

-- CAIDI and ASAI follow from these.
indices as (
    select
        scope,
        scope_id,
        month,
        period,
        metric,
        count(*) = 2 as is_in_both,
        any_value(value) filter (not is_new) as old_value,
        any_value(value) filter (is_new) as new_value,
        any_value(months_observed) filter (not is_new) as old_months,
        any_value(months_observed) filter (is_new) as new_months
    from index_rows
    unpivot include nulls (value for metric in (
        fmik, ttik_h, fmik_regulated, ttik_regulated_h, saifi, saidi_h, maifi, ens_kwh
    ))
    group by scope, scope_id, month, period, metric
),

verdicts as (
    select
        scope,
        scope_id,
        month,
        period,
        if(metric = 'fmik', 'fmik_regulated', 'ttik_regulated_h') as metric,
        count(*) = 2 as is_in_both,
        any_value(value) filter (run_id < this_run_id) as old_value,
        any_value(value) filter (run_id = this_run_id) as new_value,
        any_value(limit_value) filter (run_id < this_run_id) as old_limit,
        any_value(limit_value) filter (run_id = this_run_id) as new_limit,
        any_value(verdict) filter (run_id < this_run_id) as old_verdict,
        any_value(verdict) filter (run_id = this_run_id) as new_verdict,
        any_value(fine_usd) filter (run_id < this_run_id) as old_fine_usd,
        any_value(fine_usd) filter (run_id = this_run_id) as new_fine_usd,
        any_value(is_judged) filter (run_id < this_run_id) as was_judged,
        any_value(is_judged) filter (run_id = this_run_id) as is_judged
    from audit.published_compliance
    inner join run on this_run_id in (run_id, ended_run_id)
    semi join past_months using (month)
    where period != 'predicted_year'
    group by scope, scope_id, month, period, published_compliance.metric
),

figures as (
    select
        scope,
        scope_id,
        month,
        period,
        period_start_of(month, period) as period_start,
        metric,
        coalesce(indices.is_in_both, verdicts.is_in_both) as is_in_both,
        coalesce(indices.old_value, verdicts.old_value) as old_value,
        coalesce(indices.new_value, verdicts.new_value) as new_value,
        old_limit,
        new_limit,
        old_verdict,
        new_verdict,
        old_fine_usd,
        new_fine_usd,
        was_judged,
        is_judged,
        old_months,
        new_months
    from indices
    full join verdicts using (scope, scope_id, month, period, metric)
)

-- A feeder seen for the first time has had zeros all along, which restates nothing.
select figures.* exclude (is_in_both)
from figures
where case
    when not is_in_both then coalesce(old_value, new_value) > 0
        or 'breach' in (old_verdict, new_verdict)
    else old_verdict is distinct from new_verdict
        or old_fine_usd != new_fine_usd
        or (old_value is null) != (new_value is null)
        or exceeds(greatest(old_value, new_value), least(old_value, new_value))
end
