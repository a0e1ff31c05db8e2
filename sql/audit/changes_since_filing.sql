-- One row per index, verdict or fine of a filed month that is no longer as it was last filed.
with changed as (
    select changed_figures.* exclude (since, feeder, is_relisted), filing, reported_run_id
    from intermediate.changed_figures
    inner join intermediate.last_reported_runs using (month)
    where since = 'filing'
),

steps as (
    select
        scope, scope_id, month, period, metric, run_id,
        -- One that an older format stored has no template.
        coalesce(
            case when grounds_template is not null then
                json_object('template', grounds_template, 'arguments', grounds_arguments::json)
            end,
            message('{text}', { text: grounds })
        ) as why,
        restatements.old_verdict is not distinct from changed.old_verdict
            and restatements.old_fine_usd is not distinct from changed.old_fine_usd
            and round(restatements.old_value, 9) is not distinct from round(changed.old_value, 9)
            as starts_as_filed
    from changed
    inner join audit.restatements using (scope, scope_id, month, period, metric)
    where run_id > reported_run_id
),

-- A trial that was undone left the figure as it was filed, and explains nothing.
lasting_steps as (
    from steps
    qualify run_id >= coalesce(
        max(run_id) filter (starts_as_filed)
            over (partition by scope, scope_id, month, period, metric),
        0
    )
),

explained as (
    select
        scope, scope_id, month, period, metric,
        max(run_id) as run_id,
        message('{parts:. }', { parts: list(why order by run_id) }) as why
    from lasting_steps
    group by scope, scope_id, month, period, metric
),

listed as (
    select
        changed.* exclude (reported_run_id, was_judged, is_judged, old_months, new_months),
        explained.run_id,
        coalesce(why, message('other inputs changed: compare the input_hashes in audit.runs'))
            as why
    from changed
    left join explained using (scope, scope_id, month, period, metric)
)

select
    listed.* exclude (why),
    exists (
        from audit.filings
        inner join core.parameters on filings.month = run_month
        where filings.month > listed.month and filings.run_id >= listed.run_id
    ) as is_reported,
    in_english(why) as grounds,
    why->>'template' as grounds_template,
    why->>'arguments' as grounds_arguments
from listed
