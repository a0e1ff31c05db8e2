-- The rows of audit.assumptions on the verdicts that a doubt or a default decides.
with verdicts as (
    select compliance.*, indicator_name(scope, scope_id, metric) as indicator
    from marts.compliance
    inner join core.parameters on month = run_month
    where period != 'predicted_year' and value is not null
),

withheld as (
    select
        verdicts.*,
        places_of(worst.top, worst.row_count) as places,
        row_number() over (
            order by period = 'rolling_year', scope = 'feeder', value / limit_value desc, indicator
        ) as position
    from (
        from verdicts
        where verdict = 'open' and exceeds(value_at_worst, limit_value)
        qualify row_number() over (partition by scope, scope_id, metric order by period desc) = 1
    ) as verdicts
    inner join intermediate.worst_periods as worst using (scope, scope_id, month, period, metric)
),

this_year as (
    select verdicts.*, strict_limit, lax_limit
    from verdicts
    inner join intermediate.scope_limits using (scope, scope_id, month, metric)
    where period = 'year_to_date'
),

-- Doubts that are harmless one by one may decide together. A row then counts by its largest.
doubts as (
    select scope, scope_id, metric, doubt, source_file, source_sheet, source_row, change
    from intermediate.stakes
    union all
    select
        scope, scope_id, metric, if(change > 0, 'several, upwards', 'several, downwards') as doubt,
        source_file, source_sheet, source_row, sign(min(change)) * max(abs(change))
    from intermediate.stakes
    group by scope, scope_id, metric, change > 0, source_file, source_sheet, source_row
),

other_values as (
    select
        scope,
        scope_id,
        metric,
        doubt,
        exact_sum(change) as change,
        places_of(min(weighed_row(change, source_file, source_sheet, source_row), 3), count(*))
            as places
    from doubts
    group by scope, scope_id, metric, doubt
),

flipped as (
    select this_year.*, doubt, places, greatest(value + change, 0) as other_value
    from this_year
    inner join other_values using (scope, scope_id, metric)
    where verdict_of(value, strict_limit, lax_limit, true)
        != verdict_of(value + change, strict_limit, lax_limit, true)
    qualify not starts_with(doubt, 'several')
        or bool_and(starts_with(doubt, 'several')) over (partition by scope, scope_id, metric)
),

decided as (
    select
        flipped.*,
        row_number() over (
            order by scope = 'feeder', abs(other_value - value) / limit_value desc, indicator, doubt
        ) as position
    from flipped
),

feeder_limits as (
    select rule_set, metric, min(limit_value) as strict_limit, max(limit_value) as lax_limit
    from core.limits
    where limit_class != 'network'
    group by rule_set, metric
),

-- Page one has room for five of each kind.
notes (code, is_warning, message) as (
    select 'left_out_rows', true, format(
        '{} is not judged{}: it is {:,.2f}, but rows outside it could take it to {:,.2f}, over the '
        || 'limit of {}. Complete or correct {}.',
        indicator, if(period = 'rolling_year', ' over the rolling year', ''), value, value_at_worst,
        in_words(limit_value), places
    ) from withheld where position <= 5

    union all
    select 'more_left_out_rows', true, format(
        'Also not judged, for rows outside the figure: {}. The rows are in left_out_rows.csv.',
        few(list(indicator order by position))
    ) from withheld where position > 5 having count(*) > 0

    union all
    select 'unknown_values', true, format(
        'Not judged, as some month has no row with both its kVA out and the installed kVA: {}. '
        || 'Complete or correct {}.',
        first_few(list(scope_id)),
        places_of(top_rows(top), sum(row_count))
    )
    from marts.compliance
    inner join core.parameters on month = run_month
    inner join intermediate.worst_periods using (scope, scope_id, month, period, metric)
    where period = 'year_to_date' and metric = 'fmik' and value is null and verdict = 'open'
        and scope = 'feeder'
    having count(*) > 0

    union all
    select 'doubt_decides', true, format(
        '{} is {:,.2f}, against a limit of {}. It would be {:,.2f} {}: {}.',
        indicator, value, in_words(limit_value), other_value,
        case doubt
            when 'very long' then 'without the rows that last over a week'
            when 'in the future' then 'without the rows dated in the future'
            when 'kva above installed' then 'without the rows with more kVA out than installed'
            when 'start without time' then 'without the rows whose start has no time of day'
            when 'uneven' then 'without the rows whose cells may have shifted'
            when 'long overnight' then 'without the rows that were taken to end the next day'
            when 'lookalike' then 'without the rows that look like an earlier one'
            when 'same id' then 'without the rows that have the id and the start of another'
            when 'possible overlap' then 'without the rows that a later export may repeat'
            when 'perhaps cancelled' then 'without the rows that may have been cancelled'
            when 'cancelled elsewhere' then 'without the rows that another row calls cancelled'
            when 'split at midnight' then 'if the rows that were split at midnight counted once'
            when 'far date' then 'without the rows whose year may be mistyped'
            when 'unknown origin' then 'without the rows of unknown origin'
            when 'simultaneous' then 'if no more than the whole feeder counted as out at a time'
            when 'force majeure' then 'with the rows of force majeure'
            when 'origin not counted' then 'with the origins that the rule set does not count'
            when 'stages counted once' then 'without count_stages_once'
            when 'cancelled' then 'with the cancelled rows'
            when 'filtered' then 'with the rows that skip_where leaves out'
            when 'blank in filter' then 'with the rows that are blank where keep_where looks'
            when 'repeat' then 'with the rows that were skipped as repeats'
            when 'closed later' then 'with the open rows that were skipped as repeats'
            when 'stated duration' then 'with the stated durations in place of the times'
            when 'overlap differs' then 'with the earlier export in place of the later'
            when 'installed kVA of the register' then 'with the installed kVA of the register'
            when 'power factor of 1' then 'at a power factor of 1'
            when 'power factor of 0.8' then 'at a power factor of 0.8'
            when 'several, upwards' then 'with all the rows that were set aside or excused'
            when 'several, downwards' then 'without all the rows that are in doubt'
        end,
        places
    ) from decided where position <= 5

    union all
    select 'more_doubts_decide', true, format(
        'Rows that are in doubt, set aside or excused also decide: {}.',
        first_few(list(distinct indicator))
    ) from decided where position > 5 having count(*) > 0

    union all
    select 'class_decides', true, format(
        'An inferred class decides between the two limits for: {}. Give feeder_class in '
        || 'feeders.csv, in the words of the rule set.',
        first_few(list(format(
            '{} ({:,.2f}; limit {})', indicator, value, in_words(limit_value)
        )))
    )
    from this_year
    inner join feeder_limits using (rule_set, metric)
    where is_class_inferred
        and exceeds(value, feeder_limits.strict_limit)
        and not exceeds(value, feeder_limits.lax_limit)
    having count(*) > 0

    union all
    select 'log_missing', true, format(
        'No verdict is given that rests on {}, whose log seems to be missing or cut short. Add its '
        || 'log. If it really was that quiet, set last_month in [history].',
        first_few(list(strftime(month, '%Y-%m')))
    )
    from intermediate.coverage
    inner join core.parameters
        on month between period_start_of(run_month, 'rolling_year') and run_month
    where is_missing
    having count(*) > 0

    union all
    select 'silent_scopes', true, format(
        'Is the log of an area missing? These have no rows in some months, which is not like '
        || 'them: {}.',
        few(list(format(
            '{} from {} (FMIK {:,.2f} and TTIK {:,.2f} at the rate of its other months)',
            scope_id, strftime(first_silent_month, '%Y-%m'),
            fmik_regulated * scale, ttik_regulated_h * scale
        ) order by scope, scope_id))
    )
    from intermediate.silent_scopes
    having count(*) > 0

    union all
    select 'year_incomplete', true, format(
        'The year so far lacks {}, so a limit that seems kept may be broken. Add those logs.',
        first_few(list(strftime(month, '%Y-%m')))
    )
    from (
        select unnest(
            generate_series(date_trunc('year', run_month), run_month, interval 1 month)
        )::date as month
        from core.parameters
    )
    anti join core.months using (month)
    having count(*) > 0

    union all
    select 'form_held_back', true, format(
        'The form is not written: it would show no interruption for feeders whose rows seem to be '
        || 'logged under another name: {}. If so, add those names to their aliases in feeders.csv. '
        || 'If not, add them as feeders of their own.',
        first_few(list(format('"{}" as {}', alias, feeder)))
    ) from audit.suggested_aliases where holds_form_back having count(*) > 0

    union all
    select
        if(wage_source = 'setting', 'wage_overridden', 'wage_unknown'),
        true,
        if(
            wage_source = 'setting',
            format(
                'Fines use the basic wage in the settings, USD {}, but that of {} is USD {}.',
                in_words(wages.basic_wage_usd), wages.year, in_words(shipped_usd)
            ),
            format(
                'The basic wage of {} is not known, so fines use the nearest year''s, USD {}. Give '
                || 'it as basic_wage_usd under [compliance].',
                wages.year, in_words(wages.basic_wage_usd)
            )
        )
    from core.basic_wages as wages
    inner join core.parameters on wages.year = year(run_month)
    left join intermediate.known_wages using (year)
    where (wage_source = 'nearest_year' or wages.basic_wage_usd != shipped_usd)
        and exists (
            from verdicts inner join core.rule_sets using (rule_set) where fine_basic_wages > 0
        )
)

from notes
