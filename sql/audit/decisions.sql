-- One row per column of the logs in force, and thing that had to be settled to read it.
select
    source_file, source_sheet, field, subject, choice, code,
    grounds, grounds_template, grounds_arguments
from raw.decisions
inner join intermediate.loads using (load_id)
