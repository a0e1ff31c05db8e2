-- One row per warning that a verdict of the year would change if some rows were counted otherwise.
with alternatives (code, alternative) as (
    select code, alternative from intermediate.finding_kinds where alternative is not null
    union all
    values
        ('unknown_origin', message('without the rows of unknown origin')),
        ('simultaneous', message('if no more than the whole feeder counted as out at a time')),
        ('force_majeure', message('with the rows of force majeure')),
        ('origin_not_counted', message('with the origins that the rule set does not count')),
        ('stages_counted_once', message('if every stage counted in full')),
        ('cancelled', message('with the cancelled rows')),
        ('filtered', message('with the rows that the settings filter out')),
        ('blank_in_filter', message('with the rows that are blank in the filtered column')),
        ('repeat', message('with the rows that were skipped as repeats')),
        ('closed_later', message('with the open rows that were skipped as repeats')),
        ('stated_duration', message('with the stated durations in place of the times')),
        ('overlap_differs', message('with the earlier export in place of the later')),
        ('installed_kva_of_register', message('with the installed kVA of the register')),
        ('power_factor_of_1', message('at a power factor of 1')),
        ('power_factor_of_0.8', message('at a power factor of 0.8')),
        ('all_increases', message('with all the rows that were set aside, excused or corrected')),
        ('all_decreases', message('without all the rows that are in doubt'))
),

-- Changes that are harmless one by one may decide together. A row then counts by its largest.
row_changes as (
    select
        scope, scope_id, metric, code, false as is_combined, source_file, source_sheet, source_row,
        change
    from intermediate.row_sensitivities
    union all
    select
        scope, scope_id, metric, if(change > 0, 'all_increases', 'all_decreases'), true,
        source_file, source_sheet, source_row, sign(min(change)) * max(abs(change))
    from intermediate.row_sensitivities
    -- Only a correction that lowers an index may be disputed, so only those are combined.
    where code != 'corrections' or change > 0
    group by scope, scope_id, metric, change > 0, source_file, source_sheet, source_row
),

changes as (
    select
        scope, scope_id, metric, code, is_combined,
        exact_sum(change) as change,
        min(weighed_row(change, source_file, source_sheet, source_row), 3) as top,
        count(*) as row_count
    from row_changes
    group by scope, scope_id, metric, code, is_combined
),

-- The combined change is named only where no single one is enough.
deciding as (
    select
        scope, scope_id, metric, value, limit_value, code, top, row_count,
        greatest(value + change, 0) as other_value
    from marts.compliance
    inner join core.parameters on month = run_month
    inner join intermediate.scope_limits using (scope, scope_id, month, metric)
    inner join changes using (scope, scope_id, metric)
    where period = 'year_to_date'
        and verdict_of(value, strict_limit, lax_limit, true)
            != verdict_of(value + change, strict_limit, lax_limit, true)
    qualify not is_combined or bool_and(is_combined) over (partition by scope, scope_id, metric)
),

ranked as (
    select
        deciding.*,
        row_number() over (
            partition by code = 'corrections'
            order by
                scope = 'feeder', abs(other_value - value) / limit_value desc,
                metric, scope_id, code
        ) as position
    from deciding
)

-- Page one has room for five.
select 'doubt_decides' as code, true as is_warning, message(
    '{indicator} is {value:,.2f}, against a limit of {limit:g}. It would be {other_value:,.2f} '
    || '{alternative}: {places}.',
    {
        indicator: indicator_name(scope, scope_id, metric), value: value, 'limit': limit_value,
        other_value: other_value, alternative: alternative, places: places_of(top, row_count)
    }
) as message
from ranked
left join alternatives using (code)
where position <= 5 and code != 'corrections'

union all
select 'more_doubts_decide', true, message(
    'Rows that are in doubt, set aside or excused also decide: {indicators}.',
    { indicators: few(list(
        indicator_name(scope, scope_id, metric) order by metric, scope, scope_id
    )) }
)
from (
    select distinct scope, scope_id, metric from ranked where position > 5 and code != 'corrections'
)
having count(*) > 0

union all
select 'corrections_decide', true, message(
    '{indicator} is {value:,.2f}, against a limit of {limit:g}. Without the corrections and their '
    || 'claims of force majeure, it would be {other_value:,.2f}.',
    {
        indicator: indicator_name(scope, scope_id, metric), value: value, 'limit': limit_value,
        other_value: other_value
    }
)
from ranked
where position <= 5 and code = 'corrections'

union all
select 'corrections_decide', true, message(
    'The corrections also decide: {indicators}.',
    { indicators: few(list(indicator_name(scope, scope_id, metric) order by position)) }
)
from ranked
where position > 5 and code = 'corrections'
having count(*) > 0
