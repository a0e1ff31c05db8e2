-- Messages, and the pieces that several of them share.

-- A message is JSON: its English template, and the arguments that fill it. The head of
-- language/messages.py describes templates. `in_english(message)`, a Python function, writes it out.
create temp macro message
    (template) as json_object('template', template, 'arguments', json_object()),
    (template, arguments) as json_object('template', template, 'arguments', arguments);

-- "a, b, c and 4 more", for messages.
create temp macro few(items) as
    array_to_string(items[:3], ', ')
    || case when len(items) > 3 then format(' and {} more', len(items) - 3) else '' end;

create temp macro first_few(items) as few(list_sort(items));

create temp macro place_of(file, sheet, row_number) as
    file || coalesce(', sheet ''' || sheet || '''', '') || ', row ' || row_number;

-- Messages name the weightiest rows. `min(weighed_row(...), 3)` picks them, `top_rows` picks again
-- from several such lists, and `places_of` writes them out.
create temp macro weighed_row(weight, file, sheet, row_number) as
    { lightness: -abs(weight::double), file: file, sheet: sheet, row_number: row_number };

create temp macro top_rows(lists) as list_sort(flatten(list(lists)))[:3];

create temp macro places_of(top, row_count) as
    array_to_string([place_of(item.file, item.sheet, item.row_number) for item in top], '; ')
    || case when row_count > 3 then format(' and {} more', row_count - 3) else '' end;

-- The index and whose it is, as messages name them.
create temp macro indicator_name(scope, scope_id, metric) as
    if(metric = 'fmik', 'FMIK', 'TTIK') || ' of ' || if(scope = 'network', 'the network', scope_id);

create temp macro in_words(item) as coalesce(regexp_replace(item::varchar, '\.0$', ''), 'none');

-- "kva_out 100 here, 250 there", or NULL where the two agree or one is silent.
create temp macro disagreement(name, here, there) as
    case when here != there then
        format('{} {} here, {} there', name, in_words(here), in_words(there))
    end;

-- "limit went from 7 to 9.5", or NULL where it did not change.
create temp macro went(name, earlier, later) as
    case when earlier is distinct from later then
        format('{} went from {} to {}', name, in_words(earlier), in_words(later))
    end;
