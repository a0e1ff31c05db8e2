-- A rejected row may have no usable date or feeder. So these are the ones that could belong to a
-- verdict: from a log with rows in its period, or with no usable row at all.
-- $1 scope, $2 scope_id, $3 the period's first month, $4 its last.
with elsewhere as (
    select source_file
    from core.interruptions
    group by source_file
    having not bool_or(month between $3 and $4)
)

select rejections.*
from audit.rejections
anti join elsewhere using (source_file)
where $1 = 'network' or feeder = $2 or feeder is null
order by source_file, source_sheet, source_row, field
