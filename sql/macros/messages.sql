-- Messages, and the pieces that several of them share.

-- A message is JSON: its English template, and the arguments that fill it. The head of
-- language/messages.py describes templates. `in_english(message)`, in Python, writes it out.
create temp macro message
    (template) as json_object('template', template, 'arguments', json_object()),
    (template, arguments) as json_object('template', template, 'arguments', arguments);

-- "a, b, c and 4 more". The items are text or messages.
create temp macro few(entries) as
    if(
        len(entries) > 3,
        message('{items} and {count:,} more', { items: entries[:3], count: len(entries) - 3 }),
        message('{items}', { items: entries })
    );

create temp macro first_few(entries) as few(list_sort(entries));

create temp macro few_months(dates) as first_few([strftime(one, '%Y-%m') for one in dates]);

-- NULL if every message of the list is.
create temp macro joined_by_semicolons(messages) as
    case when list_count(messages) > 0 then message('{parts:; }', { parts: messages }) end;

create temp macro sheet_of(file_name, sheet_name) as
    if(
        sheet_name is null,
        message('{file}', { file: file_name }),
        message('{file} (sheet ''{sheet}'')', { file: file_name, sheet: sheet_name })
    );

create temp macro place_of(file_name, sheet_name, row_number) as
    if(
        sheet_name is null,
        message('{file}, row {row}', { file: file_name, 'row': row_number }),
        message(
            '{file}, sheet ''{sheet}'', row {row}',
            { file: file_name, sheet: sheet_name, 'row': row_number }
        )
    );

-- Up to three places, out of `row_count`.
create temp macro few_places(shown, row_count) as
    if(
        row_count > 3,
        message('{places:; } and {count:,} more', { places: shown, count: row_count::bigint - 3 }),
        message('{places:; }', { places: shown })
    );

-- A message names the three rows that weigh most. `min(weighed_row(...), 3)` picks them, `top_rows`
-- picks again from several such lists, and `places_of` names them.
create temp macro weighed_row(weight, file, sheet, row_number) as
    { lightness: -abs(weight::double), file: file, sheet: sheet, row_number: row_number };

create temp macro top_rows(lists) as list_sort(flatten(list(lists)))[:3];

create temp macro places_of(top, row_count) as
    few_places([place_of(item.file, item.sheet, item.row_number) for item in top], row_count);

-- An index of the network or of a feeder, such as "FMIK of 0104".
create temp macro indicator_name(scope, scope_id, metric) as
    if(
        scope = 'network',
        message('{index} of the network', { index: upper(metric[:4]) }),
        message('{index} of {feeder}', { index: upper(metric[:4]), feeder: scope_id })
    );

create temp macro as_written(cell) as regexp_replace(cell::varchar, '\.0$', '');

-- "kva_out 100 here, 250 there", or NULL where two rows agree or one of them is blank.
create temp macro disagreement(column_name, own, other) as
    case when own != other then message(
        '{field} {here} here, {there} there',
        { field: column_name, here: as_written(own), there: as_written(other) }
    ) end;

-- The same, but a size that the other row lacks is named too.
create temp macro size_disagreement(column_name, own, other) as
    if(
        own is not null and other is null,
        message('{field} {here} here, blank there', { field: column_name, here: as_written(own) }),
        disagreement(column_name, own, other)
    );

create temp macro number_or_none(amount) as
    if(
        amount is null,
        message('{code:@amount}', { code: 'none' }),
        message('{number:.15g}', { number: amount })
    );

-- The arguments of a message that says how a number changed.
create temp macro from_and_to(earlier, later) as
    { old: number_or_none(earlier), new: number_or_none(later) };
