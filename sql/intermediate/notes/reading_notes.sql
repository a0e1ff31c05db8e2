-- The rows of audit.assumptions on what was skipped, converted or doubted in reading the logs.
with notes (code, is_warning, message) as (
    select 'cancelled_rows', true, format(
        '{:,} cancelled row(s) count in no figure: {}.',
        count(*), places_of(min(weighed_row(0, source_file, source_sheet, source_row), 3), count(*))
    ) from intermediate.set_aside_rows where code = 'cancelled' having count(*) > 0

    union all
    select 'filtered_rows', true, format(
        'skip_where or keep_where leaves out {:,} row(s) of {}.',
        count(*), first_few(list(distinct source_file))
    )
    from raw.set_aside_rows
    inner join intermediate.loads using (load_id)
    where code in ('filtered', 'not_kept', 'blank_in_filter')
    having count(*) > 0

    union all
    select 'power_factor', true, format(
        'kW or MW were turned into kVA at a power factor of {}, in {}. Set another with '
        || 'power_factor in [[layouts]].',
        choice, first_few(list(distinct source_file))
    ) from audit.decisions where subject = 'power factor' group by choice

    union all
    select 'day_fractions', true, format(
        'Durations were read as fractions of a day, as Excel stores hh:mm, in {}. If they are '
        || 'not, give their units in [[layouts]].',
        first_few(list(distinct source_file))
    )
    from audit.decisions
    where (subject, choice, grounds) = ('unit', 'days', 'the column''s numbers')
    having count(*) > 0

    union all
    select 'zero_sizes', true, format(
        'Every {} is 0 in {}. If those are formulas, open the file in Excel and save it.',
        field, first_few(list(source_file || coalesce(format(' (sheet ''{}'')', source_sheet), '')))
    ) from intermediate.zero_sizes group by field

    union all
    select 'unread_headings', true, format(
        'A column that may matter is not read: {}. Correct its heading, or name it in [[layouts]].',
        first_few(list(distinct format('"{}" in {}', found, source_file)))
    ) from audit.findings where code in ('misspelt_heading', 'rival_heading') having count(*) > 0

    union all
    select 'placeholder_ends', true, format(
        '{:,} row(s) have an end that cannot be true, and are taken as still open: {}.',
        count(*), places_of(min(weighed_row(0, source_file, source_sheet, source_row), 3), count(*))
    ) from audit.findings where code = 'placeholder_end' having count(*) > 0
)

from notes
