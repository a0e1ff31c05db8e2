-- One row per log row whose event counts on another row: another export repeats or continues it.
select row_id, counted_row_id from intermediate.repeated_rows
union all
select row_id, counted_row_id from intermediate.continued_rows
