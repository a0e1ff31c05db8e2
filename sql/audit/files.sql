-- One row per log in force, or per sheet of a workbook.
select loads.source_file, sheets.* exclude (load_id)
from raw.sheets
inner join intermediate.loads using (load_id)
