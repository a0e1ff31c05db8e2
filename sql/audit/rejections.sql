select source_file, source_sheet, source_row, feeder, code, field, found, reason, row_text,
    reason_template, reason_arguments
from raw.rejections
inner join intermediate.loads using (load_id)
left join core.feeder_names using (feeder_text)
