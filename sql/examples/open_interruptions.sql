/* Which interruptions still have no end, and so are missing from TTIK? */
select feeder, interruption_id, started_at, kva_out, source_file, source_row
from core.interruptions
where is_open
order by started_at, row_id
