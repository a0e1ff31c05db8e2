-- One row per warning about what was skipped, converted or not understood in reading the logs.
select 'cancelled_rows' as code, true as is_warning, message(
    '{count:,} cancelled {count:row counts|rows count} in no figure: {places}.',
    {
        count: count(*),
        places: places_of(min(weighed_row(0, source_file, source_sheet, source_row), 3), count(*))
    }
) as message
from intermediate.set_aside_rows
where set_aside_rows.code = 'cancelled'
having count(*) > 0

union all
select 'filtered_rows', true, message(
    'skip_where or keep_where leaves out {count:,} {count:row|rows} of {files}.',
    { count: count(*), files: first_few(list(distinct source_file)) }
)
from raw.set_aside_rows
inner join intermediate.loads using (load_id)
where code in ('filtered', 'not_kept', 'blank_in_filter')
having count(*) > 0

union all
select 'power_factor', true, message(
    'kW or MW were turned into kVA at a power factor of {factor:g}, in {files}. Set another with '
    || 'power_factor in [[layouts]].',
    { factor: choice::double, files: first_few(list(distinct source_file)) }
) from audit.decisions where subject = 'power factor' group by choice

union all
select 'day_fractions', true, message(
    'Durations were read as fractions of a day, as Excel stores hh:mm, in {files}. If they are '
    || 'not, give their units in [[layouts]].',
    { files: first_few(list(distinct source_file)) }
)
from audit.decisions
where subject = 'unit' and choice = 'days' and code = 'numbers'
having count(*) > 0

union all
select 'zero_sizes', true, message(
    'Every {column} is 0 in {files}. If those are formulas, open the file in Excel and save it.',
    {
        'column': field,
        files: few(list(sheet_of(source_file, source_sheet) order by source_file, source_sheet))
    }
) from intermediate.zero_sizes group by field

union all
select 'unread_headings', true, message(
    'A column that may matter is not read: {headings}. Correct its heading, or name it in '
    || '[[layouts]].',
    { headings: first_few(list(
        distinct message('"{heading}" in {file}', { heading: found, file: source_file })
    )) }
) from audit.findings where code in ('misspelt_heading', 'rival_heading') having count(*) > 0

union all
select 'placeholder_ends', true, message(
    '{count:,} {count:row has|rows have} an end that cannot be true, and {count:is|are} taken as '
    || 'still open: {places}.',
    {
        count: count(*),
        places: places_of(min(weighed_row(0, source_file, source_sheet, source_row), 3), count(*))
    }
) from audit.findings where code = 'placeholder_end' having count(*) > 0

union all
select 'other_sheets', true, message(
    'Sheets skipped because they are no log: {sheets}.',
    { sheets: first_few(list(
        message('''{sheet}'' in {file}', { sheet: source_sheet, file: source_file })
    )) }
) from audit.files where layout is null having count(*) > 0

union all
select 'empty_logs', true, message(
    'Headings, but no usable interruption, in: {files}.',
    { files: few(list(sheet_of(source_file, source_sheet) order by source_file, source_sheet)) }
)
from audit.row_counts
anti join intermediate.overlapped_rows using (source_file)
where rows_accepted + rows_rejected = 0
    and exists (
        from audit.files
        where files.source_file = row_counts.source_file
            and files.source_sheet is not distinct from row_counts.source_sheet
            and layout is not null
    )
having count(*) > 0
