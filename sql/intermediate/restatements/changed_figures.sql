-- One row per index, verdict or fine that differs from an earlier state of it, which `since` names.
-- `feeder` and `is_relisted` are a consumer's.
-- A row that has stood all along is in neither of these two.
with index_rows as (
    select published_indices.*, since, run_id > base_run_id as is_new
    from audit.published_indices
    inner join intermediate.baselines using (month)
    where if(run_id > base_run_id, ended_run_id is null, ended_run_id > base_run_id)
),

verdict_rows as (
    select published_compliance.*, since, run_id > base_run_id as is_new
    from audit.published_compliance
    inner join intermediate.baselines using (month)
    where if(run_id > base_run_id, ended_run_id is null, ended_run_id > base_run_id)
        and period != 'predicted_year'
),

-- CAIDI and ASAI follow from these.
indices as (
    select
        since,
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
    group by since, scope, scope_id, month, period, metric
),

verdicts as (
    select
        since,
        scope,
        scope_id,
        month,
        period,
        if(metric = 'fmik', 'fmik_regulated', 'ttik_regulated_h') as metric,
        count(*) = 2 as is_in_both,
        any_value(value) filter (not is_new) as old_value,
        any_value(value) filter (is_new) as new_value,
        any_value(limit_value) filter (not is_new) as old_limit,
        any_value(limit_value) filter (is_new) as new_limit,
        any_value(verdict) filter (not is_new) as old_verdict,
        any_value(verdict) filter (is_new) as new_verdict,
        any_value(fine_usd) filter (not is_new) as old_fine_usd,
        any_value(fine_usd) filter (is_new) as new_fine_usd,
        any_value(is_judged) filter (not is_new) as was_judged,
        any_value(is_judged) filter (is_new) as is_judged
    from verdict_rows
    group by since, scope, scope_id, month, period, verdict_rows.metric
),

figures as (
    select
        since,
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
    full join verdicts using (since, scope, scope_id, month, period, metric)
)

-- A feeder seen for the first time has had zeros all along, which restates nothing.
select figures.* exclude (is_in_both), null::varchar as feeder, false as is_relisted
from figures
where case
    when not is_in_both then coalesce(old_value, new_value) > 0
        or 'breach' in (old_verdict, new_verdict)
    else old_verdict is distinct from new_verdict
        or old_fine_usd != new_fine_usd
        or values_differ(old_value, new_value)
end

union all by name
from intermediate.changed_consumer_figures
