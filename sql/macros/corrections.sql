-- What the models of corrections share.

-- Ids that `id_key` in Python takes for the same are the same here too.
create temp macro loose_id(interruption_id) as
    ltrim(regexp_replace(lower(strip_accents(interruption_id)), '[^a-z0-9]', '', 'g'), '0');

-- Where a row stands, as one value. A text file has no sheet.
create temp macro place_key(load_id, source_sheet, source_row) as
    (load_id, coalesce(source_sheet, ''), source_row);

-- Each corrected row's reasons and references, as one text each. The table is named by the caller,
-- because a new warehouse does not have it yet when the macros are made.
create temp macro reasons_by_row(corrected_rows) as table
    select
        row_id,
        string_agg(distinct reason, '; ' order by reason) as correction_reason,
        string_agg(distinct reference, '; ' order by reference) as correction_reference
    from query_table(corrected_rows)
    group by row_id;
