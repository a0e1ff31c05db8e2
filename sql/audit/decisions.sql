select loads.source_file, decisions.* exclude (load_id)
from raw.decisions
inner join staging.loads using (load_id)
