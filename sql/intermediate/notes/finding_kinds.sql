-- One row per kind of finding that puts a counted row in question.
-- `label` names it in the warning about such rows. `alternative` says how else its rows could be
-- counted; a kind that has one is tried in row_sensitivities.sql.
select code, label::json as label, alternative::json as alternative
from (values
    ('very_long', message('lasts over a week'), message('without the rows that last over a week')),
    ('in_the_future', message('dated in the future'),
        message('without the rows dated in the future')),
    ('far_date', message('year may be mistyped'),
        message('without the rows whose year may be mistyped')),
    ('start_without_time', message('start with no time of day'),
        message('without the rows whose start has no time of day')),
    ('end_without_time', message('end with no time of day'), null),
    ('long_overnight', message('taken to end the next day'),
        message('without the rows that were taken to end the next day')),
    ('split_at_midnight', message('split at midnight'),
        message('if the rows that were split at midnight counted once')),
    ('duration_different', message('duration differs from the times'), null),
    ('durations_differ', message('two different durations'), null),
    ('kva_above_installed', message('more kVA out than installed'),
        message('without the rows with more kVA out than installed')),
    ('customers_above_served', message('more customers out than served'), null),
    ('simultaneous', message('out together with other rows'), null),
    ('uneven', message('too many or too few cells'),
        message('without the rows whose cells may have shifted')),
    ('holding_rows', message('other rows inside its quotes'), null),
    ('lookalike', message('looks like an earlier row'),
        message('without the rows that look like an earlier one')),
    ('same_id', message('same id as another row'),
        message('without the rows that have the id and the start of another')),
    ('possible_overlap', null, message('without the rows that a later export may repeat')),
    ('perhaps_cancelled', message('perhaps cancelled'),
        message('without the rows that may have been cancelled')),
    ('cancelled_elsewhere', message('cancelled on another row'),
        message('without the rows that another row calls cancelled'))
) as kinds (code, label, alternative)
