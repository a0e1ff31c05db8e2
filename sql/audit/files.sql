select loads.source_file, sheets.* exclude (load_id)
from raw.sheets
inner join staging.loads using (load_id)
