select source_file, source_sheet, source_row, reason, code, reason_template, reason_arguments
from raw.skipped_rows
inner join intermediate.loads using (load_id)
union all
select source_file, source_sheet, source_row, format('is also in {}, and is counted there', counted_in), null, null, null
from intermediate.overlapped_rows
union all
select source_file, source_sheet, source_row, format('is cancelled in {}', cancelled_at), null, null, null
from intermediate.cancelled_rows
where is_withdrawn
