-- One row per assumption or warning about the consumers, the assets and the devices.
with year_fines as (
    from marts.fines
    where period = 'year_to_date' and month = (select run_month from core.parameters)
),

verdicts as (
    from core.reported_consumers
    where period = 'year_to_date' and month = (select run_month from core.parameters)
),

-- The rows need not have reached the consumer, so this errs on the side of warning.
adjusted as (
    select feeder, count(*) as row_count, exact_sum(duration_h) as duration_h
    from intermediate.adjusted_rows
    group by feeder
),

decided_by_adjustments as (
    select consumer, if(metric = 'fic', row_count, duration_h) as most_change
    from verdicts
    inner join adjusted using (feeder)
    where exceeds(value + most_change, limit_value) != exceeds(value - most_change, limit_value)
)

select 'consumers_left_out' as code, fine_leaves_out in ('no_limits', 'some_limits') as is_warning,
    message(
        'The estimate of fines is incomplete. {why:@fine_leaves_out} It needs consumers.csv, and '
        || 'consumer_limits under [compliance] in the settings.',
        { why: fine_leaves_out }
    ) as message
from year_fines
where fine_leaves_out is not null

union all
select 'consumers_not_judged', true, message(
    '{count:,} {count:indicator|indicators} of consumers could not be judged, as rows or months in '
    || 'doubt could break the limit. Give those rows their asset, device or consumers: '
    || '`outagestats explain` lists them for each consumer.',
    { count: consumer_indicators_not_judged }
) from year_fines where consumer_indicators_not_judged > 0

union all
select 'corrections_sway_consumers', true, message(
    'Corrections or force majeure on their feeders may decide a verdict of these consumers: {ids}.',
    { ids: first_few(list(distinct consumer)) }
) from decided_by_adjustments having count(*) > 0

union all
select 'consumers_listed_late', true, message(
    'These consumers are listed only from a day in this year, so its earlier interruptions do not '
    || 'count for them: {ids}.',
    { ids: first_few(list(consumer)) }
)
from (
    select consumer, min(valid_from) as listed_from
    from core.consumers
    semi join (from verdicts where limit_value is not null) using (consumer)
    group by consumer
)
where listed_from > (select min(month) from intermediate.year_to_date_months where is_observed)
having count(*) > 0

union all
select 'consumer_limits_set', false, message(
    'The consumers'' limits are those of the settings, in every month.'
) where exists (from core.consumer_limits where limit_source = 'settings')

union all
select 'unknown_ids', exists (from core.consumers), message(
    '{count:,} {count:id matches|ids match} no known consumer, feeder, asset or device: see the '
    || 'findings, at {places}.',
    {
        count: count(*),
        places: places_of(
            min(weighed_row(row_count, source_file, source_sheet, source_row), 3), count(*)
        )
    }
) from audit.unknown_ids having count(*) > 0

union all
select 'assets_not_tested', false, message(
    '{count:,} failed {count:asset is|assets are} not tested for repeating, as neither the '
    || 'inventory nor the model has its class on its feeder, or its id has no digit.',
    { count: count(*) }
) from marts.asset_failures where failures > 0 and p_value is null having count(*) > 0
