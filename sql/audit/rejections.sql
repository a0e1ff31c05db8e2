-- One row per rejected row of the logs in force, and reason for rejecting it.
select
    source_file, source_sheet, source_row, feeder, code, field, found, row_text,
    reason, reason_template, reason_arguments
from intermediate.corrected_rejections
inner join intermediate.loads using (load_id)
left join core.feeder_names using (feeder_text)
