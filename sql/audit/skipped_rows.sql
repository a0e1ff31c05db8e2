select source_file, source_sheet, source_row, reason
from raw.skipped_rows
inner join intermediate.loads using (load_id)
union all
select source_file, source_sheet, source_row, format('is also in {}, and is counted there', counted_in)
from intermediate.overlapped_rows
union all
select source_file, source_sheet, source_row, format('is cancelled in {}', cancelled_at)
from intermediate.cancelled_rows
where is_withdrawn
