select loads.source_file, decisions.* exclude (load_id)
from raw.decisions
inner join intermediate.loads using (load_id)
