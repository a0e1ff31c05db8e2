-- The corrections of the rows that are in a verdict's period, or that would be without them.
-- $1 scope, $2 scope_id, $3 the period's first month, $4 its last.
select corrected_rows.*
from audit.corrected_rows
where ($1 = 'network' or feeder = $2) and date_trunc('month', started_at) between $3 and $4
    or row_id in (
        select row_id
        from audit.correction_effects
        where scope = $1 and scope_id = $2 and month between $3 and $4
    )
order by started_at, row_id, correction_row
