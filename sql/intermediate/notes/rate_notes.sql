-- One row per assumption or warning about the failure rates, and the predictions made from them.
select 'unknown_origin' as code, true as is_warning, message(
    '{count:,} {count:interruption|interruptions} of unknown origin {count:is|are} not counted as '
    || '{count:a failure|failures}, so rates may be low.',
    { count: count(*) }
) as message
from core.interruptions
semi join core.months using (month)
where is_sustained and origin = 'unknown'
having count(*) > 0

union all
select 'feeder_years', false, message(
    'With no quantity in equipment.csv, rates are per feeder-year for {classes}.',
    { classes: first_few(list(
        message('{code:@equipment_class}', { code: equipment_class })
    )) }
)
from marts.failure_rates
where scope = 'network' and exposure_unit = 'feeder_years'
    and equipment_class not in ('unclassified', 'low_voltage', 'high_voltage')
having count(*) > 0

union all
select 'failures_left_out', true, message(
    '{count:,} {count:failure|failures} fell before the valid_from of {count:its|their} equipment, '
    || 'or while its quantity was 0, and {count:is|are} left out of the rates.',
    { count: sum(failures_left_out)::bigint }
) from marts.failure_rates where scope = 'feeder' having sum(failures_left_out) > 0

union all
select 'unclassified', failure_share > 0.5, message(
    '{percent:.0f}% of failures match no equipment rule, and are rated as unclassified.',
    { 'percent': 100 * failure_share }
)
from marts.failure_rates
where scope = 'network' and equipment_class = 'unclassified' and failures > 0

union all
select 'default_share', false, message(
    'No failure to learn from for {classes}: predictions from history use a default share of the '
    || 'feeder.',
    { classes: first_few(list(
        distinct message('{code:@equipment_class}', { code: equipment_class })
    )) }
) from marts.predicted_by_class where loss_basis = 'default' having count(*) > 0
