-- One row per log in force and validation check, with the rows that it tested and that failed.
select source_file, code, field, expectation, is_rejecting, rows_tested, rows_failed
from raw.checks
inner join intermediate.loads using (load_id)
