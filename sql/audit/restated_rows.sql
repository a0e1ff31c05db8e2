-- One row per run and interruption that it added to or removed from a restated figure.
-- The changed rows that lie behind a figure which this run restated.
with restated as (
    select distinct
        scope,
        scope_id,
        unnest(generate_series(period_start, month, interval 1 month))::date as month
    from (
        -- Any changed row of its feeder may be behind a consumer's figure.
        select distinct
            if(scope = 'consumer', 'feeder', scope) as scope,
            coalesce(feeder, scope_id) as scope_id,
            period_start,
            month
        from intermediate.restated_figures
    )
),

scoped as (
    select
        row_id,
        change,
        month,
        unnest(['feeder', 'substation', 'network']) as scope,
        unnest([feeder, substation, 'network']) as scope_id
    from intermediate.changed_rows
),

causes as (
    select row_id, change from scoped semi join restated using (scope, scope_id, month)
)

select
    run.run_id,
    change,
    case
        when loads.run_id = run.run_id then 'loaded'
        when loads.ended_run_id = run.run_id then loads.status
        when loads.read_run_id = run.run_id then 'read_again'
        when row_id in (select row_id from intermediate.changed_corrections) then 'corrected'
        when row_id in (select row_id from core.superseded_rows)
            or row_id in (select row_id from intermediate.earlier_overlaps)
            or row_id in (select row_id from intermediate.cancelled_rows where is_withdrawn)
            or row_id in (select counted_row_id from intermediate.continued_rows)
            then 'overlap'
        else 'recalculated'
    end as why_changed,
    feeder, substation, month, interruption_id, started_at, ended_at, kva_out, installed_kva,
    customers_out, customers_served, origin, is_sustained, is_regulated, fmik, ttik_h, saifi,
    saidi_h, maifi, ens_kwh, row_id, load_id, changed_rows.source_file, source_sheet, source_row
from intermediate.changed_rows
semi join causes using (row_id, change)
inner join audit.loads using (load_id)
cross join intermediate.run
